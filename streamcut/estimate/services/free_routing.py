"""The figures of the services for which any path that is left will do."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from streamcut.base import tuning
from streamcut.base.budget import TOLERANCE, Budget
from streamcut.base.bulk import exhaust
from streamcut.base.errors import BudgetError
from streamcut.base.interval import FREQUENCY_KNOWN
from streamcut.base.rounding import around, frequency_of
from streamcut.estimate.customers.supply import narrow_outages
from streamcut.estimate.prove.attempts import narrow
from streamcut.estimate.prove.best_bounds import BestBounds
from streamcut.estimate.prove.node_bounds import BestOutages
from streamcut.model.criteria import AllSinks
from streamcut.model.problem import Problem
from streamcut.model.traffic import Figure
from streamcut.pose.routes import Routing, one_service
from streamcut.sweep.pairs import Apart, all_pairs, two_way_links
from streamcut.sweep.sums import failure_rates


def free_figures(
    routing: Routing, numbers: Sequence[int], tolerance: float, budget: Budget
) -> Iterator[tuple[int, Figure]]:
    """From one sweep for all pairs where that serves, and else from sweeps for each source.

    A service may come again, with a better figure.
    """
    swept = _from_one_sweep(routing, numbers, budget) if numbers else {}
    yield from swept.items()
    groups = by_source(routing, [at for at in numbers if at not in swept])
    for source, sink, figure in _in_rounds(routing, groups, tolerance, budget):
        yield from ((at, figure) for at in groups[source][sink])


def _from_one_sweep(routing: Routing, numbers: Sequence[int], budget: Budget) -> dict[int, Figure]:
    """Of those that it can serve. Each connected part of the network has a sweep of its own."""
    components = routing.components
    services = routing.traffic.services
    spared = routing.traffic.spared
    if (links := two_way_links(components)) is None:
        return {}
    parts = components.parts(range(components.arc_count))
    figures = {}
    inside, links_of = defaultdict(list), defaultdict(list)
    for link in links:
        links_of[parts[link.u]].append(link)
    for at in numbers:
        if (part := parts[services[at].source]) == parts[services[at].sink]:
            inside[part].append(at)
        else:
            figures[at] = Figure(1.0, 1.0, True, 0.0 if components.frequencies else None)
    rates = failure_rates(components.known_chances(), components.frequencies)
    for part, some in inside.items():
        sources = [services[at].source for at in some]
        sinks = [services[at].sink for at in some]
        ends = sorted({*sources, *sinks})
        runs = min(len(set(sources)), len(set(sinks))) if spared.isdisjoint(ends) else len(some)
        seconds = min(runs * _source_seconds(len(links_of[part])), budget.work_left / 2)
        with suppress(BudgetError):
            apart = all_pairs(components, links_of[part], ends, seconds, budget)
            found = zip(some, _with_their_ends(routing, apart, sources, sinks, rates), strict=True)
            figures |= {at: figure for at, figure in found if figure}
    return figures


def _source_seconds(links: int) -> float:
    return tuning.SOURCE_SECONDS + tuning.SOURCE_LINK_SECONDS * links


def _with_their_ends(
    routing: Routing, apart: Apart, sources: Sequence[int], sinks: Sequence[int], rates: float
) -> Iterator[Figure | None]:
    """An end that can fail is in series with the rest. None where the frequency has lost its digits."""
    components = routing.components
    places, all_chances, slopes, rounding = apart
    chances = components.known_chances()
    frequencies = components.frequencies
    failing = {
        end: components.node_components[end]
        for end in places
        if end in components.node_components and end not in routing.traffic.spared
    }
    for source, sink in zip(sources, sinks, strict=True):
        early, late = places[source], places[sink]
        if early > late:
            early, late = late, early
        chance = all_chances[late][early]
        slope = slopes[late][early]
        for end in (source, sink):
            if end in failing:
                p, q = chances[failing[end]]
                own_frequency = frequencies[failing[end]] if frequencies else 0
                slope = p * slope + own_frequency * (1 - chance)
                chance = q + p * chance
        frequency = frequency_of(slope, chance, rates, rounding) if frequencies else None
        if chance > 1:  # by rounding
            chance = 1.0
        yield None if frequencies and frequency is None else Figure(chance, chance, True, frequency)


def by_source(routing: Routing, numbers: Sequence[int]) -> dict[int, dict[int, list[int]]]:
    """These services by source and sink. On two-way arcs the busier end is the source, so fewer sweeps do."""
    services = routing.traffic.services
    is_directed = routing.problem.network.directed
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


FOR_THE_MEAN, FOR_THE_BEST, ALONE = range(3)  # the rounds


def _runs(
    routing: Routing, known: Mapping[int, Mapping[int, Figure]], tolerance: float, turn: int
) -> Iterator[tuple[int, list[int]]]:
    """What a round asks: each source with its sinks that are still too wide, together or one by one."""
    for source, figures in known.items():
        sinks = [sink for sink, figure in figures.items() if not _is_enough(routing, figure, tolerance)]
        if turn == ALONE:
            yield from ((source, [sink]) for sink in sinks)
        elif len(sinks) > 1 or (sinks and turn == FOR_THE_MEAN):
            yield source, sinks


def _in_rounds(
    routing: Routing, groups: Mapping[int, Iterable[int]], tolerance: float, budget: Budget
) -> Iterator[tuple[int, int, Figure]]:
    """Ever better figures, by source and sink. All get their first before any gets a second.

    A source's sweep aims at the mean of its sinks, then at the best of them. What is left is asked alone.
    """
    known = {source: dict.fromkeys(sinks, Figure()) for source, sinks in groups.items()}
    is_alone = sum(map(len, known.values())) == 1 and tolerance <= TOLERANCE
    least = tuning.LEAST_SOURCE_RUNS * _source_seconds(routing.components.arc_count)
    in_vain = 0  # the sweeps that have found nothing, less those that have found something
    for turn in (FOR_THE_MEAN, FOR_THE_BEST, ALONE):
        runs = list(_runs(routing, known, tolerance, turn))
        for done, (source, sinks) in enumerate(runs):
            budget.check()
            if len(sinks) > 1 and in_vain > 1:
                continue
            figures = known[source]
            even_part = 1 / (len(runs) - done)
            least_part = least / (budget.seconds_left + 1e-9)
            share = budget.part(min(max(even_part, least_part), 1))
            if len(sinks) > 1 and turn == FOR_THE_MEAN:
                found = list(_from_one_source(routing, source, sinks, tolerance, share))
                in_vain += 1 if Figure() in found else -1
            elif len(sinks) > 1:
                aim = _for_the_best(routing, {sink: figures[sink] for sink in sinks})
                found = list(_from_one_source(routing, source, sinks, tolerance * aim, share))
            else:
                alone = BestBounds(tolerance)
                exhaust(narrow(one_service(routing, source, sinks[0]), alone, share, is_alone))
                found = [Figure.of(alone.interval)]
            for sink, figure in zip(sinks, found, strict=True):
                figures[sink] = figures[sink].narrowed(figure, share.spent_limit)
                yield source, sink, figures[sink]
        if is_alone:
            return


def _is_enough(routing: Routing, figure: Figure, tolerance: float) -> bool:
    return figure.is_within(tolerance) and (
        figure.frequency is not None or not routing.components.frequencies
    )


def _for_the_best(routing: Routing, figures: Mapping[int, Figure]) -> float:
    """The share of the tolerance with which a sweep serves each of these sinks."""
    components = routing.components
    spared = routing.traffic.spared
    most = max(
        figure.upper
        + (components.known_chances()[components.node_components[sink]][1] if sink in spared else 0)
        for sink, figure in figures.items()
    )
    return min(figure.lower or figure.upper / 1000 for figure in figures.values()) / most if most else 0


def _from_one_source(
    routing: Routing, source: int, sinks: Sequence[int], tolerance: float, budget: Budget
) -> Iterator[Figure]:
    """One sweep serves all its sinks. A sink that does not fail as an end has its own part taken away."""
    components = routing.components
    problem = Problem(one_service(routing, source, source).components, AllSinks((source,), tuple(sinks)))
    known = BestOutages(problem, tolerance)
    exhaust(narrow_outages(problem, known, budget))
    chances = components.known_chances()
    frequencies = known.frequencies()
    rates = components.frequencies
    for sink in sinks:
        lower = known.lower[sink]
        upper = known.upper[sink]
        frequency = frequencies[sink] if rates else None
        if sink in routing.traffic.spared and lower < 1:
            # The sweep has given q + p x, where x is the chance that the rest fails. Solve for x.
            component = components.node_components[sink]
            p, q = chances[component]
            ends = around(lower - q, known.rounding * lower) if known.exact else (lower - q, upper - q)
            lower, upper = (min(max(end / p, 0.0), 1.0) for end in ends) if p else (0.0, 1.0)
            if frequency and rates:
                frequency = max(frequency - rates[component] * (1 - lower), 0) / p if p else 0.0
        elif sink in routing.traffic.spared and sink in problem.reach([source]):
            lower, frequency = 0.0, None  # its own failure is certain, and hides the rest
        is_known = lower >= FREQUENCY_KNOWN * upper
        yield Figure(lower, upper, lower == upper, frequency if is_known else None)
