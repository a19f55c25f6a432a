"""What a column's header, or an attribute's name, means."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from streamcut.model.chance import Chance, duration, from_fields
from streamcut.model.errors import StreamcutError, shown

_ENDS = "{0} {0}node node{0} {0}id {0}nodeid {0}bus {0}site {0}name"
_SPELLINGS = {
    "from": " ".join(map(_ENDS.format, ("from", "source", "start", "src", "origin")))
    + " u tail node1 nodea anode sitea aend enda fbus bus0 vertex1 endpoint1",
    "to": " ".join(map(_ENDS.format, ("to", "target", "end", "sink", "dst", "dest", "destination")))
    + " v head node2 nodeb bnode nodez siteb sitez bend zend endb tbus bus1 vertex2 endpoint2",
    "p": "p prob probability availability avail reliability successprobability probabilityofsuccess "
    "upprobability pup workingprobability",
    "q": "q unavailability unavail unreliability failureprobability probabilityoffailure failureprob "
    "failprob probfail pfail pfailure outageprobability",
    "mtbf": "mtbf mttf meantimebetweenfailures meantimetofailure",
    "mttr": "mttr meantimetorepair",
    "name": "name arcname linkname edgename pipename linename",
    "id": "id arc link edge pipe line label arcid linkid edgeid pipeid lineid",
    "directed": "directed oneway isdirected",
}
_ROLES = {spelling: role for role, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_HOURS = {"min": 1 / 60, "minutes": 1 / 60, "h": 1, "hr": 1, "hrs": 1, "hour": 1, "hours": 1}
_HOURS |= {"d": 24, "day": 24, "days": 24, "y": 8760, "yr": 8760, "yrs": 8760, "year": 8760, "years": 8760}
_PERCENT = ("%", "percent", "pct")
CHANCE_ROLES = ("p", "q", "mtbf", "mttr")


class Column(NamedTuple):
    role: str | None
    unit: str = ""


@lru_cache(maxsize=1024)
def column_of(header: str) -> Column:
    """`Availability (%)` is p in percent, and `MTTR [h]` is mttr in hours."""
    words = re.findall(r"[^\W_]+|%", header[:200].casefold())
    unit = words.pop() if len(words) > 1 and words[-1] in (*_PERCENT, *_HOURS) else ""
    if unit and len(words) > 1 and words[-1] == "in":
        words.pop()
    role = _ROLES.get("".join(words))
    if not role and words[:1] in (["link"], ["arc"], ["edge"], ["node"]):
        role = _ROLES.get("".join(words[1:]))
        role = role if role in CHANCE_ROLES else None
    fits = not unit or role in (("p", "q") if unit in _PERCENT else ("mtbf", "mttr"))
    return Column(role if fits else None, unit)


def columns_of(headers: Iterable[str], p_column: str | None, q_column: str | None) -> dict[str, Column]:
    """The meaning of each header. One that the user chose displaces every other probability."""
    chosen = {name.strip().casefold(): role for name, role in ((p_column, "p"), (q_column, "q")) if name}
    columns = {}
    for header in headers:
        column = column_of(header)
        if role := chosen.get(header.casefold()):
            column = Column(role, "%" if column.unit in _PERCENT else "")
        elif chosen and column.role in CHANCE_ROLES:
            column = Column(None)
        columns[header] = column
    return columns


def by_role(columns: dict[str, Column]) -> dict[str, str]:
    """The header that fills each role."""
    headers: dict[str, str] = {}
    for header, (role, _) in columns.items():
        if role in headers and role not in ("name", "id"):
            mend = "Choose one with --p-column or --q-column" if role in ("p", "q") else "Rename one"
            raise StreamcutError(f"{shown(headers[role])} and {shown(header)} both mean '{role}'. {mend}.")
        if role:
            headers.setdefault(role, header)
    units = [columns[headers[role]].unit for role in ("mtbf", "mttr") if role in headers]
    if len(units) == 2 and {_HOURS.get(unit) for unit in units} - {1} > {None}:
        raise StreamcutError("only one of MTBF and MTTR has a unit. Give both, as in 'MTTR (hours)'.")
    return headers


def chance_in(values: dict[str, Any], units: dict[str, str]) -> Chance | None:
    """The chance that a row's values, by role, give in their columns' units."""
    for role, unit in units.items():
        value = values.get(role)
        if value is None or not unit:
            continue
        if unit in _PERCENT:
            values[role] = str(value).strip().removesuffix("%") + "%"
        else:
            values[role] = duration(value, role) * _HOURS[unit]
    return from_fields(**values)
