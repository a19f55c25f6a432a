"""Series and parallel reductions, which keep the reliability and shrink the sweep."""

from typing import NamedTuple

import attrs

from streamcut.base.budget import Budget
from streamcut.base.chance import Chance
from streamcut.base.partition import Partition
from streamcut.pose.blocks import Blocks
from streamcut.sweep.skeleton import PERFECT, Link, Skeleton


class Combination(NamedTuple):
    element: int
    first: int
    second: int
    in_series: bool


@attrs.define
class Elements:
    """The chance of each element: the components, then the combinations in the order they were made."""

    chances: list[Chance]
    frequencies: list[float] | None = None  # failures a year
    combinations: list[Combination] = attrs.Factory(list)

    def chance(self, element: int) -> Chance:
        return (1.0, 0.0) if element == PERFECT else self.chances[element]

    def frequency(self, element: int) -> float:
        return self.frequencies[element] if self.frequencies and element != PERFECT else 0.0

    def combine(self, first: int, second: int, in_series: bool) -> int:
        if PERFECT in (first, second):
            return max(first, second) if in_series else PERFECT
        p1, q1 = self.chances[first]
        p2, q2 = self.chances[second]
        self.chances.append((p1 * p2, q1 + p1 * q2) if in_series else (p1 + q1 * p2, q1 * q2))
        if self.frequencies:
            one = self.frequencies[first]
            other = self.frequencies[second]
            self.frequencies.append(one * p2 + other * p1 if in_series else one * q2 + other * q1)
        self.combinations.append(Combination(len(self.chances) - 1, first, second, in_series))
        return len(self.chances) - 1

    def share_out(self, effects: dict[int, tuple[float, float, float, float]]) -> None:
        """Pass the arguments of each combination's `Effect.at` to its parts."""
        for element, first, second, in_series in reversed(self.combinations):
            if whole := effects.pop(element, None):
                if_failed, if_working, birnbaum, error = whole
                for part, partner in ((first, second), (second, first)):
                    p, q = self.chance(partner)
                    as_partner = p * if_working + q * if_failed
                    effects[part] = (
                        (if_failed, as_partner, p * birnbaum, p * error)
                        if in_series
                        else (as_partner, if_working, q * birnbaum, q * error)
                    )
        effects.pop(PERFECT, None)


Ends = tuple[int, int, bool]  # u, v, and whether one-way; u < v if not


def reduce(skeleton: Skeleton, elements: Elements, budget: Budget) -> Skeleton:
    """Merge parallel links, bypass nodes with two links and drop those with one, until none is left."""
    links: dict[Ends, int] = {}
    at_node: dict[int, set[Ends]] = {}
    failing = dict(skeleton.failing)
    terminals = set(skeleton.terminals)

    def add(u: int, v: int, one_way: bool, element: int) -> None:
        ends = (u, v, one_way) if one_way or u < v else (v, u, False)
        links[ends] = elements.combine(links[ends], element, in_series=False) if ends in links else element
        at_node.setdefault(u, set()).add(ends)
        at_node.setdefault(v, set()).add(ends)

    for link in budget.paced(skeleton.links):
        add(*link[:4])
    pending = list(at_node)
    while pending:
        node = pending.pop()
        if node % 1024 == 1023:
            budget.check()
        if node in terminals or node not in at_node or len(at_node[node]) > 2:
            continue
        pair = sorted(at_node.pop(node))
        others = [u if v == node else v for u, v, _ in pair]
        parts = list(map(links.pop, pair))
        own = failing.pop(node, PERFECT)
        for other, ends in zip(others, pair, strict=True):
            at_node[other].remove(ends)
        pending += others
        if len(set(others)) == 2 and (bypass := _bypass(pair, others)):
            element = elements.combine(elements.combine(parts[0], own, True), parts[1], True)
            add(*bypass, element)
    return Skeleton([Link(*ends, element) for ends, element in links.items()], failing, skeleton.terminals)


def _bypass(pair: list[Ends], others: list[int]) -> Ends | None:
    """The link that stands for two in series. None if they point at each other, or away from each other."""
    enters = [not one_way or u == other for (u, _, one_way), other in zip(pair, others, strict=True)]
    leaves = [not one_way or v == other for (_, v, one_way), other in zip(pair, others, strict=True)]
    forward = enters[0] and leaves[1]
    backward = enters[1] and leaves[0]
    if forward:
        return others[0], others[1], not backward
    return (others[1], others[0], True) if backward else None


def without_certain(skeleton: Skeleton, elements: Elements) -> Skeleton:
    """For two-way links. Those that never work are dropped, and those that never fail merge their ends."""
    merged = Partition()
    for u, v, _, element, _ in skeleton.links:
        if not elements.chance(element)[1]:
            merged.join(u, v)
    leader = merged.leader
    links = [
        Link(leader(u), leader(v), False, element)
        for u, v, _, element, _ in skeleton.links
        if elements.chance(element)[0] and leader(u) != leader(v)
    ]
    return Skeleton(links, {}, list(dict.fromkeys(map(leader, skeleton.terminals))))


def blocks_of(links: list[Link]) -> list[list[Link]]:
    """The biconnected blocks of the piece that holds the first link."""
    blocks = Blocks([link.u for link in links[:1]], [(link.u, link.v) for link in links])
    parts: dict[int, list[Link]] = {}
    for link in links:
        if link.u in blocks.members:
            deeper = max(link.u, link.v, key=blocks.depth.__getitem__)
            parts.setdefault(blocks.members[deeper][0], []).append(link)
    return list(parts.values())
