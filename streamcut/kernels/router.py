"""The shortest route, and the two that share least and are then shortest (Suurballe, 1974).

A node is an entry and an exit, with an edge between. Each edge has a twin that costs more than any route, so
a flow of two units shares only what it must. The second route is sought by the costs that the first leaves.
"""

from collections.abc import Collection

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.streamcut.kernels.memory import Arena

Entry = cython.struct(cost=cython.double, vertex=cython.int)


@cython.final
@cython.cclass
class Router(Arena):
    size: cython.int  # of vertices: node k has the entry 2k and the exit 2k + 1
    edge_count: cython.int  # edge ^ 1 is the way back, which undoes a unit of flow
    first: cython.p_int  # by vertex, its first edge, or -1
    following: cython.p_int  # by edge, the next from the same vertex
    heads: cython.p_int
    arcs: cython.p_int  # by edge, or -1 within a node
    lengths: cython.p_double
    flows: cython.p_int  # by pair of edges
    is_banned: cython.p_int  # by arc, after a place for -1
    sharing: cython.double  # what a second unit on an edge costs more
    origin: cython.int  # of the tree in `costs` and `came_by`
    costs: cython.p_double
    came_by: cython.p_int
    second_costs: cython.p_double
    second_by: cython.p_int
    heap: cython.pointer[Entry]

    def __init__(self, node_count: cython.int, arc_count: cython.int, ways: list) -> None:
        """A way is its tail, its head, its arc and its length."""
        total = sum([way[3] for way in ways]) or 1.0
        edges = [(2 * node, 2 * node + 1, -1, 0.0) for node in range(node_count)]
        edges += [
            (2 * u + 1, 2 * v, arc, length + 1e-10 * total / len(ways))
            for u, v, arc, length in ways
            if u != v
        ]
        self.size, self.edge_count, self.sharing, self.origin = 2 * node_count, 2 * len(edges), 4 * total, -1
        self.first = cython.cast(cython.p_int, self.copy("i", [-1] * self.size))
        self.following, self.heads, self.arcs = (
            self.ints(self.edge_count),
            self.ints(self.edge_count),
            self.ints(self.edge_count),
        )
        self.lengths = cython.cast(cython.p_double, self.zeros(8 * self.edge_count))
        for edge in range(self.edge_count - 1, -1, -1):
            tail, head, self.arcs[edge], self.lengths[edge] = edges[edge >> 1]
            tail, self.heads[edge] = (head, tail) if edge & 1 else (tail, head)
            self.following[edge], self.first[tail] = self.first[tail], edge
        self.flows, self.is_banned = self.ints(len(edges)), self.ints(arc_count + 1) + 1
        self.costs = cython.cast(cython.p_double, self.zeros(8 * self.size))
        self.second_costs = cython.cast(cython.p_double, self.zeros(8 * self.size))
        self.came_by, self.second_by = self.ints(self.size), self.ints(self.size)
        self.heap = cython.cast(
            cython.pointer[Entry], self.zeros((self.edge_count + 2) * cython.sizeof(Entry))
        )

    def routes(
        self, source: cython.int, sink: cython.int, count: cython.int, banned: Collection[int] = ()
    ) -> list:
        """One or two lists of arcs from the source, or none if the sink cannot be reached."""
        start, end = 2 * source + 1, 2 * sink
        for arc in banned:
            self.is_banned[arc] = True
        if banned or self.origin != start:
            self._search(start, -1, self.costs, self.came_by, cython.NULL)
        self.origin = -1 if banned else start
        found = []
        if self.costs[end] < INFINITY:
            self._send(start, end, self.came_by)
            if count == 2:
                self._search(start, end, self.second_costs, self.second_by, self.costs)
                self._send(start, end, self.second_by)
            for _ in range(count):
                found.append(self._take(start, end))
        for arc in banned:
            self.is_banned[arc] = False
        return found

    @cython.cfunc
    def _send(self, start: cython.int, vertex: cython.int, came_by: cython.p_int) -> cython.void:
        while vertex != start:
            self.flows[came_by[vertex] >> 1] += -1 if came_by[vertex] & 1 else 1
            vertex = self.heads[came_by[vertex] ^ 1]

    @cython.cfunc
    def _take(self, vertex: cython.int, end: cython.int) -> list:
        """Follow one unit of the flow, and remove it."""
        route = []
        while vertex != end:
            edge = self.first[vertex]
            while edge & 1 or not self.flows[edge >> 1]:
                edge = self.following[edge]
            self.flows[edge >> 1] -= 1
            vertex = self.heads[edge]
            if self.arcs[edge] >= 0:
                route.append(self.arcs[edge])
        return route

    @cython.cfunc
    @cython.exceptval(check=False)
    def _search(
        self,
        start: cython.int,
        end: cython.int,
        costs: cython.p_double,
        came_by: cython.p_int,
        potentials: cython.p_double,
    ) -> cython.void:
        """Dijkstra's, with a binary heap."""
        for vertex in range(self.size):
            costs[vertex] = INFINITY
        heap, costs[start] = self.heap, 0
        heap[1] = Entry(0, start)
        count: cython.int = 1
        while count and heap[1].vertex != end:
            top, last = heap[1], heap[count]
            count -= 1
            at: cython.int = 1
            while 2 * at <= count:
                child: cython.int = 2 * at + (2 * at < count and heap[2 * at + 1].cost < heap[2 * at].cost)
                if heap[child].cost >= last.cost:
                    break
                heap[at], at = heap[child], child
            heap[at] = last
            edge = self.first[top.vertex] if top.cost == costs[top.vertex] else -1
            while edge >= 0:
                head, flow = self.heads[edge], self.flows[edge >> 1]
                if (flow or not edge & 1) and not self.is_banned[self.arcs[edge]]:
                    step = -self.lengths[edge] if edge & 1 else self.lengths[edge] + self.sharing * flow
                    if potentials:
                        step = max(step + potentials[top.vertex] - potentials[head], 0.0)
                    if top.cost + step < costs[head]:
                        costs[head], came_by[head] = top.cost + step, edge
                        count += 1
                        at = count
                        while at > 1 and heap[at >> 1].cost > costs[head]:
                            heap[at], at = heap[at >> 1], at >> 1
                        heap[at] = Entry(costs[head], head)
                edge = self.following[edge]
