"""`outages`."""

from typing import Unpack

from streamcut.api.problem import load_problem, showing_options
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.columns import LazyRows
from streamcut.base.listener import LIBRARY
from streamcut.base.options import ModelOptions, for_supply
from streamcut.estimate.contingencies import outages_of
from streamcut.model.contingency import Contingency


@showing_options
def outages(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    max_order: int = 1,
    limit: int | None = None,
    ratings: bool = False,
    **options: Unpack[ModelOptions],
) -> LazyRows[Contingency]:
    """The table of contingencies: each fault that takes someone out, and what it costs, the worst first.

    Args:
        network, source, sink, **options: As for `supply`. It needs no probabilities.
        max_order: Above 1, add the sets of up to so many that are a minimal cut for some node.
        limit: Give only so many rows.
        ratings: Let the `capacity` of arcs and sources limit the load that they carry.

    Single faults take time about linear in the network's size. Each row is made when it is taken.

    >>> worst = next(outages([("R", "A"), ("A", "B")], "R", rate=0.5, repair=4))
    >>> worst.arcs, worst.unsupplied, worst.customer_hours
    (('a1',), ('A', 'B'), 4.0)
    """
    problem = load_problem(network, source, sink, not ratings, **for_supply(options, "outages"))
    return outages_of(problem, max_order, limit, ratings, LIBRARY)
