"""Parses a heading into a quantity and a unit, as `Breaks/km/yr` into a failure rate for each km and year.

Each word names a concept, is part of a unit, or says nothing (`average`, `of`). The set of concepts gives the
quantity, whatever their order. A heading with any other word is not understood, but may still resemble one.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from streamcut.base.chance import parse_number
from streamcut.read.tables import units
from streamcut.read.tables.units import UNIT_WORDS, Unit, words_of

_CONCEPT_WORDS = {
    "failure": "failure failures fail fails failing fault faults outage outages out break breaks breakage "
    "breakages burst bursts interruption interruptions cut cuts trips",
    "rate": "rate rates",
    "frequency": "frequency freq",
    "lambda": "lambda λ afr",
    "repair": "repair repairs restoration restore recovery rep",
    "time": "time duration",
    "switching": "switching",
    "storage": "storage",
    "age": "age",
    "scale": "scale",
    "shape": "shape",
    "weibull": "weibull",
    "temporary": "temporary transient momentary",
    "between": "between",
    "mtbf": "mtbf mttf",
    "mttr": "mttr mdt",
    "length": "length lengths len leng distance dist",
    "load": "load loads demand demands pd consumption",
    "customers": "customers customer custs cust consumers subscribers households connections population",
    "capacity": "capacity cap capacities",
    "p": "p",
    "q": "q unavailability unavail unreliability",
    "working": "availability avail reliability success up working uptime",
    "probability": "probability prob",
}
_CONCEPTS = {word: concept for concept, words in _CONCEPT_WORDS.items() for word in words.split()}
_EMPTY = {
    word
    for words in (
        "of to the in at on each event events occ occurrences occurrence f",
        "mean average avg typical expected estimated est total peak max maximum base nominal",
        "no nr nb num number n count served supplied connected service permanent perm forced sustained "
        "unplanned",
        "link arc edge node bus line pipe main cable fibre fiber span section segment branch circuit route "
        "water",
    )
    for word in words.split()
}
# With one of these, a heading speaks of something else, and resembles nothing.
_OTHER = (
    "id name type class category kind pattern factor cost price date status code unit model curve mode zone "
    "area mvar kvar reactive"
)
_QUANTITIES = {
    frozenset(concepts.split()): quantity
    for quantity, spellings in {
        "rate": "rate, lambda, failure rate, failure frequency, failure lambda, failure rate lambda",
        "repair": "repair, repair time, failure time, failure repair time, failure repair",
        "mtbf": "mtbf, time between failure, time between failure mtbf",
        "mttr": "mttr, mttr repair time, mttr time",
        "switching": "switching, switching time",
        "temporary": "temporary, temporary rate, temporary failure, temporary failure rate, temporary lambda",
        "age": "age",
        "scale": "scale, weibull scale",
        "shape": "shape, weibull shape",
        "length": "length",
        "load": "load, load p",
        "customers": "customers",
        "capacity": "capacity",
        "p": "p, probability, working, working probability, working p",
        "q": "q, failure probability, failure p",
    }.items()
    for concepts in spellings.split(", ")
}
_UNITS: dict[str, Callable[[list[str]], Unit | None]] = {
    **dict.fromkeys(("repair", "mtbf", "mttr", "switching", "age", "scale"), units.time_unit),
    "shape": lambda words: None if words else Unit(),
    **dict.fromkeys(("load", "capacity"), units.amount_unit),
    **dict.fromkeys(("p", "q"), units.percent_unit),
    **dict.fromkeys(("rate", "rate_per_km", "temporary", "temporary_per_km"), units.rate_unit),
    "length": units.length_unit,
    "customers": lambda words: None if words else Unit(),
}
_RESEMBLING = {"lambda": "rate", "mtbf": "rate", "mttr": "repair", "repair": "repair"}
_RESEMBLING |= {concept: concept for concept in ("length", "load", "customers", "storage")}
_KNOWN = {*_CONCEPTS, *_EMPTY, *UNIT_WORDS}


class Column(NamedTuple):
    role: str | None
    unit: str = ""
    scale: float = 1  # to hours, km, or failures a year


def has_units(role: str) -> bool:
    return role in _UNITS


def with_unit(role: str, words: list[str]) -> Column | None:
    """The column of a role in a unit, or None if the words are no unit of it."""
    if (unit := _UNITS[role](words) if role in _UNITS else None) is None:
        return None
    return Column(
        f"{role.removesuffix('_per_km')}_per_km" if unit.per_length else role, unit.text, unit.scale
    )


def quantity_of(heading: str) -> Column | None:
    words = _words(heading)
    concepts = {_CONCEPTS[word] for word in words if word in _CONCEPTS}
    unit = [word for word in words if word not in _CONCEPTS and word not in _EMPTY]
    quantity = _QUANTITIES.get(frozenset(concepts))
    if is_forced_outage_rate(heading):
        return Column("q", "" if set(words).isdisjoint(units.PERCENT) else "%")
    if concepts == {"failure", "time"} and "to" in words:  # the mean time to failure
        quantity = "mtbf"
    elif concepts == {"repair", "time"} and words[:4] == ["mean", "time", "to", "repair"]:
        quantity = "mttr"
    elif concepts in ({"failure"}, {"frequency"}) and (
        "per" in unit or not units.PERIODS.keys().isdisjoint(unit)
    ):
        quantity = "rate"
    elif concepts <= {"p"} and unit[:1] and unit[0] in units.WATTS and "max" not in words:
        quantity = "load"
    elif not concepts and unit in (["km"], ["miles"], ["fit"]):
        quantity = "rate" if unit == ["fit"] else "length"
    if quantity in ("repair", "mttr") and unit[-1:] == ["per"]:  # hours per failure
        unit.pop()
    if quantity in ("load", "capacity"):
        unit = [word for word in unit if word not in units.PERIODS and unit != ["day"]]
    of_a_power = {"max", "maximum", "peak", "nominal", "total", "base", "n", "f"}
    if quantity in ("p", "q") and of_a_power.intersection(words):
        return None  # p_max is a power
    return with_unit(quantity, unit) if quantity else None


def is_forced_outage_rate(heading: str) -> bool:
    """Without a unit of time, it is the share of the time that a component is out."""
    words = [word for word in _words(heading) if word not in units.PERCENT and word != "equivalent"]
    return words in (["forced", "outage", "rate"], ["efor"]) or (words == ["for"] and "FOR" in heading)


def counts_outages(heading: str, column: Column, cells: Iterable[object]) -> bool:
    """Whether a forced outage rate is too large to be a probability."""
    numbers = (parse_number(str(cell)) or 0 for cell in cells)
    return column == Column("q") and is_forced_outage_rate(heading) and any(number > 1 for number in numbers)


def resembled(heading: str) -> str | None:
    """The quantity that a heading seems to hold, whether or not it is understood."""
    words = _words(heading)
    concepts = {_CONCEPTS.get(word) for word in words}
    if not set(_OTHER.split()).isdisjoint(words):
        return None
    if not is_forced_outage_rate(heading) and (column := quantity_of(heading)):
        return {"rate_per_km": "rate", "mtbf": "rate", "mttr": "repair"}.get(str(column.role), column.role)
    if "failure" in concepts and "probability" not in concepts and "out" not in words:
        return "repair" if "time" in concepts else "rate"
    return next((quantity for concept, quantity in _RESEMBLING.items() if concept in concepts), None)


@lru_cache(maxsize=1024)
def _words(heading: str) -> list[str]:
    return [part for word in words_of(heading) for part in _parted(word) or [word]]


def _parted(word: str) -> list[str] | None:
    """`linelength` is two words, and so is `ncustomers`."""
    if word in _KNOWN or word[0].isdigit():
        return [word]
    for cut in range(min(len(word), 40) - 2, 0, -1):
        head, tail = word[:cut], word[cut:]
        if (cut > 1 or head in "np") and head in _KNOWN and (rest := _parted(tail)):
            return [head, *rest]
    return None
