"""The part of a network that bears on its terminals, with every model brought to one shape."""

from typing import NamedTuple

import attrs

from streamcut.base.budget import Budget
from streamcut.model.components import Components
from streamcut.model.problem import Problem
from streamcut.pose.blocks import ROOT, Blocks

PERFECT = -1  # in place of a component: it never fails


class Link(NamedTuple):
    u: int
    v: int
    one_way: bool
    element: int  # a component, a combination of them (see reduce.py), or PERFECT
    shared: tuple[int, ...] = ()  # the groups that take it down too


@attrs.define
class Skeleton:
    """It works when the first terminal reaches all the others."""

    links: list[Link]
    failing: dict[int, int]  # the element of each node that can fail
    terminals: list[int]
    sources: tuple[int, ...] = ()  # which the first terminal stands for, or is

    @property
    def directed(self) -> bool:
        return any(link.one_way for link in self.links)

    def take_failing_terminals(self) -> list[int]:
        """Each is a cut by itself, and in no other. Gives their elements, and lets them work from now on."""
        return [self.failing.pop(node) for node in self.terminals if node in self.failing]


def links_of(problem: Problem, budget: Budget) -> list[Link]:
    shared = problem.components.shared
    fallible = set(problem.components.failing)
    return [
        Link(u, v, arc.directed, number if number in fallible else PERFECT, shared.get(number, ()))
        for number, ((u, v), arc) in budget.paced(
            enumerate(zip(problem.ends, problem.network.arcs, strict=True))
        )
        if u != v
    ]


def skeleton_of(problem: Problem, budget: Budget) -> Skeleton:
    """For a problem whose network works when nothing fails."""
    links = links_of(problem, budget)
    failing = problem.components.node_components
    terminals = [*problem.sources, *problem.sinks]
    if problem.network.directed:
        links = _usable(problem, links)
    if not problem.criterion.is_symmetric:
        terminals = []
        for hub, ends in enumerate((problem.sources, problem.sinks), len(problem.network.nodes)):
            are_all_needed = problem.criterion.needs_all and terminals  # these are then the sinks
            if are_all_needed or (len(ends) == 1 and ends[0] not in failing):
                terminals += ends
            else:  # any of them will do, so a new node stands for them
                terminals.append(hub)
                links += [Link(hub, end, False, PERFECT) for end in ends]
    links = between_terminals(links, terminals, budget)
    kept = {end for link in links for end in link[:2]}
    return Skeleton(
        links, {node: failing[node] for node in failing if node in kept}, terminals, problem.sources
    )


def with_twins_merged(links: list[Link], components: Components) -> list[Link]:
    """Two opposite one-way links that fail alike become one two-way link, which a sweep takes far quicker.

    A search from the sources tries only one of the two, so each node's chance to be reached stays the same.
    The importance of the two is lost.
    """
    merged: list[Link] = []
    waiting: dict[tuple[object, ...], list[int]] = {}  # places in `merged`
    for link in links:
        if link.one_way:
            element = link.element
            rates = components.frequencies
            alike = link.shared, element == PERFECT or (components.chances[element], rates and rates[element])
            if twins := waiting.get((link.v, link.u, alike)):
                merged[twins.pop()] = link._replace(one_way=False)
                continue
            waiting.setdefault((link.u, link.v, alike), []).append(len(merged))
        merged.append(link)
    return merged


def _usable(problem: Problem, links: list[Link]) -> list[Link]:
    """Drop the links that the sources cannot reach, or that cannot reach a sink."""
    usable = set(problem.reach(problem.sources)).intersection(problem.reach(problem.sinks, backward=True))
    return [link for link in links if link.u in usable and link.v in usable]


def between_terminals(links: list[Link], terminals: list[int], budget: Budget) -> list[Link]:
    """The links on a simple path between two terminals, whatever their direction.

    Those are the links of the blocks that hang on a root which is joined to every terminal.
    """
    blocks = Blocks(terminals, budget.paced((link.u, link.v) for link in links), budget.check)
    kept = {node for node, above in blocks.parent.items() if above == ROOT for node in blocks.members[node]}
    return [link for link in links if link.u in kept and link.v in kept]
