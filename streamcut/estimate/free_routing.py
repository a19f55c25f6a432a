"""The figures of the services for which any path that is left will do."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import suppress

from streamcut.base import tuning
from streamcut.base.budget import TOLERANCE, Budget
from streamcut.base.errors import BudgetError
from streamcut.base.rounding import frequency_of
from streamcut.estimate.attempts import narrow
from streamcut.estimate.best_bounds import BestBounds
from streamcut.estimate.outages import BestOutages
from streamcut.estimate.supply import narrow_outages
from streamcut.model.criteria import AllSinks
from streamcut.model.problem import Problem
from streamcut.model.traffic import Figure
from streamcut.pose.routes import Routing, one_service
from streamcut.sweep.pairs import Apart, all_pairs
from streamcut.sweep.sums import failure_rates

DIGITS_KEPT = 1e-7  # of a node's own chance, below which taking that away would cost too many digits


def free_figures(
    routing: Routing, numbers: Sequence[int], tolerance: float, budget: Budget
) -> Iterator[tuple[int, Figure]]:
    """From one sweep for all pairs where that serves, and else from a sweep for each source."""
    swept = {} if routing.own.network.directed else _from_one_sweep(routing, numbers, budget)
    yield from swept.items()
    groups = by_source(routing, [at for at in numbers if at not in swept])
    for done, (source, sinks) in enumerate(groups.items()):
        budget.check()
        share = budget.part(min(4 / (len(groups) - done), 1))
        for sink, figure in _from_one_source(routing, source, list(sinks), tolerance, share):
            yield from ((at, figure) for at in sinks[sink])


def _from_one_sweep(routing: Routing, numbers: Sequence[int], budget: Budget) -> dict[int, Figure]:
    """Of those that it can serve. Each connected part of the network has a sweep of its own."""
    own, services, spared = routing.own, routing.traffic.services, routing.traffic.spared
    parts, inside, figures = own.parts(range(own.arc_count)), defaultdict(list), {}
    for at in numbers:
        if (part := parts[services[at].source]) == parts[services[at].sink]:
            inside[part].append(at)
        else:
            figures[at] = Figure(1.0, 1.0, True, 0.0 if own.frequencies else None)
    for some in inside.values():
        sources, sinks = [services[at].source for at in some], [services[at].sink for at in some]
        ends = sorted({*sources, *sinks})
        runs = min(len(set(sources)), len(set(sinks))) if spared.isdisjoint(ends) else len(some)
        seconds = runs * (tuning.SOURCE_SECONDS + tuning.SOURCE_LINK_SECONDS * own.arc_count)
        with suppress(BudgetError):
            apart = all_pairs(own, ends, min(seconds, budget.work_left / 2), budget)
            found = zip(some, _with_their_ends(routing, apart, sources, sinks), strict=True)
            figures |= {at: figure for at, figure in found if figure}
    return figures


def _with_their_ends(
    routing: Routing, apart: Apart, sources: Sequence[int], sinks: Sequence[int]
) -> Iterator[Figure | None]:
    """An end that can fail is in series with the rest. None where the frequency has lost its digits."""
    own, (places, all_chances, slopes, rounding) = routing.own, apart
    chances, frequencies = own.known_chances(), own.frequencies
    failing = {end: one for end, one in own.node_components.items() if end not in routing.traffic.spared}
    rates = failure_rates(chances, frequencies)
    for ends in zip(sources, sinks, strict=True):
        early, late = places[ends[0]], places[ends[1]]
        if early > late:
            early, late = late, early
        chance, slope = all_chances[late][early], slopes[late][early]
        for one in (failing[end] for end in ends if end in failing) if failing else ():
            p, q = chances[one]
            chance, slope = (
                q + p * chance,
                p * slope + (frequencies[one] * (1 - chance) if frequencies else 0),
            )
        frequency = frequency_of(slope, chance, rates, rounding) if frequencies else None
        chance = chance if chance < 1 else 1.0
        yield None if frequencies and frequency is None else Figure(chance, chance, True, frequency)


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
