"""Picks the question that fits the network and the options."""

from collections.abc import Mapping
from typing import Any, NamedTuple, cast

from streamcut.api.problem import read_and_tell
from streamcut.api.questions import load_measured, measure_of
from streamcut.api.types import NetworkLike
from streamcut.base.errors import StreamcutError, listed
from streamcut.base.listener import current_listener
from streamcut.base.options import ReadOptions, SampleOptions, part_of
from streamcut.base.spelling import option
from streamcut.choose.choice import Brief, brief_of
from streamcut.commands.table import SUPPLY
from streamcut.estimate.measures.kinds import (
    LOST_LOAD,
    LOST_TRAFFIC,
    SAIDI,
    UNRELIABILITY,
    Measure,
    measure_named,
)
from streamcut.model.network import Network
from streamcut.model.problem import Problem

_OWN = ("network", "source", "sink", "by", "candidates", "budget", "goal")
_SETTINGS = ("path", "method", "tolerance", "arc", "time_limit", "memory_limit")


class Asked(NamedTuple):
    problem: Problem
    by: Measure
    brief: Brief | None = None  # of the works, if any are to be chosen
    without: str = ""  # what was taken out, in words
    sampling: SampleOptions = {}  # noqa: RUF012
    method: str = "auto"
    tolerance: float | None = None
    arc: Any = None  # whose segment is chosen at the start


def asked_of(question: Mapping[str, Any]) -> Asked:
    """From the arguments of `report`, by their names."""
    network, source, sink, by, candidates, money, goal = map(question.get, _OWN)
    options: Any = {name: value for name, value in question.items() if name not in (*_OWN, *_SETTINGS)}
    read = read_and_tell(cast(NetworkLike, network), options, more_tables=True)
    measure = measure_named(by) if by else _fitting(read, source is not None, sink is not None, options)
    # Those of reading have been used, but for two that bear on the tables still to come.
    used = ReadOptions.__annotations__.keys() - {"strict", "columns"}
    rest = {name: value for name, value in options.items() if name not in used}
    problem = load_measured(read, source, sink, measure.name, rest, more_tables=candidates is not None)
    brief = None
    if any(given is not None for given in (candidates, money, goal)):
        brief = brief_of(problem, options, candidates, money, goal, measure, current_listener())
        problem = brief.problem
    method = question.get("method", "auto")
    sampling = part_of(options, SampleOptions)
    if measure.question == LOST_TRAFFIC.question and (sampling or method != "auto"):
        raise StreamcutError(f"services are not sampled. Drop {option.method} and the options of sampling.")
    without = _in_words(options.get("without"))
    return Asked(
        problem, measure, brief, without, sampling, method, question.get("tolerance"), question.get("arc")
    )


def _fitting(network: Network, has_source: bool, has_sink: bool, options: Any) -> Measure:
    """Services and customers are asked about wherever the user has named no other question."""
    if measure_of(None, options) is LOST_TRAFFIC:
        return LOST_TRAFFIC
    has_customers = any(data.get("customers") for data in network.node_data.values())
    has_loads = any(data.get("load") for data in network.node_data.values())
    of_supply = LOST_LOAD if has_loads and not has_customers else SAIDI
    if options.get("all_sinks") or options.get("ratings"):
        return of_supply
    if has_sink or network.sinks or network.terminals or any(options.get(name) for name in SUPPLY.refuses):
        return UNRELIABILITY
    if network.demands and not has_source:
        return LOST_TRAFFIC
    is_fed = has_source or network.sources or network.supplies
    is_a_utility = network.devices is not None or network.supplies or has_customers or has_loads
    return of_supply if is_fed and is_a_utility else UNRELIABILITY


def _in_words(without: Any) -> str:
    if isinstance(without, list | tuple | set):
        return listed(without, 50)
    return "" if without is None else str(without)
