"""The steps of a sweep. A node holds a slot of the frontier from its own step until its last link's."""

import heapq
from collections import Counter
from typing import NamedTuple

from streamcut.base.budget import Budget
from streamcut.sweep.kernels.ordering import Ordering
from streamcut.sweep.skeleton import PERFECT, Link, Skeleton

MOST_ORDERING_WORK = 60_000_000  # a few tenths of a second
WORK_A_SECOND = 120_000_000


class FrontierStep(NamedTuple):
    """A node enters slot `a` if `b` is -1. Else a link runs from slot `a` to slot `b`."""

    element: int
    a: int
    b: int
    one_way: bool
    a_leaves: bool
    b_leaves: bool
    terminal: int  # the entering node's number among the terminals, or -1
    departure: int  # ranks the entering node by when it leaves
    awaits_in: int  # with one-way links: a bit for each slot that a later link enters
    awaits_out: int  # or leaves


class FrontierPlan(NamedTuple):
    steps: list[FrontierStep]
    width: int  # slots
    cost: float  # states, roughly


def plan_frontier(skeleton: Skeleton, widest: int, budget: Budget) -> FrontierPlan | None:
    """None if no order was found that needs at most `widest` slots."""
    order, cost = _node_order(skeleton, widest - 1, budget)
    if order is None:
        return None
    plan = FrontierPlan(*_assign_slots(skeleton, _interleave(skeleton, order, budget), budget), cost)
    return plan if plan.width <= widest else None


def plan_in_order(skeleton: Skeleton, order: list[int]) -> FrontierPlan:
    """Its cost is not known."""
    budget = Budget.of()
    return FrontierPlan(*_assign_slots(skeleton, _interleave(skeleton, order, budget), budget), 0)


def fixed_order(skeleton: Skeleton, widest: int, effort: int) -> list[int] | None:
    """An order of the nodes that depends on no limit of time."""
    return _node_order(skeleton, widest - 1, Budget.of(), effort)[0]


def link_order(skeleton: Skeleton, widest: int, budget: Budget) -> list[Link] | None:
    order = _node_order(skeleton, widest, budget)[0]
    return (
        None
        if order is None
        else [item for item in _interleave(skeleton, order, budget) if isinstance(item, Link)]
    )


def _node_order(
    skeleton: Skeleton, widest: int, budget: Budget, most_work: int = MOST_ORDERING_WORK
) -> tuple[list[int] | None, float]:
    """The best of several trials. They go on while they cost a small share of the sweep that they plan."""
    nodes = list(dict.fromkeys([*skeleton.terminals, *(end for link in skeleton.links for end in link[:2])]))
    index = {node: number for number, node in enumerate(nodes)}
    neighbours: list[dict[int, None]] = [{} for _ in nodes]
    for u, v, *_ in budget.paced(skeleton.links):
        neighbours[index[u]][index[v]] = neighbours[index[v]][index[u]] = None
    ordering = Ordering(neighbours, budget)
    effort = min(most_work, budget.work_left * WORK_A_SECOND / 4)
    best = None
    lowest = float("inf")
    trial = 0
    while trial < 4 or (best and ordering.work < min(lowest, effort)):
        start = trial // 2 if trial < 4 else trial * 7919 % len(nodes)
        if ordering.grow(start, trial % 2 if trial < 4 else trial, widest):
            cost = ordering.cost()
            while cost < 4 * lowest and ordering.work < min(cost, effort):
                ordering.slide()
                before = cost
                cost = ordering.cost()
                if cost > 0.95 * before:
                    break
            if cost < lowest:
                best = ordering.nodes()
                lowest = cost
        trial += 1
    budget.spend(ordering.work / WORK_A_SECOND)
    return best and [nodes[number] for number in best], lowest


def _interleave(skeleton: Skeleton, order: list[int], budget: Budget) -> list[int | Link]:
    """Each node, then its links to earlier nodes: first to those that can leave soonest."""
    place = {node: number for number, node in enumerate(order)}
    last = list(range(len(order)))
    backward: list[list[tuple[int, Link]]] = [[] for _ in order]
    for link in budget.paced(skeleton.links):
        early, late = sorted((place[link.u], place[link.v]))
        backward[late].append((early, link))
        last[early] = max(last[early], late)
    items: list[int | Link] = []
    for node, links in budget.paced(zip(order, backward, strict=True)):
        items.append(node)
        items += [link for _, link in sorted(links, key=lambda entry: (last[entry[0]], entry[0]))]
    return items


def _assign_slots(
    skeleton: Skeleton, items: list[int | Link], budget: Budget
) -> tuple[list[FrontierStep], int]:
    departure = {}
    for number, item in enumerate(items):
        if isinstance(item, Link):
            departure[item.u], departure[item.v] = 2 * number, 2 * number + 1
    terminal = {node: number for number, node in enumerate(skeleton.terminals)}
    slot: dict[int, int] = {}
    awaited = _Awaited(skeleton, slot) if skeleton.directed else None
    free: list[int] = []
    steps = []
    width = 0
    for number, item in budget.paced(enumerate(items)):
        masks = awaited.after(item, free[0] if free else width) if awaited else (0, 0)
        if isinstance(item, Link):
            u, v, one_way, element, _ = item
            leaves = departure[u] // 2 == number, departure[v] // 2 == number
            steps.append(FrontierStep(element, slot[u], slot[v], one_way, *leaves, -1, 0, *masks))
            for end, leaving in zip((u, v), leaves, strict=True):
                if leaving:
                    heapq.heappush(free, slot[end])
        else:
            slot[item] = heapq.heappop(free) if free else width
            width = max(width, slot[item] + 1)
            element = skeleton.failing.get(item, PERFECT)
            role = terminal.get(item, -1)
            steps.append(
                FrontierStep(element, slot[item], -1, False, False, False, role, departure[item], *masks)
            )
    return steps, width


class _Awaited:
    """Tracks which slots still have a link to come in, and which a link to go out."""

    def __init__(self, skeleton: Skeleton, slot: dict[int, int]) -> None:
        self.slot = slot
        self.left = Counter(use for link in skeleton.links for use in self._uses(link))
        self.masks = [0, 0]

    @staticmethod
    def _uses(link: Link) -> list[tuple[int, int]]:
        forward = [(link.v, 0), (link.u, 1)]
        return forward if link.one_way else [*forward, (link.u, 0), (link.v, 1)]

    def after(self, item: int | Link, next_slot: int) -> tuple[int, int]:
        if isinstance(item, Link):
            for node, way in self._uses(item):
                self.left[node, way] -= 1
                if not self.left[node, way]:
                    self.masks[way] &= ~(1 << self.slot[node])
        else:
            for way in (0, 1):
                self.masks[way] |= bool(self.left[item, way]) << next_slot
        return self.masks[0], self.masks[1]
