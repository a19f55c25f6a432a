"""`outages`."""

from typing import Any, Unpack

from streamcut.api.problem import check_keywords, load_problem, showing_options
from streamcut.api.services import load_services
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.columns import LazyRows
from streamcut.base.listener import LIBRARY, Listener
from streamcut.base.options import ModelOptions, ServiceKeywords, asks_for_services, for_supply, part_of
from streamcut.estimate.customers.contingencies import customer_outages
from streamcut.estimate.services.outages import service_outages
from streamcut.model.contingency import Contingency
from streamcut.model.problem import Problem
from streamcut.pose import engines


@showing_options
def outages(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    max_order: int = 1,
    limit: int | None = None,
    ratings: bool = False,
    **options: Unpack[ServiceKeywords],
) -> LazyRows[Contingency]:
    """The table of contingencies: each fault that takes someone out, and what it costs, the worst first.

    Args:
        network, source, sink, **options: As for `supply`, or as for `services`. It needs no probabilities.
        max_order: Above 1, add the sets of up to so many that are a minimal cut for some node.
        limit: Give only so many rows.
        ratings: Let the `capacity` of arcs and sources limit the load that they carry.

    Single faults take time about linear in the network's size. Each row is made when it is taken.

    >>> worst = next(outages([("R", "A"), ("A", "B")], "R", rate=0.5, repair=4))
    >>> worst.arcs, worst.unsupplied, worst.customer_hours
    (('a1',), ('A', 'B'), 4.0)
    """
    problem = load_served(network, source, sink, ratings, options, LIBRARY, "outages")
    return table_of_outages(problem, max_order, limit, LIBRARY)


def load_served(
    network: NetworkLike,
    source: Ends,
    sink: Ends,
    ratings: bool,
    options: ServiceKeywords,
    listener: Listener,
    command: str,
) -> Problem:
    """The question of `services` if any of its options is given, and else that of `supply`."""
    check_keywords(options, ServiceKeywords)
    posed: Any = {**options, "ratings": ratings}
    if asks_for_services(options):
        return load_services(network, source, sink, posed, listener)
    model: Any = {**for_supply(part_of(options, ModelOptions), command), "ratings": ratings}
    return load_problem(network, source, sink, True, listener, **model)


def table_of_outages(
    problem: Problem, max_order: int, limit: int | None, listener: Listener
) -> LazyRows[Contingency]:
    if engines.SERVICES.serves(problem):
        return service_outages(problem, max_order, limit, listener)
    return customer_outages(problem, max_order, limit, listener)
