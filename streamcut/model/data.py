"""What a file says of an arc or a node besides its probability, as a mapping with these keys:

    rate          failures a year
    rate_per_km   failures a year of each km
    repair        the mean time to repair, in hours
    length        km
    longitude, latitude, customers, load
    supply        True at a reservoir, a generator or the like
    star_point    True inside a three-winding transformer. It fails as an arc does, and is no sink.
    never_fails   True on an arc that the options give no failures, such as a closed switch between buses
    groups        the names of an arc's shared-risk groups
    temporary     temporary faults a year; or temporary_per_km
    storage       what a source holds, in the loads' unit times hours
    shape, scale, age   of a Weibull life. The last two are in hours.
    region        the name of a node's region
    capacity      a Decimal, or levels with their probabilities: see capacity.py

A value that could not be read is a `Fault`. It stops only the work that needs it.
"""

from collections.abc import Mapping
from typing import Any

from streamcut.base.chance import Chance, from_repair
from streamcut.base.errors import StreamcutError
from streamcut.base.spelling import flag

Data = Mapping[str, Any]
YEAR = 8760.0  # hours


class Fault(str):
    """The message of the error that using this value raises."""


def value_of(data: Data, key: str) -> Any:
    value = data.get(key)
    if isinstance(value, Fault):
        raise StreamcutError(value)
    return value


def without_faults(data: Data | None) -> dict[str, Any]:
    """For data that must be right at once, whether or not they are used."""
    return {key: value_of(data, key) for key in data} if data else {}


def rate_of(data: Data, key: str = "rate") -> float | None:
    rate = value_of(data, key)
    per_km = value_of(data, f"{key}_per_km")
    if rate is None and per_km is not None and (length := value_of(data, "length")) is not None:
        return per_km * length
    return rate


def availability(rate: float, repair: float) -> Chance:
    return from_repair(YEAR / rate, repair) if rate > 1e-300 else (1.0, 0.0)


def lack_of(data: Data, place: str) -> str:
    """Why data on failures give no probability. Empty if there are none."""
    try:
        rate = rate_of(data)
        repair = value_of(data, "repair")
    except StreamcutError as error:
        return str(error)
    if rate is None and "rate_per_km" in data:
        return f"{place}: a failure rate for each km needs a length. Add it, or give {flag.rate}."
    says_how_often = rate is not None or "scale" in data
    if says_how_often == (repair is not None):
        return ""
    if not says_how_often:
        return (
            f"{place}: a repair time (or mttr) needs a failure rate (or mtbf). Add it, or give {flag.rate}."
        )
    return (
        f"{place}: a {'scale' if rate is None else 'failure rate (or mtbf)'} needs a repair time. Add it, or "
        f"give {flag.repair} or {flag.mission}."
    )
