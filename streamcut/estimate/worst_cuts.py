"""Each service's likeliest cut."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.kernels.batches import unpack
from streamcut.model.components import Components
from streamcut.model.criteria import AnySink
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
    routing: Routing, routes: Mapping[int, Routed], order: Sequence[int], budget: Budget
) -> dict[int, Sequence[int] | None]:
    """By service, in this order while there is time. It is None where nothing can take it down."""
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
        for at, service in ((at, services[at]) for at in order):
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
    own = routing.own
    if own.network.directed or own.failing_nodes or own.groups:
        yield from ((pair, _likeliest(one_service(routing, *pair), budget)) for pair in pairs)
        return
    tree = _CutTree(own, budget) if len(pairs) > len(own.network.nodes) else None
    for pair in pairs:
        yield pair, tree.cut(*pair) if tree else _likeliest(one_service(routing, *pair), budget)


class _CutTree:
    """A tree whose edges are the likeliest cuts of all pairs (Gomory and Hu, by the method of Gusfield)."""

    def __init__(self, own: Components, budget: Budget) -> None:
        chances = own.known_chances()
        fallible = [arc for arc in range(own.arc_count) if chances[arc][1]]
        self.leaders: dict[int, int] = {}  # by node, the first that nothing can part from it
        for node in range(len(own.network.nodes)):
            if node not in self.leaders:
                self.leaders |= dict.fromkeys(own.graph.reach([node], fallible, False), node)
        root, *others = dict.fromkeys(self.leaders.values())
        above = dict.fromkeys(others, root) | {root: -1}
        for node in others:
            cut = _likeliest(Problem(own, AnySink((node,), (other := above[node],))), budget)
            side = set(own.graph.reach([node], cut or (), False))
            above |= {one: node for one in others if one != node and one in side and above[one] == other}
            if above[other] in side:
                above[node], above[other] = above[other], node
        self.ways: dict[int, set[int]] = {}  # by leader, the edges up to the root, each by its lower end
        for node in above:
            self.ways[node], at = set(), node
            while above[at] >= 0:
                self.ways[node].add(at)
                at = above[at]
        self.cuts: dict[int, list[int]] = defaultdict(list)
        for arc, ends in enumerate(own.ends):
            for edge in self._between(*ends):
                self.cuts[edge].append(arc)
        self.weights = {
            edge: -math.fsum(math.log(chances[arc][1]) for arc in self.cuts[edge]) for edge in above
        }

    def _between(self, one: int, other: int) -> set[int]:
        return self.ways[self.leaders[one]] ^ self.ways[self.leaders[other]]

    def cut(self, one: int, other: int) -> list[int] | None:
        edges = self._between(one, other)
        return self.cuts[min(edges, key=self.weights.__getitem__)] if edges else None
