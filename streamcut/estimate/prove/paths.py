"""A lower bound on reliability that needs no cuts: paths that share no component fail independently."""

import heapq
import math

from streamcut.base.budget import Budget
from streamcut.base.chance import log_works
from streamcut.base.interval import Interval
from streamcut.base.rounding import rounding_of
from streamcut.estimate.prove.demand import by_boxes
from streamcut.model.problem import Problem
from streamcut.pose import engines

MOST_PATHS = 32
EXPONENT_ROUNDINGS = 2_000  # exp multiplies the error of a cost by that cost, which is below 750
MOST_WORK = 1_000_000  # arcs, over all the searches


def disjoint_paths(problem: Problem, budget: Budget | None = None) -> Interval:
    """Take the likeliest path, or tree to all terminals, then the likeliest without it, and so on."""
    chances = problem.components.known_chances()
    if problem.apart:
        return Interval.at(0.0, 1.0)
    if engines.FLOWS.serves(problem):  # the chance that one flow that meets it survives
        sure = by_boxes(problem, math.inf, False, Budget.of()).interval
        return Interval.between(sure.lower, 1.0, 0.0, sure.unreliability_upper, sure.rounding)
    if not engines.DECOMPOSITION.serves(problem) or (
        budget and budget.expired and len(chances) > MOST_WORK // 100
    ):
        return Interval()
    costs = [-log_works(chance) for chance in chances]
    worked, unworked = 0.0, 1.0
    for _ in range(min(MOST_PATHS, MOST_WORK // (len(costs) + 1) + 1)):
        path = _likeliest_path(problem, costs)
        if path is None or (budget and budget.expired and worked):
            break
        cost = math.fsum(costs[component] for component in path)
        if not cost:
            return Interval.at(1.0, 0.0)
        worked += unworked * math.exp(-cost)
        unworked *= -math.expm1(-cost)
        for component in path:
            costs[component] = costs[component] and math.inf  # what cannot fail may be shared
    return Interval.between(
        worked, 1.0, 0.0, max(unworked, math.ulp(0)), rounding_of(EXPONENT_ROUNDINGS, len(costs))
    )


def _likeliest_path(problem: Problem, costs: list[float]) -> set[int] | None:
    """Dijkstra's search or, where all terminals must be joined, Prim's."""
    components = problem.components.node_components
    steps = problem.components.steps
    node_cost = {node: costs[component] for node, component in components.items()}
    shared_cost = {
        arc: sum(costs[group] for group in groups) for arc, groups in problem.components.shared.items()
    }
    heap = sorted((node_cost.get(node, 0.0), node, -1, -1) for node in problem.sources)
    came_by: dict[int, tuple[int, int]] = {}
    missing = set(problem.sinks)
    reached: list[int] = []
    while heap and (missing if problem.criterion.needs_all else not reached):
        cost, node, before, arc = heapq.heappop(heap)
        if cost == math.inf:
            break
        if node in came_by:
            continue
        came_by[node] = before, arc
        if node in missing:
            missing.remove(node)
            reached.append(node)
        so_far = 0.0 if problem.criterion.needs_all else cost
        for other, arc in steps[node]:
            if other not in came_by:
                cost = so_far + costs[arc] + node_cost.get(other, 0.0) + shared_cost.get(arc, 0.0)
                heapq.heappush(heap, (cost, other, node, arc))
    if missing if problem.criterion.needs_all else not reached:
        return None
    path = set()
    for node in reached:
        while node in came_by:
            path.add(components.get(node, -1))
            node, arc = came_by.pop(node)
            path.update((arc, *problem.components.shared.get(arc, ())))
    return path - {-1}
