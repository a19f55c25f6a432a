"""Tells of each set in a batch whether it is a minimal cut, a cut with something to spare, or no cut."""

import cython
from cython.cimports.streamcut.kernels.graph import Graph

MINIMAL, LARGER, NO_CUT = range(3)
NEAR = cython.declare(cython.const[cython.int], 1)
FAR = cython.declare(cython.const[cython.int], 2)


@cython.final
@cython.cclass
class Judge:
    """For a network that works if the sources reach one sink or, with `needs_all`, every sink."""

    graph: Graph
    sources: cython.p_int
    sinks: cython.p_int
    source_count: cython.int
    sink_count: cython.int
    needs_all: cython.bint
    is_sink: cython.p_int  # by node
    side: cython.p_int  # by node: NEAR or FAR while a cut is judged, and else 0
    tails: cython.p_int  # by arc
    heads: cython.p_int
    one_way: cython.p_int

    def __init__(
        self, graph: Graph, ends: list, one_way: list, sources: list, sinks: list, needs_all: bool
    ) -> None:
        self.graph = graph
        self.sources = graph.ints(sources)
        self.source_count = len(sources)
        self.sinks = graph.ints(set(sinks))
        self.sink_count = len(set(sinks))
        self.needs_all = needs_all
        self.is_sink = graph.ints(bytes(4 * graph.node_count))
        for sink in sinks:
            self.is_sink[sink] = 1
        self.side = graph.ints(bytes(4 * graph.node_count))
        self.tails = graph.ints([u for u, _ in ends])
        self.heads = graph.ints([v for _, v in ends])
        self.one_way = graph.ints(one_way)

    def verdicts(self, batch: bytes) -> bytes:
        """A byte for each set. Its components must ascend."""
        cut = cython.cast(cython.p_int, cython.cast(cython.p_char, batch))
        end = cut + len(batch) // 4
        verdicts = bytearray()
        while cut < end:
            self.graph.fail(cut + 1, cut[0], 1)
            if self.needs_all or (cut[0] and cut[cut[0]] >= self.graph.arc_count):
                verdict = self._by_repairs(cut + 1, cut[0])
            else:
                verdict = self._by_sides(cut + 1, cut[0])
            self.graph.fail(cut + 1, cut[0], -1)
            verdicts.append(verdict)
            cut += cut[0] + 1
        return bytes(verdicts)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _works(self) -> cython.bint:
        graph = self.graph
        count = graph.flood(self.sources, self.source_count, False)
        reached: cython.int = 0
        for index in range(count):
            reached += self.is_sink[graph.found[index]]
        graph.forget(count)
        return reached == self.sink_count if self.needs_all else reached > 0

    @cython.cfunc
    def _by_repairs(self, failed: cython.p_int, count: cython.int) -> object:
        """A cut is minimal if the repair of any one component mends the network."""
        if self._works():
            return NO_CUT
        for index in range(count):
            self.graph.fail(failed + index, 1, -1)
            is_needed = self._works()
            self.graph.fail(failed + index, 1, 1)
            if not is_needed:
                return LARGER
        return MINIMAL

    @cython.cfunc
    def _by_sides(self, arcs: cython.p_int, count: cython.int) -> object:
        """Two floods settle a set of arcs: each must lead from the source's side to the sink's."""
        verdict = MINIMAL
        self._mark(self.graph.flood(self.sources, self.source_count, False), NEAR)
        for index in range(self.sink_count):
            if self.side[self.sinks[index]] == NEAR:
                verdict = NO_CUT
        if verdict is MINIMAL:
            self._mark(self.graph.flood(self.sinks, self.sink_count, True), FAR)
            for index in range(count):
                if not self._crosses(arcs[index]):
                    verdict = LARGER
        for node in range(self.graph.node_count):
            self.side[node] = 0
        return verdict

    @cython.cfunc
    @cython.exceptval(check=False)
    def _mark(self, count: cython.int, side: cython.int) -> cython.void:
        for index in range(count):
            self.side[self.graph.found[index]] = side
        self.graph.forget(count)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _crosses(self, arc: cython.int) -> cython.bint:
        tail = self.side[self.tails[arc]]
        head = self.side[self.heads[arc]]
        return (tail == NEAR and head == FAR) or (tail == FAR and head == NEAR and not self.one_way[arc])
