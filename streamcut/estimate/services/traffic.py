"""The lost traffic as a measure: the sum, over the services, of volume times unreliability."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from streamcut.base.budget import TOLERANCE, Budget
from streamcut.base.bulk import exhaust
from streamcut.base.errors import BudgetError
from streamcut.base.rounding import Range, bounds_of_sum, rounding_of
from streamcut.estimate.prove import detours
from streamcut.estimate.prove.best_bounds import BestEffects
from streamcut.estimate.services.figures import EXACT_STEPS, TURNS, Series, figures_of
from streamcut.estimate.services.free_routing import by_source
from streamcut.model.criteria import AllSinks
from streamcut.model.problem import Problem
from streamcut.model.traffic import FREE, Figure
from streamcut.pose.routes import Routing, one_service
from streamcut.sweep.sums import Effect

Summed = Callable[[Problem, Mapping[int, float] | None], BestEffects]


class Term(NamedTuple):
    """Of one service, or of several from one source."""

    volume: float
    bounds: Range  # on the share of it that is lost
    birnbaums: Mapping[int, Range]
    exact: bool
    is_enough: bool


class LostVolume(NamedTuple):
    bounds: Range
    effects: dict[int, Effect]
    exact: bool
    is_enough: bool
    missing: list[str] | None  # None without targets, or with effects
    in_doubt: int  # services whose bounds straddle their target


def lost_traffic(
    problem: Problem, tolerance: float | None, budget: Budget, summed: Summed | None
) -> LostVolume:
    """It has effects only if `summed` is given."""
    routing = Routing(problem, budget)
    wanted = TOLERANCE if tolerance is None else tolerance
    missing = None
    in_doubt = 0
    if summed:
        terms = _terms_in_time(routing, wanted, budget, summed)
    else:
        figures, _ = figures_of(routing, wanted, budget)
        verdicts = [
            (service.name, figure.meets(service.target))
            for service, figure in zip(routing.traffic.services, figures, strict=True)
            if service.target
        ]
        if verdicts:
            missing = [name for name, meets in verdicts if meets is False]
            in_doubt = sum(meets is None for _, meets in verdicts)
        terms = [
            Term(service.volume, (figure.lower, figure.upper), {}, figure.exact, figure.is_within(wanted))
            for service, figure in zip(routing.traffic.services, figures, strict=True)
        ]
    exact = all(term.exact for term in terms)
    least = math.fsum(term.volume * term.bounds[0] for term in terms)
    most = math.fsum(term.volume * term.bounds[1] for term in terms)
    bounds = (least, most) if exact else bounds_of_sum(least, most, len(terms))
    effects = _effects(problem, terms, bounds, exact) if summed else {}
    is_enough = all(term.is_enough for term in terms) and not routing.unsure
    return LostVolume(bounds, effects, exact, is_enough, missing, in_doubt)


def misses_more_than(problem: Problem, most: int, witnesses: list[int], budget: Budget) -> bool:
    """Whether so many services with routes are found to miss, of which the `witnesses` are tried first.

    The services that tell move to the front of that list, so most plans are refuted by a route or two.
    """
    routing = Routing(problem, budget)
    series = Series(problem)
    services = routing.traffic.services
    if not witnesses:
        witnesses += [at for at, service in enumerate(services) if service.target and service.routing != FREE]
    found = []
    for at in budget.checking(witnesses):
        service = services[at]
        down, _ = series.summed(routing.routed(service))
        if service.target and Figure(down, down).meets(service.target) is False and not routing.unsure:
            found.append(at)
            if len(found) > most:
                witnesses[:] = dict.fromkeys([*found, *witnesses])
                return True
    return False


def _effects(problem: Problem, terms: Sequence[Term], bounds: Range, exact: bool) -> dict[int, Effect]:
    lows = dict.fromkeys(problem.components.failing, 0.0)
    highs = dict(lows)
    for term in terms:
        for component, (low, high) in term.birnbaums.items():
            lows[component] += term.volume * low
            highs[component] += term.volume * high
    least, most = bounds
    chances = problem.components.known_chances()
    effects = {}
    for component, low in lows.items():
        high = highs[component]
        if not exact:
            low, high = bounds_of_sum(low, high, len(terms))
        p, q = chances[component]
        if_failed = least + p * low, most + p * high
        if_working = max(least - q * high, 0.0), max(most - q * low, 0.0)
        effects[component] = Effect(if_failed, if_working, (low, high))
    return effects


def _terms_in_time(routing: Routing, tolerance: float, budget: Budget, summed: Summed) -> list[Term]:
    """Of the volume that a limit leaves, anything may be lost."""
    terms: list[Term] = []
    with budget.interruptible(), suppress(BudgetError):
        for term in budget.checking(_terms_by_service(routing, tolerance, budget)):
            terms.append(term)
        for term in budget.checking(_terms_by_source(routing, summed)):
            terms.append(term)
        return terms
    whole = math.fsum(service.volume for service in routing.traffic.services)
    left = whole - math.fsum(term.volume for term in terms) + rounding_of(4) * whole
    anything = 0.0, 1.0
    return [*terms, Term(left, anything, dict.fromkeys(routing.components.failing, anything), False, False)]


def _terms_by_service(routing: Routing, tolerance: float, budget: Budget) -> Iterator[Term]:
    """Of those that have routes, or limits."""
    services = routing.traffic.services
    series = Series(routing.problem)
    for done, service in enumerate(services):
        if service.routing != FREE:
            down, birnbaums = series.summed(routing.routed(service))
            ranges = {component: (birnbaum, birnbaum) for component, birnbaum in birnbaums.items()}
            yield Term(service.volume, (down, down), ranges, True, True)
        elif service.limits.are_set:
            known = BestEffects(routing.problem, tolerance)
            share = budget.part(min(TURNS / (len(services) - done), 1))
            exhaust(detours.passes(routing.detours(service), routing.components, known, share, EXACT_STEPS))
            yield _term(routing, service.volume, known, service.source, service.sink)


def _terms_by_source(routing: Routing, summed: Summed) -> Iterator[Term]:
    """Of those for which any path will do. One sum serves all the sinks of a source."""
    services = routing.traffic.services
    free = [at for at, service in enumerate(services) if service.is_free and service.volume]
    for source, sinks in by_source(routing, free).items():
        volumes = {sink: math.fsum(services[at].volume for at in own) for sink, own in sinks.items()}
        for sink in routing.traffic.spared.intersection(volumes):  # it fails for others, and not for itself
            known = summed(one_service(routing, source, sink), None)
            yield _term(routing, volumes.pop(sink), known, source, sink)
        if total := math.fsum(volumes.values()):
            components = one_service(routing, source, source).components
            shares = {sink: volume / total for sink, volume in volumes.items()}
            known = summed(Problem(components, AllSinks((source,), tuple(volumes))), shares)
            yield _term(routing, total, known, source)


def _term(routing: Routing, volume: float, known: BestEffects, *ends: int) -> Term:
    spared = {routing.components.node_components[end] for end in ends if end in routing.traffic.spared}
    birnbaums = {
        component: effect.birnbaum for component, effect in known.effects.items() if component not in spared
    }
    return Term(volume, known.interval.unreliability, birnbaums, known.exact, known.is_enough())
