"""Each service's likeliest cut."""

import math
from collections.abc import Callable, Mapping, Sequence, Set
from contextlib import suppress
from functools import cache

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.kernels.batches import unpack
from streamcut.kernels.flow import Flow
from streamcut.kernels.graph import Graph
from streamcut.model.components import Components
from streamcut.model.problem import Problem
from streamcut.model.traffic import FREE
from streamcut.pose.routes import Routed, Routing, one_service
from streamcut.search.short import hitting_sets
from streamcut.stream.listing import listing_of

ENDLESS = 1 << 60  # the cost of what cannot fail


def _likeliest(problem: Problem, budget: Budget) -> Sequence[int] | None:
    for batch in listing_of(problem, sort="probability", limit=1).batches():
        budget.check()
        for cut in unpack(batch):
            return (
                cut if all(problem.components.chances[component] != (1.0, 0.0) for component in cut) else None
            )
    return None


def worst_cuts(
    routing: Routing, routes: Mapping[int, Routed], order: Sequence[int], budget: Budget
) -> dict[int, Sequence[int] | None]:
    """By service, in this order while there is time. It is None where nothing can take it down."""
    components = routing.components
    services = routing.traffic.services
    chances = [q for _, q in components.known_chances()]
    worst = dict[int, Sequence[int] | None]()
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
    weights = [-math.log(q) if q else math.inf for q in chances]
    with budget.interruptible(), suppress(BudgetError):
        between = None
        for at in order:
            if (service := services[at]).is_free:
                between = between or _finder(routing, weights, len(services) - len(routes), budget)
                worst[at] = between(service.source, service.sink)
            elif service.routing == FREE:
                tries = hitting_sets(
                    routing.detours(service), lambda cut: weights[cut[-1]] < math.inf, weights
                )
                worst[at] = next((cut for cut in budget.checking(tries) if cut is not None), None)
    return worst


def _finder(
    routing: Routing, weights: list[float], pairs: int, budget: Budget
) -> Callable[[int, int], Sequence[int] | None]:
    """The quickest way to the likeliest cuts of so many pairs, under free routing."""
    components = routing.components
    if components.groups:
        return cache(lambda *ends: _likeliest(one_service(routing, *ends), budget))
    flows = _Flows(components, routing.traffic.spared, weights, budget)
    if components.network.directed or components.failing_nodes or pairs <= len(components.network.nodes):
        return flows.cut
    return _CutTree(components, flows, weights).cut


class _Flows:
    """The likeliest cut is a least cut, where a component costs the logarithm of its chance to fail."""

    def __init__(
        self, components: Components, spared: Set[int], weights: list[float], budget: Budget
    ) -> None:
        """A failing node becomes an arc, from where its arcs come in to where they go out."""
        size = len(components.network.nodes)
        self.spared = spared
        self.budget = budget
        self.exits = {node: size + at for at, node in enumerate(components.failing_nodes)}
        arcs = [(node, out, True, components.node_components[node]) for node, out in self.exits.items()]
        for number, ((u, v), arc) in enumerate(zip(components.ends, components.network.arcs, strict=True)):
            is_split = u in self.exits or v in self.exits
            for tail, head in [(u, v), (v, u)][: 1 + (is_split and not arc.directed)]:
                arcs.append((self.exits.get(tail, tail), head, arc.directed or is_split, number))
        ends = [arc[:2] for arc in arcs]
        self.components = [arc[3] for arc in arcs]
        graph = Graph(size + len(self.exits), ends, [False] * len(arcs), [])
        self.flow = Flow(graph, ends, [arc[2] for arc in arcs], (0,), (0,))
        scale = ENDLESS / 4 / (math.fsum(filter(math.isfinite, weights)) + 1)
        costs = [int(weight * scale) + 1 if weight < math.inf else ENDLESS for weight in weights]
        self.flow.most(list(enumerate(map(costs.__getitem__, self.components))), 0, [])

    def cut(self, source: int, sink: int) -> list[int] | None:
        self.budget.check()
        arcs = self.flow.least_cut(
            self.exits[source] if source in self.spared else source,
            sink if sink in self.spared else self.exits.get(sink, sink),
            ENDLESS,
        )
        return None if arcs is None else sorted([self.components[arc] for arc in arcs])


class _CutTree:
    """A tree whose edges are the likeliest cuts of all pairs (Gomory and Hu, by the method of Gusfield)."""

    def __init__(self, components: Components, flows: _Flows, weights: list[float]) -> None:
        leaders = components.parts(arc for arc in range(components.arc_count) if weights[arc] == math.inf)
        root, *others = dict.fromkeys(leaders)
        above = dict.fromkeys(others, root) | {root: -1}
        for node in others:
            other = above[node]
            side = set(components.graph.reach([node], flows.cut(node, other) or (), False))
            above |= {member: node for member in side if member != node and above.get(member) == other}
            if above[other] in side:
                above[node] = above[other]
                above[other] = node
        ways = {node: _way_up(above, node) for node in above}  # each edge by its lower end
        cuts: dict[int, list[int]] = {node: [] for node in above if above[node] >= 0}
        for arc, (u, v) in enumerate(components.ends):
            for edge in ways[leaders[u]] ^ ways[leaders[v]]:
                cuts[edge].append(arc)
        ranked = sorted(cuts, key=lambda edge: -math.fsum(map(weights.__getitem__, cuts[edge])))
        bits = {edge: 1 << rank for rank, edge in enumerate(ranked)}  # a likelier cut has a higher one
        self.ways = [sum(map(bits.__getitem__, ways[leader])) for leader in leaders]
        self.cuts = [None, *map(cuts.__getitem__, ranked)]

    def cut(self, one: int, other: int) -> list[int] | None:
        return self.cuts[(self.ways[one] ^ self.ways[other]).bit_length()]


def _way_up(above: Mapping[int, int], node: int) -> set[int]:
    way = set()
    while above[node] >= 0:
        way.add(node)
        node = above[node]
    return way
