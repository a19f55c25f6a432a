"""The two searches from which minors are made: the shortest way round a cut, and the sides of many cuts.

Both are breadth-first searches. They only choose a minor, and any minor is a bound, so no result rests on
them.
"""

from array import array

import cython
from cython.cimports.streamcut.kernels.bits import scramble
from cython.cimports.streamcut.kernels.graph import Graph
from cython.cimports.streamcut.kernels.memory import Arena

UNSEEN = cython.declare(cython.int, -2)


@cython.final
@cython.cclass
class Bypasses(Arena):
    """Keeps a set of arcs, and adds to it."""

    graph: Graph
    sources: list
    sinks_needed: cython.int
    is_sink: cython.p_int
    kept: cython.p_int
    came_by: cython.p_int  # by node, an arc
    came_from: cython.p_int
    found: cython.p_int
    waiting: cython.p_int  # (node, arc, from) for each step that would take a new arc

    def __init__(self, graph: Graph, sources: list, sinks: list, needs_all: bool) -> None:
        self.graph, self.sources = graph, sources
        self.sinks_needed = len(sinks) if needs_all else 1
        self.is_sink, self.kept = self.ints(graph.node_count), self.ints(graph.arc_count)
        self.came_by, self.came_from = self.ints(graph.node_count), self.ints(graph.node_count)
        self.found = self.ints(graph.node_count)
        self.waiting = self.ints(6 * graph.arc_count + 3 * len(sources))
        for node in range(graph.node_count):
            self.came_by[node] = UNSEEN
        for sink in sinks:
            self.is_sink[sink] = True

    def bypass(self, cut: list) -> list | None:
        """Keep the fewest new arcs that mend the network without the cut, and give them. None if none do."""
        packed: bytes = array("i", cut).tobytes()
        components = cython.cast(cython.p_int, cython.cast(cython.p_char, packed))
        self.graph.fail(components, len(cut), 1)
        count = self._search()
        self.graph.fail(components, len(cut), -1)
        added = []
        sinks: cython.int = 0
        for index in range(count):
            sinks += self.is_sink[self.found[index]]
        for index in range(count if sinks >= self.sinks_needed else 0):
            node = self.found[index]
            while self.is_sink[self.found[index]] and self.came_by[node] >= 0:
                if not self.kept[self.came_by[node]]:
                    self.kept[self.came_by[node]] = True
                    added.append(self.came_by[node])
                self.came_by[node] = -1
                node = self.came_from[node]
        for index in range(count):
            self.came_by[self.found[index]] = UNSEEN
        return added if sinks >= self.sinks_needed else None

    @cython.cfunc
    def _search(self) -> cython.int:
        """Breadth first by new arcs, with all that the kept arcs reach taken at no cost."""
        graph = self.graph
        count: cython.int = 0
        sinks: cython.int = 0
        head, tail = self.waiting, self.waiting
        for source in self.sources:
            tail[0], tail[1], tail[2] = source, -1, -1
            tail += 3
        while head < tail and sinks < self.sinks_needed:
            done = count
            if self.came_by[head[0]] == UNSEEN and not graph.barred[head[0]]:
                self.came_by[head[0]], self.came_from[head[0]] = head[1], head[2]
                self.found[count] = head[0]
                count += 1
            head += 3
            while done < count:
                node = self.found[done]
                done += 1
                sinks += self.is_sink[node]
                if sinks == self.sinks_needed and self.is_sink[node]:
                    self._unsee(done, count)
                    return done
                for at in range(graph.first[0][node], graph.first[0][node + 1]):
                    other, arc = graph.steps[0][at].node, graph.steps[0][at].arc
                    if self.came_by[other] != UNSEEN or graph.barred[other] or graph.down[arc]:
                        continue
                    if self.kept[arc]:
                        self.came_by[other], self.came_from[other] = arc, node
                        self.found[count] = other
                        count += 1
                    else:
                        tail[0], tail[1], tail[2] = other, arc, node
                        tail += 3
        return count

    @cython.cfunc
    @cython.exceptval(check=False)
    def _unsee(self, first: cython.int, count: cython.int) -> cython.void:
        for index in range(first, count):
            self.came_by[self.found[index]] = UNSEEN


@cython.final
@cython.cclass
class Signatures(Arena):
    """Nodes that no cut so far has parted have the same signature. A chance match only loosens a bound."""

    graph: Graph
    sources: cython.p_int
    source_count: cython.int
    cuts: cython.ulonglong
    signatures: cython.p_ulonglong

    def __init__(self, graph: Graph, sources: list) -> None:
        self.graph, self.source_count = graph, len(sources)
        self.sources = cython.cast(cython.p_int, self.copy("i", sources))
        self.signatures = self.words(graph.node_count)

    def add(self, cut: list) -> None:
        packed: bytes = array("i", cut).tobytes()
        components = cython.cast(cython.p_int, cython.cast(cython.p_char, packed))
        self.cuts += 1
        self.graph.fail(components, len(cut), 1)
        count = self.graph.flood(self.sources, self.source_count, False)
        self.graph.forget(count)
        self.graph.fail(components, len(cut), -1)
        mark = scramble(self.cuts)
        for index in range(count):
            self.signatures[self.graph.found[index]] ^= mark

    def by_node(self) -> list:
        return [self.signatures[node] for node in range(self.graph.node_count)]
