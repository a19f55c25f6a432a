"""Orders of the components in which a diagram of their cuts stays small."""

from collections import defaultdict
from contextlib import suppress

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.model.problem import Problem
from streamcut.sweep.frontier_plan import link_order
from streamcut.sweep.skeleton import PERFECT, skeleton_of

MOST_PLANNED = 5000  # arcs. Beyond that, the distance from the source will do.
WIDEST = 100


def along_the_network(problem: Problem, budget: Budget) -> list[int]:
    """The arcs as a sweep would take them. A node or a group comes just before its first arc."""
    components = problem.components
    before = defaultdict(list)  # by node
    for node, component in components.node_components.items():
        before[node].append(component)
    order: list[int] = []
    for arc in _arcs_in_turn(problem, budget):
        for end in problem.ends[arc]:
            order += before.pop(end, ())
        order += components.shared.get(arc, ())
        order.append(arc)
    return list(dict.fromkeys([*order, *range(len(components.chances))]))


def _arcs_in_turn(problem: Problem, budget: Budget) -> list[int]:
    if problem.arc_count <= MOST_PLANNED and not problem.apart:
        with suppress(BudgetError):
            if links := link_order(skeleton_of(problem, budget), WIDEST, budget):
                return [link.element for link in links if link.element != PERFECT]
    places = [len(problem.network.nodes)] * len(problem.network.nodes)
    for place, node in enumerate(problem.reach(problem.sources)):
        places[node] = place
    farther_ends = [max(places[u], places[v]) for u, v in problem.ends]
    return sorted(range(problem.arc_count), key=farther_ends.__getitem__)
