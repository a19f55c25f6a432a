"""`services`."""

from typing import Unpack

from streamcut.api.asking import first_rows
from streamcut.api.calls import answer, begin, declared
from streamcut.api.questions import load_services
from streamcut.api.types import NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT
from streamcut.base.bulk import collector_paused
from streamcut.base.listener import current_listener
from streamcut.base.options import ServiceKeywords
from streamcut.commands.table import SERVICES
from streamcut.estimate.services.figures import services_of
from streamcut.model.traffic import Services


@declared(SERVICES)
def services(
    network: NetworkLike,
    *,
    limit: int | None = None,
    tolerance: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[ServiceKeywords],
) -> Services:
    """Each service's availability, the worst first.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        traffic: A table of services, or tuples of `(from, to, volume)`. By default the file's demands, or
            every pair.
        routing: "free" if any path that is left will do, "single" for one route, or "protected" for 1+1.
        target: The availability that is promised, such as 0.99999.
        limit: Give only the first so many services.
        tolerance: The width of an interval that will do, over a service's unreliability. The default is 1e-6.
        time_limit, memory_limit: Seconds and megabytes. At either, it gives the bounds so far.

    Routes take one or two shortest-path searches each (Suurballe, 1974). Free routing takes one sweep for all
    pairs where that fits. Each figure is exact or has a proven interval.

    >>> result = services("bench:bridge", p=0.9, traffic=[(1, 4, 10)], routing="protected", target=0.99)
    >>> round(result.lost_traffic, 9), result.missing
    (0.361, 1)
    """
    with collector_paused():
        problem = load_services(network, None, None, options)
        budget = begin(problem, time_limit, memory_limit)
        result = services_of(problem, tolerance, budget, current_listener())
    answer(result, problem, budget, result.stopped)
    budget.pass_on_interrupt()
    return first_rows(result, limit)
