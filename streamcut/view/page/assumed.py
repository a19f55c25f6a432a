"""What the page's figures rest on, in the words that a planner would sign."""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from streamcut.base.assumptions import Assumptions
from streamcut.base.errors import listed
from streamcut.model.problem import Problem
from streamcut.study.keys import names_files
from streamcut.view.page.parts import number

HOURS, YEARLY = " h", " a year"
UNITS = dict.fromkeys(("repair", "node_repair", "switching", "mission"), HOURS)
UNITS |= dict.fromkeys(("rate", "node_rate", "rate_per_km"), YEARLY)
STATED_ELSEWHERE = ("network", "without", "arc")


def assumed_rows(assumptions: Assumptions, problem: Problem) -> Iterator[tuple[str, str]]:
    if assumptions.files:
        yield "Files", ", ".join(os.path.basename(file.path) for file in assumptions.files)
    paths = [file.path for file in assumptions.files]
    given = [
        _option_text(name, value)
        for name, value in assumptions.options.items()
        if name not in STATED_ELSEWHERE and not all(each in paths for each in _values(value))
    ]
    if given:
        yield "Given", "; ".join(given)
    if failures := "; ".join(_failure_data(problem)):
        yield "Failures", failures


def changes_text(base: Mapping[str, Any], options: Mapping[str, Any]) -> str:
    """How a scenario differs from the base."""
    changed = [_option_text(name, value) for name, value in options.items() if base.get(name) != value]
    dropped = [f"no {_words(name)}" for name in base if name not in options]
    return "; ".join([*changed, *dropped])


def _words(name: str) -> str:
    return name.replace("_", " ")


def _values(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _option_text(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return _words(name) if value else f"not {_words(name)}"
    if isinstance(value, int | float):
        return f"{_words(name)} {value:,}{UNITS.get(name, '')}"
    texts = dict.fromkeys(_value_text(name, each) for each in _values(value))
    return f"{_words(name)} {listed(texts)}"


def _value_text(name: str, value: Any) -> str:
    if isinstance(value, Mapping):
        return "from a table"
    return os.path.basename(str(value)) if names_files(name) else str(value)


def _failure_data(problem: Problem) -> Iterator[str]:
    """The range of each, whether a file or an option gave it."""
    components = problem.components
    rated = [(rate, repair) for rate, repair in components.rates.values() if rate]
    if rated:
        yield f"each fails {_range(rate for rate, _ in rated)} times a year"
    if repairs := [repair for _, repair in rated if repair]:
        yield f"a repair takes {_range(repairs)}{HOURS}"
    others = (components.chances[each] for each in components.failing if each not in components.rates)
    if chances := [chance[1] for chance in others if chance]:
        yield f"{'the others are' if rated else 'each is'} down with a chance of {_range(chances)}"
    if components.isolation and (times := [time for time in components.isolation.times if time]):
        yield f"switching takes {_range(times)}{HOURS}"


def _range(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys((number(ordered[0]), number(ordered[-1]))))
