"""`--column`: headings whose meaning the user has given. They are marked once, and outrank every guess."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from streamcut.base.errors import StreamcutError, listed, nearest, shown
from streamcut.base.options import ReadOptions
from streamcut.base.spelling import option
from streamcut.read.tables.columns import DATA_ROLES, IGNORE, SERVICE_ROLES, Chosen
from streamcut.read.tables.headings import Column, has_units, with_unit
from streamcut.read.tables.units import words_of

_OF_TABLES = (
    "from to name directed arc node group arcs nodes kind tie switching device volume target routing route "
    "backup max_length max_hops cost x y"
)
KEYS = {role.replace(" ", "_"): role for role in (*_OF_TABLES.split(), *DATA_ROLES, *SERVICE_ROLES, IGNORE)}


def _folded(heading: object) -> str:
    return " ".join(str(heading).casefold().split())


def roles_of(options: ReadOptions) -> dict[str, str]:
    """By a heading in lower case, what the user says it means."""
    given: Any = options.get("columns") or {}
    if not isinstance(given, Mapping):
        raise StreamcutError(
            f"{option.columns} is {shown(given)}. Write it as in: {{'from': 'Upstream Bus'}}"
        )
    roles: dict[str, str] = {}
    for key, headings in given.items():
        if not (role := KEYS.get(re.sub("[ -]", "_", _folded(key)))):
            raise StreamcutError(
                f"{option.columns} has no key {shown(key)}.{nearest(key, KEYS)} Choose from "
                f"{listed(KEYS, 99)}."
            )
        if isinstance(headings, str) or not isinstance(headings, Iterable):
            headings = [headings]
        for heading in headings:
            if roles.setdefault(_folded(heading), role) != role:
                raise StreamcutError(f"{option.columns} gives {shown(heading)} two meanings. Drop one.")
    return roles


def marked(headings: Iterable[Any], roles: Mapping[str, str], met: set[str]) -> list[Any]:
    """The same headings, with the chosen ones as `Chosen`."""
    cells = list(headings)
    for at, heading in enumerate(cells if roles else ()):
        if isinstance(heading, str) and (role := roles.get(_folded(heading))):
            cells[at] = Chosen(heading, _column(role, heading))
            met.add(_folded(heading))
    return cells


def _column(role: str, heading: str) -> Column:
    """With the unit that the heading ends in."""
    if not has_units(role):
        return Column(role)
    bracket = re.search(r"[(\[]([^()\[\]]*)[)\]]\s*$", heading)
    words = words_of(re.sub(r"^1\s*/", "/", bracket[1]) if bracket else heading)
    endings = [words] if bracket else [words[start:] for start in range(len(words) + 1)]
    if (column := next(filter(None, (with_unit(role, ending) for ending in endings)), None)) is None:
        if role in ("load", "capacity", "customers", "p", "q"):  # which are never converted
            return Column(role)
        raise StreamcutError(
            f"the unit of {shown(heading)} is not known. Write it as in 'm', 'h' or '1/km/yr', or remove it."
        )
    return column._replace(role=role) if role == "rate_per_km" else column


def check_met(options: ReadOptions, met: Collection[str]) -> None:
    if unmet := [shown(heading) for heading in roles_of(options) if heading not in met]:
        raise StreamcutError(
            f"{option.columns} names {listed(unmet)}, which heads no column. Correct it: info lists the "
            f"headings."
        )
