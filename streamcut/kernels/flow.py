"""A flow from the sources to the sinks, by shortest augmenting paths (Edmonds and Karp, 1972).

Invariant: no arc carries more than its capacity, and every node but a terminal passes on what it gets.
"""

from typing import Any

import cython
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.kernels.graph import Graph


class Flow:
    """`carried` runs from an arc's tail to its head, and is negative the other way."""

    def __init__(self, graph: Graph, ends: list, one_way: list, sources: tuple, sinks: tuple) -> None:
        """The graph must be its own, with every arc two-way. All capacities start at 0."""
        self.graph = graph
        self.tails, self.heads = graph.ints([u for u, _ in ends]), graph.ints([v for _, v in ends])
        self.one_way = graph.ints(one_way)
        self.capacity = cython.cast(cython.p_longlong, graph.ints(bytes(8 * len(ends))))
        self.carried = cython.cast(cython.p_longlong, graph.ints(bytes(8 * len(ends))))
        self.is_sink = graph.ints(bytes(4 * graph.node_count))
        self.closed = graph.ints(bytes(4 * graph.node_count))
        self.came_by = graph.ints(bytes(4 * graph.node_count))
        for way, nodes in enumerate((sources, sinks)):
            self.ends[way], self.end_count[way] = graph.ints(nodes), len(nodes)
            self.seen[way] = cython.cast(cython.p_longlong, graph.ints(bytes(8 * graph.node_count)))
        for sink in sinks:
            self.is_sink[sink] = True

    def most(self, levels: list, wanted: cython.longlong, afterwards: list) -> int:
        """The greatest flow up to `wanted`, between setting two lists of (component, level).

        It holds the interpreter's lock throughout, so threads may share a Flow for this.
        """
        for component, level in levels:
            self.set(component, level)
        self.clear()
        self.push(wanted)
        for component, level in afterwards:
            self.set(component, level)
        return self.value

    def each(self, batch: bytes, components: Any, units: Any, levels: list, wanted: cython.longlong) -> list:
        """The flow under each cut, given each item's component and level, and each component's levels."""
        cut = cython.cast(cython.p_int, cython.cast(cython.p_char, batch))
        end = cut + len(batch) // 4
        flows = []
        while cut < end:
            for index in range(1, cut[0] + 1):
                self.set(components[cut[index]], units[cut[index]])
            self.clear()
            self.push(wanted)
            flows.append(self.value)
            for index in range(1, cut[0] + 1):
                own: tuple = levels[components[cut[index]]]
                self.set(components[cut[index]], own[len(own) - 1])
            cut += cut[0] + 1
        return flows

    def least_cut(self, source: cython.int, sink: cython.int, endless: cython.longlong) -> list | None:
        """For a flow with one source and one sink, which these replace. None if it would cost `endless`."""
        self.is_sink[self.ends[1][0]] = False
        self.ends[0][0], self.ends[1][0], self.is_sink[sink] = source, sink, True
        self.clear()
        if self.push(endless):
            return None
        cut = []
        for arc in range(self.graph.arc_count):
            leaves = self.reached(self.tails[arc], False)
            if leaves != self.reached(self.heads[arc], False) and (leaves or not self.one_way[arc]):
                cut.append(arc)
        return cut

    def set(self, component: cython.int, level: cython.longlong) -> None:
        """A node carries nothing at level 0, and else any amount."""
        later = component - self.graph.arc_count
        if later < 0:
            self.capacity[component] = level
        else:
            self.closed[self.graph.members[later] - self.graph.arc_count] = level == 0

    def clear(self) -> None:
        memset(self.carried, 0, 8 * self.graph.arc_count)
        self.value = 0

    def push(self, wanted: cython.longlong) -> cython.bint:
        """Raise the flow to `wanted`. If that fails, the last search marks the side nearest the sources."""
        while self.value < wanted:
            sink = self.search(1, False)
            if sink < 0:
                return False
            more, node = wanted - self.value, sink
            while self.came_by[node] >= 0:
                arc = self.came_by[node]
                more = min(more, self._room(arc, self.heads[arc] == node))
                node ^= self.tails[arc] ^ self.heads[arc]
            node = sink
            while self.came_by[node] >= 0:
                arc = self.came_by[node]
                self.carried[arc] += more if self.heads[arc] == node else -more
                node ^= self.tails[arc] ^ self.heads[arc]
            self.value += more
        return True

    def search(self, least: cython.longlong, backward: cython.bint) -> cython.int:
        """Mark what the sources reach, or what reaches the sinks, with this much room. Give a sink, or -1."""
        first, steps = self.graph.first[0], self.graph.steps[0]
        found, seen = self.graph.found, self.seen[backward]
        self.clock += 1
        stamp = self.stamp[backward] = self.clock
        count: cython.int = 0
        for index in range(self.end_count[backward]):
            node = self.ends[backward][index]
            if not self.closed[node]:
                seen[node], self.came_by[node], found[count] = stamp, -1, node
                count += 1
        done: cython.int = 0
        while done < count:
            node = found[done]
            done += 1
            self.work += 4
            for at in range(first[node], first[node + 1]):
                other, arc = steps[at].node, steps[at].arc
                if seen[other] == stamp or self.closed[other]:
                    continue
                if self._room(arc, (self.tails[arc] == node) != backward) >= least:
                    seen[other], self.came_by[other], found[count] = stamp, arc, other
                    count += 1
                    if self.is_sink[other] and not backward:
                        return other
        return -1

    def reached(self, node: cython.int, backward: cython.bint) -> cython.bint:
        return self.seen[backward][node] == self.stamp[backward]

    def _room(self, arc: cython.int, along: cython.bint) -> cython.longlong:
        if along:
            return self.capacity[arc] - self.carried[arc]
        return self.carried[arc] + (0 if self.one_way[arc] else self.capacity[arc])
