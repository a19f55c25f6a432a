"""The lost traffic as a measure: the sum, over the services, of volume times unreliability."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress

from streamcut.base.budget import TOLERANCE, Budget
from streamcut.base.errors import BudgetError
from streamcut.base.rounding import Range, bounds_of_sum, rounding_of
from streamcut.estimate.prove import detours
from streamcut.estimate.prove.best_bounds import BestEffects
from streamcut.estimate.services.figures import EXACT_STEPS, Series, figures_of
from streamcut.estimate.services.free_routing import by_source
from streamcut.model.criteria import AllSinks
from streamcut.model.problem import Problem
from streamcut.model.traffic import FREE
from streamcut.pose.routes import Routing, one_service
from streamcut.sweep.sums import Effect

Summed = Callable[[Problem, Mapping[int, float] | None], BestEffects]
Term = tuple[float, Range, Mapping[int, Range], bool, bool]  # a volume, its bounds, Birnbaum's, exact, enough


def lost_traffic(
    problem: Problem, tolerance: float | None, budget: Budget, summed: Summed | None
) -> tuple[Range, dict[int, Effect], bool, bool]:
    """Its bounds, the effects if `summed` is given, whether it is exact, and whether it is enough."""
    routing, wanted = Routing(problem, budget), TOLERANCE if tolerance is None else tolerance
    if summed:
        terms = _terms_in_time(routing, wanted, budget, summed)
    else:
        pairs = zip(routing.traffic.services, figures_of(routing, wanted, budget)[0], strict=True)
        terms = [
            (one.volume, (figure.lower, figure.upper), {}, figure.exact, figure.is_within(wanted))
            for one, figure in pairs
        ]
    exact = all(term[3] for term in terms)

    def widened(low: float, high: float) -> Range:
        return (low, high) if exact else bounds_of_sum(low, high, len(terms))

    least, most = widened(
        *(math.fsum(volume * bounds[end] for volume, bounds, *_ in terms) for end in (0, 1))
    )
    sums = {one: [0.0, 0.0] for one in problem.components.failing} if summed else {}
    for volume, _, birnbaums, *_ in terms:
        for one, (low, high) in birnbaums.items():
            sums[one][0] += volume * low
            sums[one][1] += volume * high
    effects, chances = {}, problem.components.known_chances()
    for one, ends in sums.items():
        (p, q), (low, high) = chances[one], widened(*ends)
        effects[one] = Effect(
            (least + p * low, most + p * high),
            (max(least - q * high, 0.0), max(most - q * low, 0.0)),
            (low, high),
        )
    return (least, most), effects, exact, all(term[4] for term in terms) and not routing.unsure


def _terms_in_time(routing: Routing, tolerance: float, budget: Budget, summed: Summed) -> list[Term]:
    """Of the volume that a limit leaves, anything may be lost."""
    terms: list[Term] = []
    with budget.interruptible(), suppress(BudgetError):
        for term in budget.checking(_terms(routing, tolerance, budget, summed)):
            terms.append(term)
        return terms
    volumes = [service.volume for service in routing.traffic.services]
    left = math.fsum([*volumes, *(-volume for volume, *_ in terms)]) + rounding_of(2) * math.fsum(volumes)
    anything = (0.0, 1.0)
    return [*terms, (left, anything, dict.fromkeys(routing.own.failing, anything), False, False)]


def _terms(routing: Routing, tolerance: float, budget: Budget, summed: Summed) -> Iterator[Term]:
    services, series = routing.traffic.services, Series(routing.problem)

    def term(volume: float, known: BestEffects, *ends: int) -> Term:
        spared = {routing.own.node_components[end] for end in ends if end in routing.traffic.spared}
        birnbaums = {one: effect.birnbaum for one, effect in known.effects.items() if one not in spared}
        return (
            volume,
            (known.interval.unreliability_lower, known.interval.unreliability_upper),
            birnbaums,
            known.exact,
            known.is_enough(),
        )

    for done, service in enumerate(services):
        if service.routing != FREE:
            down, birnbaums = series.summed(routing.routed(service))
            yield (
                service.volume,
                (down, down),
                {one: (value, value) for one, value in birnbaums.items()},
                True,
                True,
            )
        elif service.limits.are_set:
            known, own = (
                BestEffects(routing.problem, tolerance),
                budget.part(min(8 / (len(services) - done), 1)),
            )
            deque(detours.passes(routing.detours(service), routing.own, known, own, EXACT_STEPS), maxlen=0)
            yield term(service.volume, known, service.source, service.sink)
    for source, sinks in by_source(
        routing, [at for at, one in enumerate(services) if one.is_free and one.volume]
    ).items():
        volumes = {sink: math.fsum(services[at].volume for at in some) for sink, some in sinks.items()}
        for sink in routing.traffic.spared.intersection(volumes):
            yield term(volumes.pop(sink), summed(one_service(routing, source, sink), None), source, sink)
        if total := math.fsum(volumes.values()):
            problem = Problem(
                one_service(routing, source, source).components, AllSinks((source,), tuple(volumes))
            )
            yield term(
                total, summed(problem, {sink: volume / total for sink, volume in volumes.items()}), source
            )
