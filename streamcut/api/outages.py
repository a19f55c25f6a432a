"""`outages`."""

from typing import Unpack

from streamcut.api.calls import answer, begin, declared
from streamcut.api.questions import load_served
from streamcut.api.types import Ends, Index, NetworkLike
from streamcut.base.columns import LazyRows
from streamcut.base.errors import StreamcutError
from streamcut.base.listener import current_listener
from streamcut.base.options import ServiceKeywords
from streamcut.base.spelling import option
from streamcut.commands.table import OUTAGES
from streamcut.estimate.customers.contingencies import customer_outages
from streamcut.estimate.services.outages import service_outages
from streamcut.model.contingency import Contingency
from streamcut.pose import engines


@declared(OUTAGES)
def outages(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    max_order: int = 1,
    by: Index | None = None,
    limit: int | None = None,
    ratings: bool = False,
    **options: Unpack[ServiceKeywords],
) -> LazyRows[Contingency]:
    """The table of contingencies: each fault that takes someone out, and what it costs, the worst first.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source: The nodes that feed the others. By default the file's reservoirs, generators or supplies.
        sink: The nodes of interest. By default all the others.
        max_order: Above 1, add the sets of up to so many that are a minimal cut for some node.
        by: Rank by what each adds to "saifi", "saidi" or "ens" in a year.
        limit: Give only so many rows.
        ratings: Let the `capacity` of arcs and sources limit the load that they carry.
        traffic, routing: With either, a row has the services that go down, in place of the customers.

    It needs no probabilities. Single faults take time about linear in the network's size, and each row is
    made when it is taken.

    >>> worst = next(outages([("R", "A"), ("A", "B")], "R", rate=0.5, repair=4))
    >>> worst.arcs, worst.unsupplied, worst.customer_hours
    (('a1',), ('A', 'B'), 4.0)
    """
    problem = load_served(network, source, sink, {**options, "ratings": ratings})
    begin(problem)
    listener = current_listener()
    if not engines.SERVICES.serves(problem):
        return answer(customer_outages(problem, max_order, limit, listener, by=by), problem)
    if by is not None:
        raise StreamcutError(f"{option.by} is for customers. Services' outages rank by traffic. Drop it.")
    return answer(service_outages(problem, max_order, limit, listener), problem)
