"""Finds the nodes on each side of a cut.

Two floods find them for any set of failed components. A minimal cut of two-way arcs needs none: each of
its arcs has one end on either side, so a node is beyond it just if its path in a spanning forest crosses
the cut an odd number of times.
"""

from collections.abc import Collection, Sequence

import cython
from cython.cimports.streamcut.kernels.graph import Graph

SIDES = ("source_side", "sink_side", "unsupplied")
# Where a node is. A side is a set of these, as bits.
NEAR = cython.declare(cython.int, 0)
BEYOND = cython.declare(cython.int, 1)
NOWHERE = cython.declare(cython.int, 2)
PLACES = dict(zip(SIDES, (1 << NEAR, 1 << BEYOND, 1 << BEYOND | 1 << NOWHERE), strict=True))


class CutSides:
    """With no terminals, the first node that a cut spares is the source, and every other a sink."""

    def __init__(
        self, graph: Graph, sources: Sequence[int], sinks: Sequence[int], down: Sequence[int], two_way: bool
    ) -> None:
        self.down, self.down_count = graph.ints(down), len(down)
        self.graph = graph
        self.has_terminals = bool(sources)
        self.source_count, self.sink_count = len(sources), len(sinks)
        everyone = range(graph.node_count + 1)
        self.sources, self.sinks = graph.ints(sources or [0]), graph.ints(sinks or everyone)
        self.by_flood, self.listed = graph.ints(everyone), graph.ints(everyone)
        if two_way and sources:
            self._grow_forest()

    def nodes(self, failed: Collection[int], side: str, *, minimal: cython.bint) -> list:
        """One of SIDES, ascending. `minimal` promises a minimal cut, with its arcs first."""
        numbers = tuple(failed)
        room = bytearray(4 * len(numbers))
        components = cython.cast(cython.p_int, cython.cast(cython.p_char, room))
        for index in range(len(numbers)):
            components[index] = numbers[index]
        places: cython.int = PLACES[side]
        nodes = []  # made first: a collection could let another thread in
        where = self._locate(components, len(numbers), places, minimal)
        for index in range(self._list(where, places, self.listed)):
            nodes.append(self.listed[index])
        return nodes

    def side_of(self, cut: cython.p_int, count: cython.int, places: cython.int) -> cython.int:
        """Of a minimal cut. Gives the number of its nodes, which are in `listed` until the next call."""
        return self._list(self._locate(cut, count, places, True), places, self.listed)

    def of_batch(self, batch: bytes, side: str, *, minimal: cython.bint) -> bytes:
        """A batch that holds, for each cut, the nodes of one of SIDES, ascending."""
        places: cython.int = PLACES[side]
        room: cython.Py_ssize_t = 4 * (self.graph.node_count + 2)
        cut = _integers(batch)
        end = cut + len(batch) // 4
        lists = bytearray()
        used: cython.Py_ssize_t = 0
        while cut < end:
            if len(lists) < 4 * used + room:
                lists += bytes(len(lists) + 2 * len(batch) + room)
            into = cython.cast(cython.p_int, cython.cast(cython.p_char, lists)) + used
            into[0] = self._list(self._locate(cut + 1, cut[0], places, minimal), places, into + 1)
            used += into[0] + 1
            cut += cut[0] + 1
        return cython.cast(cython.p_char, lists)[: 4 * used]

    def _grow_forest(self) -> None:
        """The nodes outside it stay where they are with nothing failed."""
        graph = self.graph
        self._flood(cython.NULL, 0, 1 << BEYOND)
        self.by_forest = graph.ints([self.by_flood[node] for node in range(graph.node_count)])
        self.forest = cython.cast(cython.pointer[Twig], graph.ints(range(3 * graph.node_count)))
        count = graph.flood(self.sources, self.source_count, False)
        for index in range(self.source_count):
            graph.barred[self.sources[index]] = 0
        for index in range(count):
            parent = graph.found[index]
            for at in range(graph.first[0][parent], graph.first[0][parent + 1]):
                step = graph.steps[0][at]
                if graph.barred[step.node]:
                    graph.barred[step.node] = 0
                    self.forest[self.twig_count] = Twig(step.node, parent, step.arc)
                    self.twig_count += 1

    def _locate(
        self, failed: cython.p_int, count: cython.int, places: cython.int, minimal: cython.bint
    ) -> cython.p_int:
        if not (minimal and self.twig_count and count and failed[count - 1] < self.graph.arc_count):
            self._flood(failed, count, places)
            return self.by_flood
        down, where = self.graph.down, self.by_forest
        for index in range(count):
            down[failed[index]] = 1
        for twig in self.forest[: self.twig_count]:
            where[twig.node] = where[twig.parent] ^ down[twig.arc]
        for index in range(count):
            down[failed[index]] = 0
        return where

    def _flood(self, failed: cython.p_int, count: cython.int, places: cython.int) -> None:
        """It tells BEYOND from NOWHERE only if `places` does."""
        graph, where = self.graph, self.by_flood
        graph.fail(failed, count, 1)
        if not self.has_terminals:
            self.sources[0] = 0
            while self.sources[0] < graph.node_count - 1 and graph.barred[self.sources[0]]:
                self.sources[0] += 1
            self.source_count, self.sink_count = 1, graph.node_count
        for node in range(graph.node_count):
            where[node] = NOWHERE
        self._mark(graph.flood(self.sources, self.source_count, False), NEAR)
        if places == 1 << BEYOND:
            parted: cython.int = 0
            for index in range(self.sink_count):
                self.listed[parted] = self.sinks[index]
                parted += where[self.sinks[index]] != NEAR
            self._mark(graph.flood(self.listed, parted, True), BEYOND)
        for index in range(self.down_count):
            where[self.down[index]] = NOWHERE
        graph.fail(failed, count, -1)

    def _mark(self, count: cython.int, place: cython.int) -> None:
        for index in range(count):
            self.by_flood[self.graph.found[index]] = place
        self.graph.forget(count)

    def _list(self, where: cython.p_int, places: cython.int, into: cython.p_int) -> cython.int:
        """Write the nodes that are in these places, and give their number. It may write one more."""
        count: cython.int = 0
        for node in range(self.graph.node_count):
            into[count] = node
            count += places >> where[node] & 1
        return count


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _integers(packed: bytes) -> cython.p_int:
    return cython.cast(cython.p_int, cython.cast(cython.p_char, packed))
