"""The exact sweep of a planar network, whose states need no keys. kernels/patterns.py has the method.

Two terminals must lie on one face. A link between them, which the sweep never takes, keeps them on the
frontier.
"""

import functools
import math
from collections import Counter
from itertools import accumulate, pairwise
from operator import or_
from typing import NamedTuple

import attrs

from streamcut.base.budget import Budget
from streamcut.base.interval import Interval
from streamcut.base.rounding import frequency_of, rounding_of
from streamcut.sweep.kernels.embedding import rotations
from streamcut.sweep.kernels.patterns import Patterns
from streamcut.sweep.kernels.strands import RESIZING, WIDEST, Discs
from streamcut.sweep.reduce import Elements, blocks_of, reduce, without_certain
from streamcut.sweep.skeleton import PERFECT, Link, Skeleton, between_terminals
from streamcut.sweep.sums import Sum

STATES = [math.comb(2 * nodes, nodes) // (nodes + 1) for nodes in range(WIDEST + 1)]  # Catalan's numbers
STATE_WORK, STEP_WORK, LINK_WORK, SEARCH_WORK = 5e-10, 2e-5, 2e-5, 5e-9
LARGE = 2.0**400  # from which on the numbers are scaled down
LEAST_CHANCE = 1e-150  # by which they can then still be divided
MOST_BEAM = 64

Dual = tuple[float, float]  # a chance, and its derivative


class Block(NamedTuple):
    """A part that no single node divides."""

    steps: list[tuple[int, int, int]]  # an element, its place among the strands, and how many it meets
    last: int  # the element of the link that is left
    width: int  # nodes
    cost: float  # states, over all the steps


@attrs.frozen
class PlanarSweep:
    blocks: list[Block]
    elements: Elements
    joins_all: bool

    @property
    def seconds(self) -> float:
        passes = 3 if self.elements.frequencies else 1
        return sum(STATE_WORK * passes * block.cost + STEP_WORK * len(block.steps) for block in self.blocks)

    @property
    def size(self) -> int:
        """In bytes, while the widest array is made from the one before."""
        width = max((block.width for block in self.blocks), default=1)
        return 8 * (1 + bool(self.elements.frequencies)) * (STATES[width] + STATES[width - 1])

    def sum(self, budget: Budget) -> Sum:
        """Exact, or BudgetError."""
        budget.check(self.size)
        worked = (1.0, 0.0)
        failed = (0.0, 0.0)
        for block in self.blocks:
            block_works, block_fails = self._sum(block, budget)
            failed = _plus(failed, _times(worked, block_fails))
            worked = _times(worked, block_works)
        # A step adds at most a state for each node, and then sums a matrix by rows.
        roundings = sum((block.width + 8) * len(block.steps) for block in self.blocks)
        if self.joins_all:
            roundings += sum(4 << block.width for block in self.blocks)
        rounding = rounding_of(roundings, len(self.elements.chances))
        frequency = None
        if frequencies := self.elements.frequencies:
            rates = sum(
                frequency / (min(chance) or 1)
                for frequency, chance in zip(frequencies, self.elements.chances, strict=True)
            )
            slope = failed[1] if failed[0] < worked[0] else -worked[1]
            frequency = frequency_of(slope, min(failed[0], worked[0]), rates, rounding)
        return Sum(Interval.summed(worked[0], failed[0], 0, rounding, frequency))

    def _odds(self, element: int) -> tuple[Dual, Dual]:
        p, q = self.elements.chance(element)
        slope = self.elements.frequency(element)
        return (p, -slope), (q, slope)

    def _sum(self, block: Block, budget: Budget) -> tuple[Dual, Dual]:
        """The chances to work and to fail.

        A link either lets its strands stay or pairs them. The chance that they stay is kept out of the array,
        as a common factor, so that only the paired states change.
        """
        if not block.steps:  # a bridge
            return self._odds(block.last)
        patterns = Patterns(block.width, bool(self.elements.frequencies))
        common = (1.0, 0.0)
        failed = (0.0, 0.0)

        def pair(place: int, kept: float, ratio: Dual) -> Dual:
            """Give what that loses. At an even place, strands that are paired already enclose a cluster."""
            loses = self.joins_all and place % 2 == 0
            enclosed = patterns.link(place, kept, *ratio, loses)
            return _times(_times(enclosed, common), ratio) if loses else (0.0, 0.0)

        for element, place, met in block.steps:
            works, fails = self._odds(element)
            stay, move = (fails, works) if place % 2 else (works, fails)
            if met == 1:
                patterns.widen(place + 1)
            common = _times(common, stay)
            failed = _plus(failed, pair(place, 1.0, _times(move, _inverse(stay))))
            for closed in range(place + 1, place + 3 - met, -1):  # two strands that end in each other
                failed = _plus(failed, pair(closed, 0.0, (1.0, 0.0)))
                patterns.narrow(closed)
            while common[0] * LARGE < 1:
                patterns.scale(1 / LARGE)
                common = common[0] * LARGE, common[1] * LARGE
            budget.spend(STEP_WORK + STATE_WORK * len(patterns))
            budget.check()
        apart, joined = (_times(last, common) for last in patterns.last_two())
        works, fails = self._odds(block.last) if self.joins_all else ((0.0, 0.0), (1.0, 0.0))
        return _plus(joined, _times(apart, works)), _plus(failed, _times(apart, fails))


def _plus(one: Dual, other: Dual) -> Dual:
    return one[0] + other[0], one[1] + other[1]


def _times(one: Dual, other: Dual) -> Dual:
    return one[0] * other[0], one[0] * other[1] + one[1] * other[0]


def _inverse(number: Dual) -> Dual:
    value, slope = number
    return 1 / value, -slope / value / value


def planar_sweep(skeleton: Skeleton, elements: Elements, budget: Budget) -> PlanarSweep | None:
    """None unless only two-way links fail, the network is planar and narrow, and its terminals suit."""
    if skeleton.directed or any(elements.chance(element)[1] for element in skeleton.failing.values()):
        return None
    budget.spend(LINK_WORK * len(skeleton.links))
    skeleton = without_certain(skeleton, elements)
    if len(skeleton.terminals) < 2:
        return None
    links = between_terminals(skeleton.links, skeleton.terminals, budget)
    skeleton = reduce(attrs.evolve(skeleton, links=links), elements, budget)
    links, terminals = skeleton.links, skeleton.terminals
    nodes = {end for link in links for end in link[:2]}
    joins_all = len(terminals) > 2
    parts = blocks_of(links)
    if not nodes.issuperset(terminals) or sum(_size(part) - 1 for part in parts) < len(nodes) - 1:
        return None  # links that never work have parted the terminals
    if joins_all and len(nodes) > len(terminals):
        return None
    if any(min(elements.chance(link.element)) < LEAST_CHANCE for link in links):
        return None
    if not joins_all:  # a link between the two terminals forces them onto one face
        parts = [[*links, Link(terminals[0], terminals[1], False, PERFECT)]]
    blocks = []
    for part in parts:
        if not (block := _plan(part, joins_all, budget)):
            return None
        blocks.append(block)
    return PlanarSweep(blocks, elements, joins_all)


def _size(links: list[Link]) -> int:
    return len({end for link in links for end in link[:2]})


def _plan(links: list[Link], joins_all: bool, budget: Budget) -> Block | None:
    if len(links) == 1:
        return Block([], links[0].element, 1, 0)
    nodes = dict.fromkeys(end for link in links for end in link[:2])
    numbers = {node: number for number, node in enumerate(nodes)}
    ends = [(numbers[link.u], numbers[link.v]) for link in links]
    if (after := _embedded(len(numbers), ends)) is None:
        return None
    last = -1 if joins_all else len(links) - 1
    faces = _faces(after)
    outer = [face for face, _ in Counter(faces).most_common(2)] if joins_all else faces[-2:]
    starts = [dart for dart, face in enumerate(faces) if face in outer]
    beam = 1
    best: Block | None = None
    while beam <= MOST_BEAM:
        discs = Discs(after, last, beam, STATES)
        if found := discs.plan(starts):
            steps = _narrowing_soonest([(links[link].element, place, met) for link, place, met in found[0]])
            widths = list(accumulate((2 - met for _, _, met in steps), initial=1))
            cost = sum(
                STATES[max(pair)] * (1 if pair[0] == pair[1] else RESIZING) for pair in pairwise(widths)
            )
            if not best or cost < best.cost:
                best = Block(steps, links[found[1]].element, max(widths), cost)
        budget.spend(SEARCH_WORK * discs.work)
        # A wider search takes four times as long, and must be able to pay for that.
        if (STATE_WORK * best.cost if best else beam < 4) < 30 * SEARCH_WORK * discs.work:
            break
        beam *= 4
    return best


def _narrowing_soonest(steps: list[tuple[int, int, int]]) -> list[tuple[int, int, int]]:
    """The same steps, with those first that the nearest narrowing waits for.

    On a grid that goes by diagonals.
    """
    strands = [(-1, 0), (-1, 1)]  # each as the step that it leaves, and its turn there
    waits = [0, 0]  # by strand, a bit for each step that must come before one that meets it
    firsts = []  # by step, the first strand that it meets
    needs: list[int] = []  # by step, a bit for each step that it waits for
    for number, (_, place, met) in enumerate(steps):
        firsts.append(strands[place])
        needs.append(functools.reduce(or_, waits[place : place + met], 1 << number))
        strands[place : place + met] = [(number, turn) for turn in range(4 - met)]
        waits[place : place + met] = [needs[-1]] * (4 - met)
        if met == 4 and place:  # it leaves no strand, and only now are its neighbours side by side
            waits[place - 1] |= needs[-1]
    widening = sum(1 << number for number, step in enumerate(steps) if step[2] == 1)
    narrowing = [number for number, step in enumerate(steps) if step[2] >= 3]
    strands = [(-1, 0), (-1, 1)]
    ordered = []
    left = (1 << len(steps)) - 1
    while left:
        narrowing = [number for number in narrowing if left >> number & 1]
        ready = (needs[number] & left for number in narrowing if not needs[number] & left & widening)
        lowest = left & widening & -(left & widening)
        due = min(ready, key=int.bit_count, default=left & (2 * lowest - 1))
        left ^= due
        while due:
            number = (due & -due).bit_length() - 1  # its lowest bit
            due &= due - 1
            element, _, met = steps[number]
            place = strands.index(firsts[number])
            strands[place : place + met] = [(number, turn) for turn in range(4 - met)]
            ordered.append((element, place, met))
    return ordered


def _embedded(size: int, ends: list[tuple[int, int]]) -> list[int] | None:
    """Only the last link may be parallel to another, and is then drawn beside it."""
    twin = next((at for at, pair in enumerate(ends[:-1]) if set(pair) == set(ends[-1])), None)
    if twin is None:
        return rotations(size, ends)
    if (after := rotations(size, ends[:-1])) is None:
        return None
    beside = 2 * twin + (ends[twin] != ends[-1])
    new = len(after)
    behind = after.index(beside ^ 1)
    after += [after[beside], beside ^ 1]
    after[beside], after[behind] = new, new + 1
    return after


def _faces(after: list[int]) -> list[int]:
    """By dart, the face between it and the next dart round its node."""
    faces = [-1] * len(after)
    for first in range(len(after)):
        dart = first
        while faces[dart] < 0:
            faces[dart] = first
            dart = after[dart] ^ 1
    return faces
