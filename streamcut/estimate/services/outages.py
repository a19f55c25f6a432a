"""The failures that take services down, as a table of outages."""

import math
from collections import defaultdict
from itertools import product

from streamcut.base.budget import Budget
from streamcut.base.columns import LazyRows
from streamcut.base.errors import listed
from streamcut.base.listener import Listener
from streamcut.base.notes import warning
from streamcut.estimate.customers.contingencies import check_limits, contingency, likelihood
from streamcut.estimate.prove.notes import on_services
from streamcut.model.contingency import Contingency
from streamcut.model.problem import Problem
from streamcut.model.traffic import FREE, Service
from streamcut.pose.routes import Routing
from streamcut.search.short import hitting_sets


def service_outages(
    problem: Problem,
    max_order: int | None,
    limit: int | None,
    listener: Listener,
    budget: Budget | None = None,
) -> LazyRows[Contingency]:
    """Each set that is a minimal cut for some service. The most traffic lost on average comes first."""
    check_limits(max_order, limit)
    routing = Routing(problem, budget)
    services = routing.traffic.services
    taken = defaultdict(list)  # by cut, the services that it takes down
    for at, service in (budget or Budget.of()).checking(enumerate(services)):
        for cut in _cuts_of(routing, service, max_order or 1):
            taken[cut].append(at)
    doubts = list(routing.doubts())
    if () in taken:
        down = listed(services[at].name for at in taken.pop(()))
        doubts.append(
            warning(f"{down} have no route at all, and are in no row.", problem.network.reading.origin)
        )
    notes = problem.noted(listener, *on_services(problem), *doubts)
    lost = {cut: math.fsum([services[at].volume for at in some]) for cut, some in taken.items()}

    def rank(cut: tuple[int, ...]) -> tuple[object, ...]:
        chance = likelihood(problem.components, cut)[0] or 0
        on_average = float(f"{chance * lost[cut]:.9e}")  # rounded, so that equals tie
        return -on_average, len(cut), -lost[cut], cut

    def row(cut: tuple[int, ...]) -> Contingency:
        names = tuple([services[at].name for at in taken[cut]])
        return contingency(problem.components, cut, services=names, lost_traffic=lost[cut])

    return LazyRows(sorted(taken, key=rank)[:limit], row, notes)


def _cuts_of(routing: Routing, service: Service, max_order: int) -> list[tuple[int, ...]]:
    """The empty set is the one cut of a service that has no route."""
    if service.routing == FREE:
        found = hitting_sets(routing.detours(service), lambda cut: len(cut) <= max_order)
        return [tuple(cut) for cut in found if cut is not None]
    routed = routing.routed(service)
    if not routed.routes:
        return [()]
    cuts: list[tuple[int, ...]] = [(component,) for component in routed.shared]
    if max_order > 1:  # one of each route
        cuts += [(one, other) if one < other else (other, one) for one, other in product(*routed.own)]
    return cuts
