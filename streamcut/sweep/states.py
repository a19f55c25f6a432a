"""How many states a sweep will meet. The constants fit meshes, tori, random and complete graphs."""

import math
from collections.abc import Iterable
from functools import cache

from streamcut.sweep.frontier_plan import FrontierStep
from streamcut.sweep.kernels.embedding import rotations
from streamcut.sweep.skeleton import Link

CROSSING = 0.8  # off the plane, how far the states go from Catalan's numbers to Bell's, in logarithms
REALISED = 0.45  # the share of the bound that is met
MOST_COUNTED = 60  # nodes


@cache
def _bell(nodes: int) -> int:
    return sum(math.comb(nodes - 1, others) * _bell(others) for others in range(nodes)) if nodes else 1


@cache
def partitions(nodes: int, planar: bool) -> float:
    """The ways in which the links so far can join up so many nodes."""
    nodes = min(nodes, MOST_COUNTED)
    uncrossed = math.comb(2 * nodes, nodes) // (nodes + 1)
    return uncrossed if planar else uncrossed * (_bell(nodes) / uncrossed) ** CROSSING


def is_planar(links: Iterable[Link]) -> bool:
    """For links that are all joined."""
    numbers: dict[int, int] = {}
    pairs: dict[tuple[int, int], None] = {}
    for link in links:
        u = numbers.setdefault(link.u, len(numbers))
        v = numbers.setdefault(link.v, len(numbers))
        pairs[min(u, v), max(u, v)] = None
    return not pairs or rotations(len(numbers), list(pairs)) is not None


def frontier_states(steps: Iterable[FrontierStep], planar: bool, terminals: int, marks: int) -> float:
    """Over all the steps. A link at most doubles them, and a node that leaves about halves them.

    `marks` counts what else a state tells apart, each as one more node. One of two terminals that leaves is
    such.
    """
    linked: set[int] = set()
    held: set[int] = set()  # the slots of the terminals
    states, total = 1.0, 0.0
    for step in steps:
        if step.b >= 0:
            linked.update((step.a, step.b))
            states = min(2 * states, partitions(len(linked) + marks, planar))
        elif step.terminal >= 0 and terminals == 2:
            held.add(step.a)
        for slot in [step.a] * step.a_leaves + [step.b] * step.b_leaves:
            marks += slot in held
            linked.remove(slot)
            held.discard(slot)
            states = max(min(states / 2, partitions(len(linked) + marks, planar)), 1)
        total += states
    return REALISED * total
