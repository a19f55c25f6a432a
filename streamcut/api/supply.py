"""`supply`."""

from typing import Literal, Unpack

from streamcut.api.asking import first_rows
from streamcut.api.calls import answer, begin, declared
from streamcut.api.problem import load_supply
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT
from streamcut.base.listener import current_listener
from streamcut.base.options import SampleKeywords, SampleOptions, part_of
from streamcut.commands.table import SUPPLY
from streamcut.estimate.customers.supply import supply_of
from streamcut.model.supply import Supply


@declared(SUPPLY)
def supply(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    method: Literal["auto", "sample"] = "auto",
    ratings: bool = False,
    limit: int | None = None,
    tolerance: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[SampleKeywords],
) -> Supply:
    """For every node but the sources, or for the sinks, the chance that no source reaches it, worst first.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source: The nodes that feed the others. By default the file's reservoirs, generators or supplies.
        sink: The nodes of interest. By default all the others.
        rate, rate_per_km, repair: Each arc's failures a year, or those of each km, and its hours to repair.
        node_data: A table with each node's `customers` and `load`, which weigh SAIDI and the lost load.
        devices, switching: A table of breakers, switches and valves, and the hours to work them.
        method: "auto" proves what it can, and samples where that stays wide. "sample" only samples.
        ratings: Add what the `capacity` of arcs and sources sheds in each single fault. It is then not exact.
        limit: Give only the first so many nodes.
        tolerance: The width of an interval that will do, over the larger of the node's unreliability and the
            mean. The default is 1e-6, or 1e-2 for "sample".
        time_limit, memory_limit: Seconds and megabytes. At either, it gives the bounds so far.

    Each node is exact or has a proven interval. One sweep gives them all, in a few times the time of one.

    >>> result = supply("bench:bridge", rate=0.05, repair=20)
    >>> worst = result.nodes[0]
    >>> worst.node, f"{worst.frequency:.4g}", round(worst.duration, 3)
    (4, '2.283e-05', 9.999)
    """
    problem = load_supply(network, source, sink, {**options, "ratings": ratings})
    budget = begin(problem, time_limit, memory_limit)
    result = supply_of(
        problem, tolerance, budget, method, part_of(options, SampleOptions), current_listener()
    )
    answer(result, problem, budget, result.stopped)
    budget.pass_on_interrupt()
    return first_rows(result, limit)
