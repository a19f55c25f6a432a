"""What a column's heading, or an attribute's name, means. headings.py parses those of quantities."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from streamcut.base.errors import StreamcutError, shown
from streamcut.base.options import ReadOptions
from streamcut.base.spelling import column_flag, flag
from streamcut.read.tables.headings import Column, quantity_of
from streamcut.read.tables.units import HOURS, KM, PERCENT, words_of

_ENDS = (
    "{0} {0}node node{0} {0}id {0}nodeid {0}nodename {0}bus bus{0} {0}busid {0}site {0}name {0}junction "
    "{0}device"
)
_SPELLINGS = {
    "from": " ".join(map(_ENDS.format, ("from", "source", "start", "src", "origin", "upstream")))
    + " u tail node1 nodea anode sitea aend enda fbus bus0 vertex1 endpoint1 initnode",
    "to": " ".join(
        map(_ENDS.format, ("to", "target", "end", "sink", "dst", "dest", "destination", "downstream"))
    )
    + " v head node2 nodeb bnode nodez siteb sitez bend zend endb tbus bus1 vertex2 endpoint2 termnode",
    "length_unit": "lengthunit lengthunits units unit",
    "groups": "groups srlg srlgs srlgid srlgids srg riskgroup riskgroups sharedriskgroup sharedriskgroups",
    "longitude": "longitude lon lng",
    "latitude": "latitude lat",
    "supply": "supply issupply",
    "region": "region district",
    "storage": "storage",
    "star_point": "starpoint",
    "never_fails": "neverfails",
    "name": "name arcname linkname edgename pipename linename",
    "id": "id arc link edge pipe line label arcid linkid edgeid pipeid lineid",
    "directed": "directed oneway isdirected",
    "in service": "inservice",
    "out of service": "outofservice disabled",
    "status": "status brstatus linkstatus linestatus pipestatus initialstatus initstatus",
    "from status": "fromstatus",
    "to status": "tostatus",
    "active": "active isactive enabled",
    "parallel": "parallel numparallel",
}
_ROLES = {spelling: role for role, spellings in _SPELLINGS.items() for spelling in spellings.split()}
# Ends that differ only in a number or a letter, as `Bus1` and `Bus2` do. The likeliest come first.
_STEMS = ("device", "sidedevice", "node", "bus", "junction", "vertex", "side", "site", "endpoint", "end")
_PAIRS = (("0", "1"), ("1", "2"), ("a", "b"), ("a", "z"))

CHANCE_ROLES = ("p", "q", "mtbf", "mttr")
LIFE_ROLES = ("shape", "scale", "age")
FAILURE_ROLES = (*CHANCE_ROLES, "rate", "rate_per_km", "repair", *LIFE_ROLES)
TEMPORARY_ROLES = ("temporary", "temporary_per_km")
ARC_ROLES = (*FAILURE_ROLES, "length", "length_unit", "groups", "capacity", "never_fails", *TEMPORARY_ROLES)
GROUP_ROLES = (*CHANCE_ROLES, "rate", "repair", *LIFE_ROLES)
DUCT_ROLES = (*GROUP_ROLES, "length", "rate_per_km")
NODE_ROLES = (
    *GROUP_ROLES,
    "load",
    "customers",
    "longitude",
    "latitude",
    "supply",
    "star_point",
    "temporary",
    "region",
    "storage",
    "capacity",
)
DATA_ROLES = tuple(dict.fromkeys(ARC_ROLES + NODE_ROLES))
SERVICE_ROLES = ("in service", "out of service", "status", "active", "from status", "to status")
IGNORE = "ignore"  # the role of a column that the user says is rightly unused
_UNIQUE_ROLES = ("from", "to", "directed", *CHANCE_ROLES)  # of any other, the first column counts


class Chosen(str):
    """A heading that means what `column` says, however it is spelt."""

    column: Column

    def __new__(cls, heading: str, column: Column) -> "Chosen":
        chosen = super().__new__(cls, heading)
        chosen.column = column
        return chosen

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (str(self),)


def squashed(heading: str) -> str:
    return re.sub(
        r"[\W_]", "", (str(heading.column.role) if type(heading) is Chosen else heading)[:200].casefold()
    )


def column_of(heading: str) -> Column:
    """`Availability (%)` is p in percent, and `MTTR [h]` is mttr in hours."""
    return heading.column if type(heading) is Chosen else _column_by_spelling(heading)


@lru_cache(maxsize=1024)
def _column_by_spelling(heading: str) -> Column:
    text = squashed(heading)
    of_data = _ROLES.get(re.sub("^(link|arc|edge|node)", "", text))
    if role := _ROLES.get(text) or (of_data if of_data in DATA_ROLES else None):
        return Column(role)
    return quantity_of(heading) or Column(None, "%" if set(words_of(heading)[-1:]) & set(PERCENT) else "")


def end_pairs(headings: Sequence[str]) -> list[tuple[str, str]]:
    """The pairs of headings that may be an arc's ends, the likeliest first."""
    spelt = {squashed(heading): heading for heading in reversed(headings[:200])}
    pairs = []
    for stem in (stem for stem in _STEMS if any(stem[:4] in text for text in spelt)):
        forms = (
            ("side{}device",)
            if stem == "sidedevice"
            else (stem + "{}", "{}" + stem, stem + "{}name", stem + "{}id")
        )
        found = ([spelt.get(form.format(mark)) for mark in marks] for form in forms for marks in _PAIRS)
        pairs += [(one, other) for one, other in found if one and other][:1]
    paired = {heading for pair in pairs for heading in pair}
    starts, ends = (
        [heading for heading in headings[:200] if column_of(heading).role == role] for role in ("from", "to")
    )
    if starts and ends and not paired.issuperset(starts + ends):
        start, end = (
            [heading for heading in found if type(heading) is Chosen]
            or [heading for heading in found if heading not in paired]
            or found
            for found in (starts, ends)
        )
        pairs.insert(0, (start[0], end[0]))
    return pairs


def columns_of(headings: Iterable[str], options: ReadOptions) -> dict[str, Column]:
    """The meaning of each heading. One that the user chose displaces every other of its kind."""
    columns = {heading: column_of(heading) for heading in headings}
    if "Perm OutRate" in columns and "Duration" in columns:  # RTS-GMLC, whose lengths are miles
        of_rts = {
            "Duration": Column("repair", "h"),
            "Length": Column("length", "mi", KM["mi"]),
            "UID": Column("id"),
        }
        columns |= {heading: column for heading, column in of_rts.items() if heading in columns}
    _choose_ends(columns)
    _displace_rivals(columns)
    _apply_column_options(columns, options)
    return columns


def _choose_ends(columns: dict[str, Column]) -> None:
    """Of several pairs of headings that could be the ends, the first is. The others mean nothing."""
    pairs = end_pairs(list(columns))
    if {"u", "v", "from", "to", "oneway"} <= columns.keys():  # OSMnx, where only these two give the direction
        pairs = [("from", "to"), ("u", "v")]
    for pair in pairs[1:]:
        columns |= dict.fromkeys(pair, Column(None))
    if pairs:
        tail, head = pairs[0]
        columns |= {tail: Column("from"), head: Column("to")}


def _displace_rivals(columns: dict[str, Column]) -> None:
    taken = {column.role for heading, column in columns.items() if type(heading) is Chosen}
    if taken & {"p", "q"}:  # they state the same thing
        taken |= {"p", "q"}
    for heading, column in columns.items():
        if column.role in taken and type(heading) is not Chosen:
            columns[heading] = Column(IGNORE)


def _apply_column_options(columns: dict[str, Column], options: ReadOptions) -> None:
    """--p-column, --q-column and --capacity-column."""
    named = ((options.get("p_column"), "p"), (options.get("q_column"), "q"))
    chosen = {name.strip().casefold(): role for name, role in named if name}
    capacity = str(options.get("capacity_column") or "").strip().casefold()
    dropped: set[str] = set()
    if chosen:
        dropped.update(FAILURE_ROLES)
    if capacity:
        dropped.add("capacity")
    if not any(column.role == "length" for column in columns.values()):
        dropped.add("length_unit")
    for heading, column in columns.items():
        if role := chosen.get(heading.casefold()):
            columns[heading] = Column(role, "%" if column.unit == "%" else "")
        elif capacity and heading.casefold() == capacity:
            columns[heading] = Column("capacity")
        elif column.role in dropped:
            columns[heading] = Column(None)


def by_role(columns: dict[str, Column]) -> dict[str, str]:
    """The heading that fills each role."""
    headings: dict[str, str] = {}
    for heading, (role, _, _) in columns.items():
        if role in headings and role in _UNIQUE_ROLES:
            if role in ("p", "q"):
                mend = f"Choose one with {flag.p_column} or {flag.q_column}"
            else:
                meaning = "capacity" if heading == "u" else "ignore"  # as the literature on flows has it
                mend = f"Rename one, or say what it is, as in {column_flag(**{meaning: heading})}"
            raise StreamcutError(f"{shown(headings[role])} and {shown(heading)} both mean '{role}'. {mend}.")
        if role:
            headings.setdefault(role, heading)
    units = [columns[headings[role]].unit for role in ("mtbf", "mttr") if role in headings]
    if len(units) == 2 and {HOURS.get(unit) for unit in units} - {1} > {None}:
        raise StreamcutError("only one of MTBF and MTTR has a unit. Give both, as in 'MTTR (hours)'.")
    return headings
