"""Each service's unreliability, and the traffic that is lost."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from streamcut.base.budget import TOLERANCE, Budget, stopped_text
from streamcut.base.bulk import collector_paused, exhaust
from streamcut.base.errors import BudgetError, check_positive, listed
from streamcut.base.interval import are_far_apart, figure_of
from streamcut.base.listener import Listener
from streamcut.base.notes import Note, lower_bound_note, warning
from streamcut.base.rounding import ABOVE_UNDERFLOW, UNDERFLOW, bounds_of_sum
from streamcut.base.words import counted
from streamcut.estimate.prove import detours
from streamcut.estimate.prove.best_bounds import BestBounds
from streamcut.estimate.prove.notes import on_services
from streamcut.estimate.services.free_routing import free_figures
from streamcut.estimate.services.worst_cuts import worst_cuts
from streamcut.kernels.columns import from_columns
from streamcut.model.data import YEAR
from streamcut.model.problem import Problem
from streamcut.model.traffic import FREE, Figure, Service, ServiceRow, Services
from streamcut.pose.routes import Routed, Routing

FIGURES_SHARE = 0.9  # of the time. The rest is kept for the likeliest cuts.
TIES = 1e6  # added to nines, it drops the last digits, in which equal figures may differ
TURNS = 8  # a service with limits may take so many even shares of the time that is left
EXACT_STEPS = 400  # that each service with limits may spend on trying to drop nothing


class Series:
    """The chance that a service with routes is down, and each component's Birnbaum importance for it."""

    def __init__(self, problem: Problem) -> None:
        self.chances = problem.components.known_chances()
        self.frequencies = problem.components.frequencies

    def _all_of(self, components: Sequence[int]) -> tuple[float, float]:
        works, fails = 1.0, 0.0
        for component in components:
            p, q = self.chances[component]
            fails += works * q  # a sum of first failures keeps its digits, where 1 - works would not
            works *= p
        return works, fails

    def summed(self, routed: Routed) -> tuple[float, dict[int, float]]:
        if not routed.routes:
            return 1.0, {}
        (shared, down), (first, one), (second, other) = map(self._all_of, (routed.shared, *routed.own))
        birnbaums = {}
        for components, works, rest in (
            (routed.shared, shared, first + one * second),
            (routed.own[0], first, shared * other),
            (routed.own[1], second, shared * one),
        ):
            for component in components:
                p = self.chances[component][0]
                birnbaums[component] = rest * (
                    works / p if p else self._all_of([at for at in components if at != component])[0]
                )
        return down + shared * one * other, birnbaums

    def figure(self, routed: Routed) -> Figure:
        down, birnbaums = self.summed(routed)
        rates = self.frequencies
        return Figure(
            down,
            down,
            True,
            math.fsum([rates[component] * birnbaum for component, birnbaum in birnbaums.items()])
            if rates
            else None,
        )


def figures_of(routing: Routing, tolerance: float, budget: Budget) -> tuple[list[Figure], dict[int, Routed]]:
    """By service. Those that a limit leaves are between 0 and 1."""
    services = routing.traffic.services
    series = Series(routing.problem)
    routes = {}
    figures = [Figure()] * len(services)
    with budget.interruptible(), suppress(BudgetError):
        for at in budget.paced(sorted(range(len(services)), key=lambda at: services[at].source)):
            if services[at].routing != FREE:
                routes[at] = routing.routed(services[at])
                figures[at] = series.figure(routes[at])
        limited = [
            at for at, service in enumerate(services) if service.routing == FREE and service.limits.are_set
        ]
        free = [at for at, service in enumerate(services) if service.is_free]
        sweeps = len({services[at].source for at in free})
        for done, at in enumerate(limited):
            budget.check()
            known = BestBounds(tolerance)
            share = budget.part(min(TURNS / (len(limited) - done + sweeps), 1))
            exhaust(
                detours.passes(routing.detours(services[at]), routing.components, known, share, EXACT_STEPS)
            )
            figures[at] = Figure().narrowed(Figure.of(known.interval), share.spent_limit)
        for at, figure in free_figures(routing, free, tolerance, budget):
            figures[at] = figure
    return figures, routes


def services_of(problem: Problem, tolerance: float | None, budget: Budget, listener: Listener) -> Services:
    check_positive("tolerance", tolerance, zero=True)
    problem.components.known_chances()
    notes = problem.noted(listener, *problem.components.notes_on_rates(), *on_services(problem))
    routing = Routing(problem, budget)
    services = routing.traffic.services
    wanted = TOLERANCE if tolerance is None else tolerance
    with collector_paused():
        for_figures = budget.early(FIGURES_SHARE)
        figures, routes = figures_of(routing, wanted, for_figures)
        stopped = "time" if routing.unsure else _stopped(figures, wanted, for_figures)
        figures = list(_above_underflow(routing, figures, routes))
        worst_first = sorted(range(len(services)), key=lambda at: -figures[at].upper)
        cuts = worst_cuts(routing, routes, worst_first, budget)
        rows = _rows(problem, services, figures, routes, cuts)
    doubts = list(_doubts(routing, figures, rows, len(services) - len(cuts), budget))
    problem.network.reading.tell(listener, *doubts)

    volumes = [service.volume for service in services]
    lower = math.fsum([volume * figure.lower for volume, figure in zip(volumes, figures, strict=True)])
    upper = math.fsum([volume * figure.upper for volume, figure in zip(volumes, figures, strict=True)])
    is_exact = all(figure.exact for figure in figures)
    if not is_exact:
        lower, upper = bounds_of_sum(lower, upper, len(figures) + len(problem.components.failing))
    has_targets = any(service.target for service in services)
    return Services(
        tuple(sorted(rows, key=lambda row: row.nines + TIES)),
        figure_of(lower, upper),
        sum(row.meets is False for row in rows) if has_targets else None,
        is_exact,
        stopped,
        lower,
        upper,
        notes=(*notes, *doubts),
    )


def _doubts(
    routing: Routing, figures: Sequence[Figure], rows: Sequence[ServiceRow], without_cuts: int, budget: Budget
) -> Iterator[Note]:
    bounded = sum(are_far_apart(figure.lower, figure.upper) for figure in figures if not figure.exact)
    if bounded:
        yield lower_bound_note(f"the unreliability of {counted(bounded, 'service')}")
    if without_cuts:
        reason = stopped_text(budget.spent_limit)
        yield Note(f"the likeliest cuts of {without_cuts:,} services are unknown: {reason}")
    yield from routing.doubts()
    down = [row.name for row in rows if row.unreliability_lower == 1]
    if down:
        text = f"{listed(down)} {'has' if len(down) == 1 else 'have'} no route at all, and count as down."
        yield warning(text, routing.problem.network.reading.origin)


def _above_underflow(
    routing: Routing, figures: Sequence[Figure], routes: Mapping[int, Routed]
) -> Iterator[Figure]:
    """A chance that is too small for a float is neither 0 nor exact."""
    fallible = set(routing.components.fallible)

    def can_fail(at: int) -> bool:
        if routed := routes.get(at):
            both_can = all(fallible.intersection(own) for own in routed.own)
            return both_can or not fallible.isdisjoint(routed.shared)
        service = routing.traffic.services[at]
        return routing.detours(service).path(list(fallible.difference(routing.spared(service)))) is None

    for at, figure in enumerate(figures):
        yield Figure(0.0, ABOVE_UNDERFLOW) if figure.upper < UNDERFLOW and can_fail(at) else figure


def _stopped(figures: Sequence[Figure], tolerance: float, budget: Budget) -> str | None:
    """A service's own share of the time may have ended it, though some time is left."""
    if not (
        limits := {figure.stopped for figure in figures if not (figure.exact or figure.is_within(tolerance))}
    ):
        return None
    return "time" if "time" in limits and not budget.expired else budget.spent_limit


def _rows(
    problem: Problem,
    services: Sequence[Service],
    figures: Sequence[Figure],
    routes: Mapping[int, Routed],
    worst: Mapping[int, Sequence[int] | None],
) -> list[ServiceRow]:
    own = problem.components
    nodes = problem.network.nodes
    numbers = range(len(services))
    names, sources, sinks, volumes, _, _, targets, _ = zip(*services, strict=True)
    lowers, uppers, exacts, frequencies, _ = zip(*figures, strict=True)
    chances = list(map(figure_of, lowers, uppers))

    def named(components: Sequence[int]) -> tuple[Any, ...]:
        return tuple([own.names[component] for component in components])

    routed = list(map(routes.get, numbers))
    cut_named = cache(named)
    return from_columns(
        ServiceRow,
        names,
        [nodes[source] for source in sources],
        [nodes[sink] for sink in sinks],
        volumes,
        [0.0 - math.log10(chance) if chance else math.inf for chance in chances],
        [target and figure.meets(target) for target, figure in zip(targets, figures, strict=True)],
        chances,
        lowers,
        uppers,
        exacts,
        [chance * YEAR for chance in chances] if own.repairable else [None] * len(chances),
        frequencies,
        [
            chance * YEAR / often if often else None
            for chance, often in zip(chances, frequencies, strict=True)
        ],
        [found and tuple(map(named, found.routes)) for found in routed],
        [found and named(found.shared if len(found.routes) == 2 else ()) for found in routed],
        [None if cut is None else cut_named(tuple(cut)) for cut in map(worst.get, numbers)],
        [target and target[0] for target in targets],
    )
