"""The figures of the services for which any path that is left will do."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence

from streamcut.base.budget import TOLERANCE, Budget
from streamcut.estimate.attempts import narrow
from streamcut.estimate.best_bounds import BestBounds
from streamcut.estimate.outages import BestOutages
from streamcut.estimate.supply import narrow_outages
from streamcut.model.criteria import AllSinks
from streamcut.model.problem import Problem
from streamcut.model.traffic import Figure
from streamcut.pose.routes import Routing, one_service

DIGITS_KEPT = 1e-7  # of a node's own chance, below which taking that away would cost too many digits


def free_figures(
    routing: Routing, numbers: Sequence[int], tolerance: float, budget: Budget
) -> Iterator[tuple[int, Figure]]:
    groups = by_source(routing, numbers)
    for done, (source, sinks) in enumerate(groups.items()):
        budget.check()
        share = budget.part(min(4 / (len(groups) - done), 1))
        for sink, figure in _from_one_source(routing, source, list(sinks), tolerance, share):
            yield from ((at, figure) for at in sinks[sink])


def by_source(routing: Routing, numbers: Sequence[int]) -> dict[int, dict[int, list[int]]]:
    """These services by source and sink. On two-way arcs the busier end is the source, so fewer sweeps do."""
    services, is_directed = routing.traffic.services, routing.problem.network.directed
    counts = Counter(end for at in numbers for end in services[at][1:3])
    groups: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for at in numbers:
        source, sink = (
            services[at][1:3]
            if is_directed
            else sorted(services[at][1:3], key=lambda end: (-counts[end], end))
        )
        groups[source][sink].append(at)
    return groups


def _from_one_source(
    routing: Routing, source: int, sinks: Sequence[int], tolerance: float, budget: Budget
) -> Iterator[tuple[int, Figure]]:
    """One sweep serves all its sinks. A sink that does not fail as an end has its own part taken away."""
    own, spared = routing.own, routing.traffic.spared
    problem = Problem(one_service(routing, source, source).components, AllSinks((source,), tuple(sinks)))
    known = BestOutages(problem, tolerance if spared.isdisjoint(sinks) else 0)
    deque(narrow_outages(problem, known, budget.part(1 / 2)) if len(sinks) > 1 else (), maxlen=0)
    frequencies, rates = known.frequencies(), own.frequencies
    for sink in sinks:
        lower, upper, frequency = known.lower[sink], known.upper[sink], frequencies[sink] if rates else None
        is_enough = upper - lower <= tolerance * lower and (frequency is not None or not rates)
        if sink in spared and lower < 1:
            p, q = own.known_chances()[component := own.node_components[sink]]
            is_enough &= known.exact and lower - q > DIGITS_KEPT * q and p > 0
            if is_enough:
                lower = upper = (lower - q) / p
                frequency = frequency and rates and max(frequency - rates[component] * (1 - lower), 0) / p  # type: ignore[assignment]
        if is_enough:
            yield sink, Figure(lower, upper, lower == upper, frequency)
        else:
            alone = BestBounds(tolerance)
            deque(
                narrow(
                    one_service(routing, source, sink),
                    alone,
                    budget.part(1 / 2),
                    prefer_exact=tolerance <= TOLERANCE,
                ),
                maxlen=0,
            )
            yield sink, Figure.of(alone.interval)
