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
from streamcut.model.traffic import FREE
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
    routing, own, most = Routing(problem, budget), problem.components, max_order or 1
    services, taken = routing.traffic.services, defaultdict(list)
    for at, service in (budget or Budget.of()).checking(enumerate(services)):
        if service.routing == FREE:
            cuts = [
                tuple(cut)
                for cut in hitting_sets(routing.detours(service), lambda cut: len(cut) <= most)
                if cut is not None
            ]
        else:
            routed = routing.routed(service)
            cuts = list(zip(routed.shared)) if routed.routes else [()]
            cuts += (
                [(one, other) if one < other else (other, one) for one, other in product(*routed.own)]
                if most > 1
                else []
            )
        for cut in cuts:
            taken[cut].append(at)
    down = [services[at].name for at in taken.pop((), ())]
    doubts = [
        warning(f"{listed(down)} have no route at all, and are in no row.", problem.network.reading.origin)
    ] * bool(down)
    notes = problem.noted(listener, *on_services(problem), *routing.doubts(), *doubts)
    lost = {cut: math.fsum([services[at].volume for at in some]) for cut, some in taken.items()}

    def rank(cut: tuple[int, ...]) -> tuple[object, ...]:
        return -float(f"{(likelihood(own, cut)[0] or 0) * lost[cut]:.9e}"), len(cut), -lost[cut], cut

    def row(cut: tuple[int, ...]) -> Contingency:
        return contingency(
            own, cut, services=tuple([services[at].name for at in taken[cut]]), lost_traffic=lost[cut]
        )

    return LazyRows(sorted(taken, key=rank)[:limit], row, notes)
