"""Orders of the components in which a diagram of their cuts stays small."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.estimate.kernels.family import LONGEST_CUT, Family
from streamcut.kernels.batches import apart, pack, unpack
from streamcut.model.problem import Problem
from streamcut.sweep.frontier_plan import link_order
from streamcut.sweep.skeleton import PERFECT, skeleton_of

MOST_PLANNED = 5000  # arcs. Beyond that, the distance from the source will do.
HUGE = 200_000  # arcs. A pass over more takes far longer than a list's own sum, so it is avoided.
WIDEST = 100
SHORTEST = 2000  # cuts, from which the order of a list's members is taken
MOVES = 10


def along_the_network(problem: Problem, budget: Budget) -> list[int]:
    """The arcs as a sweep would take them. A node or a group comes just before its first arc."""
    components = problem.components
    if problem.arc_count > HUGE:
        return list(range(len(components.chances)))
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


def by_the_cuts(batches: Sequence[bytes], members: int) -> list[int]:
    """With no network: as they were first listed, or along the short cuts, whichever suits those better."""
    cuts = _shortest(batches, members)
    orders = list(range(members)), _by_fiedler(cuts, members)
    return min(orders, key=lambda order: _diagram_size(order, cuts))


def _shortest(batches: Sequence[bytes], members: int) -> list[list[int]]:
    """They show best which members belong together. Each member that is listed is in one of those given."""
    every = (cut for batch in batches for cut in apart(batch))
    shortest: list[bytes] = heapq.nsmallest(SHORTEST, every, key=len)
    cuts = unpack(b"".join(shortest))
    seen = set().union(*cuts)
    for batch in batches:
        for cut in unpack(batch) if len(seen) < members else ():
            if not seen.issuperset(cut):
                seen.update(cut)
                cuts.append(cut)
    return [cut for cut in cuts if 0 < len(cut) <= LONGEST_CUT]


def _by_fiedler(cuts: list[list[int]], members: int) -> list[int]:
    """Each member moves to the middle of its cuts, again and again. That tends to Fiedler's vector (1973)."""
    holders: list[list[int]] = [[] for _ in range(members)]
    for number, cut in enumerate(cuts):
        for member in cut:
            holders[member].append(number)
    order: dict[int, None] = {}
    places = [0.0] * members
    middles = [0.0] * len(cuts)
    for first in range(members):
        if first in order:
            continue
        farthest = _joined_to(first, cuts, holders)[-1]
        part = _joined_to(farthest, cuts, holders)
        its_cuts = {number for member in part for number in holders[member]}
        for _ in range(MOVES if len(its_cuts) > 1 else 0):
            for place, member in enumerate(part):  # spread out again, or all would meet in one point
                places[member] = place
            for number in its_cuts:
                middles[number] = sum(map(places.__getitem__, cuts[number])) / len(cuts[number])
            part.sort(
                key=lambda member: sum(map(middles.__getitem__, holders[member])) / len(holders[member])
            )
        order |= dict.fromkeys(part)
    return list(order)


def _joined_to(start: int, cuts: list[list[int]], holders: list[list[int]]) -> list[int]:
    """The members that a chain of cuts joins to this one, nearest first."""
    found = [start]
    seen = {start}
    followed = set()
    for member in found:  # it grows as it is read
        for number in holders[member]:
            if number not in followed:
                followed.add(number)
                new = [other for other in cuts[number] if other not in seen]
                seen.update(new)
                found += new
    return found


def _diagram_size(order: list[int], cuts: list[list[int]]) -> int:
    family = Family(order, [(0.5, 0.5)] * len(order), 1 << 30)
    family.add(pack(cuts), False, lambda: None)
    family.collect()
    return family.size
