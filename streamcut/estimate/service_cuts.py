"""The cuts of services: each one's likeliest, and the table of outages."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product

from streamcut.base.budget import Budget
from streamcut.base.columns import LazyRows
from streamcut.base.errors import BudgetError, listed
from streamcut.base.listener import Listener
from streamcut.base.notes import warning
from streamcut.estimate.contingencies import check_limits, contingency, likelihood
from streamcut.estimate.notes import on_services
from streamcut.kernels.batches import unpack
from streamcut.model.contingency import Contingency
from streamcut.model.criteria import AnySink, Terminals
from streamcut.model.problem import Problem
from streamcut.model.traffic import FREE
from streamcut.pose.routes import Routed, Routing, one_service
from streamcut.search.short import hitting_sets
from streamcut.stream.listing import listing_of


def _likeliest(problem: Problem, budget: Budget) -> Sequence[int] | None:
    for batch in listing_of(problem, sort="probability", limit=1).batches():
        budget.check()
        for cut in unpack(batch):
            return cut if all(problem.components.chances[one] != (1.0, 0.0) for one in cut) else None
    return None


def worst_cuts(
    routing: Routing, routes: Mapping[int, Routed], budget: Budget
) -> dict[int, Sequence[int] | None]:
    """By service. It is None where nothing can take it down, or where time ran out."""
    own, services = routing.own, routing.traffic.services
    chances, worst = [q for _, q in own.known_chances()], dict[int, Sequence[int] | None]()
    for at, routed in routes.items():
        cuts = [
            [max(some, key=chances.__getitem__) for some in parts]
            for parts in ([routed.shared], routed.own)
            if all(parts)
        ]
        worst[at] = max(
            cuts,
            key=lambda cut: math.prod(map(chances.__getitem__, cut)),
            default=None if routed.routes else [],
        )
    weights, free = [-math.log(q) if q else math.inf for q in chances], defaultdict(list)
    with budget.interruptible(), suppress(BudgetError):
        for at, service in enumerate(services):
            if service.is_free:
                free[service.source, service.sink].append(at)
            elif service.routing == FREE:
                tries = hitting_sets(
                    routing.detours(service), lambda cut: weights[cut[-1]] < math.inf, weights
                )
                worst[at] = next((cut for cut in budget.paced(tries) if cut is not None), None)
        for pair, cut in _of_pairs(routing, list(free), budget):
            worst |= dict.fromkeys(free[pair], cut)
    return worst


def _of_pairs(
    routing: Routing, pairs: list[tuple[int, int]], budget: Budget
) -> Iterator[tuple[tuple[int, int], Sequence[int] | None]]:
    """The likeliest cut among many nodes is that of every pair which it parts (Gomory and Hu)."""
    own = routing.own
    if own.network.directed or own.failing_nodes or own.groups:
        yield from ((pair, _likeliest(one_service(routing, *pair), budget)) for pair in pairs)
        return
    pieces = [pairs] if pairs else []
    while pieces:
        pairs = pieces.pop()
        ends = sorted({end for pair in pairs for end in pair})
        problem = Problem(own, (Terminals if len(ends) > 2 else AnySink)((ends[0],), tuple(ends[1:])))
        if (cut := _likeliest(problem, budget)) is None:
            continue
        near, sides = set(problem.reach(ends[:1], cut)), defaultdict(list)
        for pair in pairs:
            sides[(pair[0] in near) + (pair[1] in near)].append(pair)
        yield from ((pair, cut) for pair in sides.pop(1, ()))
        pieces += sides.values()


def service_outages(
    problem: Problem, max_order: int | None, limit: int | None, listener: Listener
) -> LazyRows[Contingency]:
    """Each set that is a minimal cut for some service. The most traffic lost on average comes first."""
    check_limits(max_order, limit)
    routing, own, most = Routing(problem), problem.components, max_order or 1
    services, taken = routing.traffic.services, defaultdict(list)
    for at, service in enumerate(services):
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
    notes = problem.noted(listener, *on_services(problem), *doubts)
    lost = {cut: math.fsum([services[at].volume for at in some]) for cut, some in taken.items()}

    def rank(cut: tuple[int, ...]) -> tuple[object, ...]:
        return -float(f"{(likelihood(own, cut)[0] or 0) * lost[cut]:.9e}"), len(cut), -lost[cut], cut

    def row(cut: tuple[int, ...]) -> Contingency:
        return contingency(
            own, cut, services=tuple([services[at].name for at in taken[cut]]), lost_traffic=lost[cut]
        )

    return LazyRows(sorted(taken, key=rank)[:limit], row, notes)
