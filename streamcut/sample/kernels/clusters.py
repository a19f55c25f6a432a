"""A network in which some arcs are decided, and a bound on the chance that it fails.

The sources reach one cluster of vertices, and another reaches the sink. The network fails only if every path
between the two is broken. Paths that share no arc break independently, so the product of their chances is a
bound. They are the units of a maximum flow, sent along short ways first (Dinic, 1970).
"""

import cython
from cython.cimports.streamcut.kernels.memory import Arena

DEAD_END = cython.declare(cython.int, -1)


class Clusters(Arena):
    """All arcs are one-way and fail independently."""

    def __init__(self, size: cython.int, arcs: list) -> None:
        """An arc is its tail, its head, p and q."""
        count: cython.int = len(arcs)
        self.size = size
        self.arc_count = count
        for way in range(2):
            ends = [arc[way] for arc in arcs]
            self.ends[way] = cython.cast(cython.p_int, self.copy("i", ends))
            self.arcs[way] = cython.cast(
                cython.p_int, self.copy("i", sorted(range(count), key=ends.__getitem__))
            )
            self.first[way] = self.ints(size + 1)
            for arc in range(count):
                self.first[way][self.ends[way][arc] + 1] += 1
            for vertex in range(size):
                self.first[way][vertex + 1] += self.first[way][vertex]
        self.p = cython.cast(cython.p_double, self.copy("d", [arc[2] for arc in arcs]))
        self.q = cython.cast(cython.p_double, self.copy("d", [arc[3] for arc in arcs]))
        self.sides = self.ints(size)
        self.states = self.ints(count)
        self.feeding = self.ints(size)
        self.found = self.ints(size)
        self.seen = self.longs(size)
        self.flows = self.ints(count)
        self.untraced = self.ints(count)
        self.used = self.ints(count)
        self.is_used = self.longs(count)
        self.levels = self.ints(size)
        self.entries = self.ints(count)
        self.stack = self.ints(size)
        self.starts = self.ints(count)
        self.path_arcs = self.ints(count)
        self.path_ends = self.ints(count)
        self.path_chances = cython.cast(cython.p_double, self.zeros(8 * count))

    def all_paths_broken(
        self, feeding_count: cython.int, most_paths: cython.int, enough: cython.double
    ) -> cython.double:
        """Find the paths, and give the chance. It seeks no more of them once that is below `enough`.

        It finds none only if the clusters are parted.
        """
        for index in range(self.used_count):
            self.flows[self.used[index]] = 0
            self.untraced[self.used[index]] = 0
        self.used_count = 0
        self.path_count = 0
        self.packing += 1
        chance: cython.double = 1
        while self.path_count < most_paths:
            entry_count = self._find_entries(feeding_count, most_paths - self.path_count)
            if not entry_count:
                break
            for index in range(entry_count):
                if self.path_count < most_paths and self._send_through(self.entries[index]):
                    self.starts[self.path_count] = self.entries[index]
                    self.path_count += 1
            chance = self._trace_paths()
            if chance <= enough:
                break
        return chance

    def _find_entries(self, feeding_count: cython.int, wanted: cython.int) -> cython.int:
        """Search back from the sink's cluster, over arcs with room, to those out of the sources' cluster."""
        self.clock += 1
        for index in range(feeding_count):
            vertex = self.feeding[index]
            self.found[index] = vertex
            self.seen[vertex] = self.clock
            self.levels[vertex] = 0
        count: cython.int = feeding_count
        done: cython.int = 0
        entry_count: cython.int = 0
        while done < count and entry_count < wanted:
            vertex = self.found[done]
            done += 1
            for way in range(2):  # against an arc that comes in, or along one whose flow can be taken back
                self.work += self.first[way][vertex + 1] - self.first[way][vertex]
                for at in range(self.first[way][vertex], self.first[way][vertex + 1]):
                    arc = self.arcs[way][at]
                    other = self.ends[1 - way][arc]
                    if self.seen[other] == self.clock or not self._has_room(arc, 1 - way):
                        continue
                    if self.sides[other] == FED:
                        self.entries[entry_count] = arc
                        entry_count += 1
                    else:
                        self.seen[other] = self.clock
                        self.levels[other] = self.levels[vertex] + 1
                        self.found[count] = other
                        count += 1
        return entry_count

    def _has_room(self, arc: cython.int, way: cython.int) -> cython.bint:
        """Paths may share an arc that never fails."""
        if way == IN:
            return self.flows[arc] > 0
        return self.states[arc] != FAILED and (self.flows[arc] == 0 or self.q[arc] == 0)

    def _send_through(self, entry: cython.int) -> cython.bint:
        """One unit from this arc down the levels, if the units before it have left a way."""
        depth: cython.int = 0
        self.stack[0] = entry
        vertex = self.ends[1][entry]
        if self.levels[vertex] == DEAD_END:
            return False
        while self.levels[vertex]:
            arc = self._step_down(vertex)
            if arc >= 0:
                depth += 1
                self.stack[depth] = arc
            else:
                self.levels[vertex] = DEAD_END
                if not depth:
                    return False
                arc = self.stack[depth]
                depth -= 1
            vertex ^= self.ends[0][arc] ^ self.ends[1][arc]  # to its other end
        vertex = self.ends[0][entry]
        for index in range(depth + 1):
            arc = self.stack[index]
            self._add_flow(arc, 1 if self.ends[0][arc] == vertex else -1)
            vertex ^= self.ends[0][arc] ^ self.ends[1][arc]
        return True

    def _step_down(self, vertex: cython.int) -> cython.int:
        """An arc with room to the next level, or -1."""
        for way in range(2):
            for at in range(self.first[way][vertex], self.first[way][vertex + 1]):
                self.work += 1
                arc = self.arcs[way][at]
                other = self.ends[1 - way][arc]
                if self.seen[other] == self.clock and self.levels[other] == self.levels[vertex] - 1:
                    if self._has_room(arc, way):
                        return arc
        return -1

    def _add_flow(self, arc: cython.int, amount: cython.int) -> cython.void:
        self.flows[arc] += amount
        if self.is_used[arc] != self.packing:
            self.is_used[arc] = self.packing
            self.used[self.used_count] = arc
            self.used_count += 1

    def _trace_paths(self) -> cython.double:
        """Split the flow into its paths, and give the chance that all are broken."""
        for index in range(self.used_count):
            self.untraced[self.used[index]] = self.flows[self.used[index]]
        self.work += 4 * self.used_count
        all_broken: cython.double = 1
        count: cython.int = 0
        for path in range(self.path_count):
            works: cython.double = 1
            broken: cython.double = 0
            arc = self.starts[path]
            while arc >= 0:
                self.untraced[arc] -= 1
                if self.q[arc]:
                    broken += works * self.q[arc]
                    works *= self.p[arc]
                    self.path_arcs[count] = arc
                    count += 1
                arc = self._untraced_from(self.ends[1][arc])
            self.path_ends[path] = count
            self.path_chances[path] = broken
            all_broken *= broken
        return all_broken

    def _untraced_from(self, vertex: cython.int) -> cython.int:
        """An arc whose flow no path has yet, or -1 in the sink's cluster."""
        if self.sides[vertex] == FEEDING:
            return -1
        at = self.first[OUT][vertex]
        while not self.untraced[self.arcs[OUT][at]]:
            at += 1
        return self.arcs[OUT][at]
