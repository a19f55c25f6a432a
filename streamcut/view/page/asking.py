"""Picks the question that fits the network and the options."""

from typing import Any, NamedTuple

from streamcut.api.problem import read_and_tell
from streamcut.api.services import load_measured
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.errors import StreamcutError, listed
from streamcut.base.listener import Listener
from streamcut.base.options import NOT_SUPPLY, ReadOptions, SampleOptions, ServiceOptions, part_of
from streamcut.base.spelling import option
from streamcut.choose.choice import Brief, brief_of
from streamcut.estimate.measures.kinds import Measure, measure_named
from streamcut.model.network import Network
from streamcut.model.problem import Problem


class Asked(NamedTuple):
    problem: Problem
    by: Measure
    brief: Brief | None = None
    has_budget: bool = False
    without: str = ""
    method: str = "auto"
    tolerance: float | None = None
    sampling: SampleOptions = {}  # noqa: RUF012
    arc: Any = None  # whose segment is chosen at the start


def _fitting(network: Network, has_source: bool, has_sink: bool, options: Any) -> str:
    """The measure. Services and customers are asked about wherever the user has named no other question."""
    if any(options.get(name) is not None for name in ServiceOptions.__annotations__):
        return "traffic"
    has = {key: any(data.get(key) for data in network.node_data.values()) for key in ("customers", "load")}
    if not options.get("all_sinks"):
        if has_sink or network.sinks or network.terminals or any(options.get(name) for name in NOT_SUPPLY):
            return "unreliability"
        if network.demands and not has_source:
            return "traffic"
        is_fed = has_source or network.sources or network.supplies
        if not (is_fed and (network.devices is not None or network.supplies or any(has.values()))):
            return "unreliability"
    return "load" if has["load"] and not has["customers"] else "customers"


def asked_of(
    network: NetworkLike, source: Ends, sink: Ends, own: dict[str, Any], options: Any, listener: Listener
) -> Asked:
    """`own` has the report's own options: by, candidates, budget, method, tolerance and arc."""
    read = read_and_tell(network, part_of(options, ReadOptions), listener, more_tables=True)
    by = measure_named(own["by"] or _fitting(read, source is not None, sink is not None, options))
    sampling, candidates, money = part_of(options, SampleOptions), own["candidates"], own["budget"]
    if by.question == "services" and (sampling or own["method"] != "auto"):
        raise StreamcutError(f"services are not sampled. Drop {option.method} and the options of sampling.")
    spent = {*ReadOptions.__annotations__, *sampling} - {"strict", "columns"}
    question = {name: value for name, value in options.items() if name not in spent}
    problem = load_measured(read, source, sink, by.name, question, listener, candidates is not None)  # type: ignore[arg-type]
    brief = None
    if candidates is not None or money is not None:
        brief = brief_of(problem, options, candidates, 1 if money is None else money, by, listener)
    down = options.get("without")
    without = "" if down is None else listed(down, 50) if isinstance(down, list | tuple | set) else str(down)
    return Asked(
        brief.problem if brief else problem,
        by,
        brief,
        money is not None,
        without,
        own["method"],
        own["tolerance"],
        sampling,
        own["arc"],
    )
