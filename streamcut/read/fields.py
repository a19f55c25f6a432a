"""From the fields of one arc or node, by role, to its chance and its data."""

import math
import re
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any, NamedTuple

from streamcut.base.amounts import capacity_of
from streamcut.base.chance import Chance, agree, clock_hours, from_fields, quantity
from streamcut.base.errors import StreamcutError, shown
from streamcut.model.data import YEAR, Data, Fault, availability, lack_of, rate_of, value_of
from streamcut.read.numerals import plain_number
from streamcut.read.tables.columns import CHANCE_ROLES, LIFE_ROLES, TEMPORARY_ROLES, Column
from streamcut.read.tables.headings import with_unit
from streamcut.read.tables.units import WATTS, words_of
from streamcut.read.values import is_blank, names_in, truth

_WORDING = {"rate": "the failure rate", "rate_per_km": "the failure rate", "repair": "the repair time"}
_WORDING |= {"customers": "the number of customers", "switching": "the switching time"}
_WORDING |= dict.fromkeys(TEMPORARY_ROLES, "the rate of temporary faults")
_HASHABLE = (str, int)
_SIGNED = ("load", "longitude", "latitude")
_WHOLE = ("customers", "cost")  # in which 1.250 is as likely to be 1250
TIMES = ("mtbf", "mttr", "repair", "switching")
QUANTITIES = (
    *TIMES,
    "rate",
    "rate_per_km",
    *TEMPORARY_ROLES,
    "length",
    "load",
    "capacity",
    "storage",
    *LIFE_ROLES,
    *_WHOLE,
)


class Fields(NamedTuple):
    chance: Chance | None = None
    data: Data | None = None


@lru_cache(maxsize=1024)
def with_capacity(text: str) -> Data | None:
    """The data of an arc of which a format gives nothing else."""
    return read_fields({"capacity": text}, {}).data


def read_fields(values: Mapping[str, Any], columns: Mapping[str, Column], mark: str | None = "") -> Fields:
    """A probability that cannot be read is an error at once. Other values may never be needed.

    `mark` is the file's decimal mark, or None if that is in doubt. Where nothing tells it, a point is one.
    """
    given: dict[str, Any] = {}
    data: dict[str, Any] = {}
    for role, value in values.items():
        column = columns.get(role) or _plain_column(role)
        if is_blank(value) or role == "length_unit":
            continue
        if role in LIFE_ROLES and not re.fullmatch(
            r"[+-]?[\d.,]+([eE][+-]?\d+)? ?[a-zA-Z]*", str(value).strip()
        ):
            continue  # a GIS's shape, or a class of age
        if role in ("p", "q"):
            given[role] = str(value).strip().removesuffix("%") + "%" if column.unit else value
        elif role in CHANCE_ROLES:
            given[role] = _measured(value, column, mark)
        elif role == "groups":
            if names := names_in(value):
                data[role] = names
        else:
            try:
                if role == "length" and not column.unit and not is_blank(unit := values.get("length_unit")):
                    value = f"{value} {unit}"
                read = _recent_value if isinstance(value, _HASHABLE) else _value
                data[role] = read(value, column, mark)
            except StreamcutError as error:
                data[role] = Fault(error)
    if given.get("mtbf"):
        data["rate"] = YEAR / given["mtbf"]
    if "mttr" in given:
        data["repair"] = given["mttr"]
    chance = from_fields(**given) if given else None
    return Fields(chance or _chance_by_rates(data), data or None)


def _chance_by_rates(data: Data) -> Chance | None:
    if "repair" not in data:
        return None
    try:
        rate = rate_of(data)
        return None if rate is None else availability(rate, value_of(data, "repair"))
    except StreamcutError:  # the fault stays in the data
        return None


def share_of(fields: Fields, share: float) -> Fields:
    """For one piece of a line. The pieces together fail as often as the whole."""
    chance, data = fields
    scaled = {
        key: value * share
        for key, value in (data or {}).items()
        if key in ("length", "rate", "temporary") and isinstance(value, float)
    }
    data = {**data, **scaled} if data else None
    if chance and data and not lack_of(data, "") and (rate := rate_of(data)) is not None:
        whole = availability(rate / share, data["repair"])
        if agree(whole[1], chance[1]):
            return Fields(availability(rate, data["repair"]), data)
    if chance and chance[1] < 1:
        exponent = share * (math.log1p(-chance[1]) if chance[1] < 0.5 else math.log(chance[0]))
        chance = math.exp(exponent), -math.expm1(exponent) + 0.0
    return Fields(chance, data)


def _value(value: Any, column: Column, mark: str | None) -> Any:
    if column.role in ("supply", "star_point", "never_fails"):
        return truth(value, column.role)
    if column.role == "region":
        # A spreadsheet holds region 3 as the number 3.0.
        return str(value).removesuffix(".0") if isinstance(value, float) else str(value).strip()
    if column.role != "capacity":
        return _measured(value, column, mark)
    if isinstance(value, str) and ":" not in value:
        value = " ".join(plain_number(value, "the capacity", _mark_for(value, column, mark)))
    return capacity_of(value)


_recent_value = lru_cache(maxsize=4096, typed=True)(_value)  # rates and repair times repeat
_plain_column = cache(Column)


def _mark_for(text: str, column: Column, mark: str | None) -> str | None:
    """With nothing to go by, 1.250 is a decimal, unless it counts customers or money."""
    if mark != "":
        return mark
    return None if "," in text or column.role in _WHOLE else "."


def _measured(value: Any, column: Column, mark: str | None) -> float:
    """In hours, km or failures a year. A unit after the number outranks the heading's."""
    role = str(column.role)
    scale = column.scale
    what = _WORDING.get(role, role if role in CHANCE_ROLES else f"the {role}")
    if role in TIMES and (clock := clock_hours(value)) is not None:
        if scale < 1 and str(value).count(":") == 1:
            raise StreamcutError(
                f"{what} is {shown(value)}, which may be hours or minutes. Write a plain number."
            )
        return clock
    if isinstance(value, str) and role in QUANTITIES and not value.isdigit():
        digits, unit = plain_number(value, what, _mark_for(value, column, mark))
        scale = _scale_of(words_of(unit), column) if unit else scale
        value = digits if scale else value
    if role == "temporary" and -1e-12 < quantity(value, what, signed=True) < 0:
        return 0.0  # files that were converted from OpenDSS may have such a rounding error
    number = quantity(value, what, role in _SIGNED) * scale
    return (
        float(f"{number:.15g}") if role == "length" and scale != 1 else number
    )  # without the noise of units


def _scale_of(unit: list[str], column: Column) -> float:
    """0 if it is no unit of the column's quantity."""
    if column.role == "load":
        if " ".join(unit) == column.unit:
            return 1
        return WATTS.get(" ".join(unit), 0) / WATTS.get(column.unit, math.inf)
    own = with_unit(str(column.role).removesuffix("_per_km"), unit) if unit else None
    return own.scale if own and own.role == column.role else 0
