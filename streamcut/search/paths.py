"""The search for minimal paths."""

from collections.abc import Iterator
from functools import cached_property

import attrs

from streamcut.base.enumerator import START, Position, batches_of
from streamcut.model.network import Arc
from streamcut.model.problem import Problem
from streamcut.search.kernels.limit import Limit
from streamcut.search.kernels.paths import PathWalk
from streamcut.search.search import Search

PERFECT = -1


def travelled(problem: Problem) -> Problem:
    """The problem whose items a path lists, so that it is weighed and written as a cut is.

    Arc i becomes arcs 2i and 2i + 1, one for each way, and each chance to work stands for that to fail.
    """
    own, count = problem.components, problem.arc_count
    arcs = [
        way
        for arc in own.network.arcs
        for way in (arc, Arc(arc.name, arc.v, arc.u, arc.p, arc.q, arc.directed, arc.key))
    ]
    chances = [chance and (chance[1], chance[0]) for chance in own.chances]
    return problem.with_components(
        network=attrs.evolve(own.network, arcs=arcs),
        chances=[*(chance for chance in chances[:count] for _ in range(2)), *chances[count:]],
        rates={},
        ideal=frozenset(2 * arc + way for arc in own.ideal for way in range(2)),
    )


class PathSearch(Search):
    """Its problem comes from `travelled`."""

    @cached_property
    def _graph(self) -> tuple[list[list[tuple[int, int]]], list[int]]:
        components = self.problem.components
        forward: list[list[tuple[int, int]]] = [[] for _ in components.network.nodes]
        fallible = set(components.failing)
        for item, ((u, v), arc) in enumerate(zip(components.ends, components.network.arcs, strict=True)):
            if not (arc.directed and item % 2):
                forward[u].append((v, item if item in fallible else PERFECT))
        forward.append([(source, PERFECT) for source in self.problem.sources])
        return forward, [components.node_components.get(node, PERFECT) for node in range(len(forward))]

    def walk(self, **replaced: Limit) -> PathWalk:
        return PathWalk(*self._graph, self.problem.sinks, self.limits(replaced))

    def batches(self, start: Position, stop: Position | None) -> Iterator[tuple[bytes, Position]]:
        return ((batch, START) for batch in batches_of(self.walk()))  # type: ignore[arg-type]
