"""An unbiased estimate of a rare failure: factoring, with Russian roulette on the light branches.

It grows two clusters: what the sources reach, and what reaches the sink. It branches on an arc of the rim
that is likelier to fail. An arc that works adds its far end to the cluster, and a rim that has all failed is
a failure.

A branch's priority is its weight times the chance of its likeliest cut, which is a minimum cut under the
capacities -log q. One below the threshold is kept with the chance priority / threshold, and weighs so much
more. The last flow and its cut bound the priority, so most branches need no flow of their own.

Where every sink must be reached, it sums the chance that each is the first that is not. The earlier sinks
then count as sources, and a failure counts only if a sample of the undecided arcs does reach them.
"""

from typing import Any

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.math import exp, log
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.kernels.bits import scramble
from cython.cimports.streamcut.kernels.memory import Arena

# What a vertex is. Each is also the number of a queue of arcs: those of a rim, or those between the clusters.
FED = cython.declare(cython.int, 0)
FEEDING = cython.declare(cython.int, 1)
FREE = cython.declare(cython.int, 2)
UNDECIDED = cython.declare(cython.int, 0)
FAILED = cython.declare(cython.int, 1)
WORKING = cython.declare(cython.int, 2)
CERTAIN = cython.declare(cython.double, 1e4)  # the capacity of an arc that never fails
NO_ROOM = cython.declare(cython.double, 1e-3)
FLOWS = cython.declare(cython.int, 64)  # that are kept, one for each depth
GOLDEN = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)
DEEPEST = cython.declare(cython.int, 3000)  # failures, which no branch of a rare failure comes near

Branch = cython.struct(
    weight=cython.double,
    least=cython.double,  # the value of the kept flow, less what has failed of it
    most=cython.double,  # and that of the kept cut
    flow=cython.int,  # which of those kept
    first=cython.int[3],  # by queue
    end=cython.int[3],
    rim=cython.double[2],  # by cluster, the capacity of its undecided arcs
    count=cython.int[2],
    joined=cython.int,  # vertices, in the trail
)


@cython.final
@cython.cclass
class Roulette(Arena):
    """All arcs are one-way and fail independently. One thread at a time may use it."""

    work = cython.declare(cython.longlong, visibility="readonly")
    likeliest = cython.declare(
        cython.double, visibility="readonly"
    )  # the greatest priority of any whole sink
    size: cython.int
    arc_count: cython.int
    ends: cython.p_int[2]  # by arc, its tail and its head
    first: cython.p_int[2]  # by vertex, where its arcs out and its arcs in start
    arcs: cython.p_int[2]
    p: cython.p_double
    q: cython.p_double
    capacities: cython.p_double
    sources: cython.p_int
    source_count: cython.int
    sinks: cython.p_int
    sink_count: cython.int
    sink: cython.int  # the number of the one that is being parted
    sides: cython.p_int  # by vertex
    states: cython.p_int  # by arc
    trail: cython.p_int  # the vertices of the clusters, as they joined
    worked: cython.p_int  # and the arc by which each did
    queues: cython.p_int[3]
    flows: cython.p_double  # by depth and arc
    cuts: cython.p_char  # by depth and vertex: whether it is on the side of the sink
    found: cython.p_int
    came_by: cython.p_int
    seen: cython.p_longlong
    clock: cython.longlong
    random: cython.ulonglong
    threshold: cython.double
    heaviest: cython.double  # the weight that one sample of the undecided arcs may stand for
    total: cython.double
    next_look: cython.longlong
    budget: object

    def __init__(self, size: cython.int, arcs: list, sources: list, sinks: list, budget: Any) -> None:
        """An arc is its tail, its head, p and q."""
        count: cython.int = len(arcs)
        self.size, self.arc_count, self.budget = size, count, budget
        for way in range(2):
            self.ends[way] = cython.cast(cython.p_int, self.copy("i", [arc[way] for arc in arcs]))
            self.first[way], self.arcs[way] = self.ints(size + 2), self.ints(count)
            for arc in range(count):
                self.first[way][self.ends[way][arc] + 2] += 1
            for vertex in range(size):
                self.first[way][vertex + 2] += self.first[way][vertex + 1]
            for arc in range(count):
                self.arcs[way][self.first[way][self.ends[way][arc] + 1]] = arc
                self.first[way][self.ends[way][arc] + 1] += 1
        self.p = cython.cast(cython.p_double, self.copy("d", [arc[2] for arc in arcs]))
        self.q = cython.cast(cython.p_double, self.copy("d", [arc[3] for arc in arcs]))
        self.capacities = cython.cast(cython.p_double, self.zeros(8 * count))
        for arc in range(count):
            self.capacities[arc] = -log(self.q[arc]) if self.q[arc] else CERTAIN
        self.sources, self.source_count = cython.cast(cython.p_int, self.copy("i", sources)), len(sources)
        self.sinks, self.sink_count = cython.cast(cython.p_int, self.copy("i", sinks)), len(sinks)
        self.sides, self.states, self.trail = self.ints(size), self.ints(count), self.ints(size)
        self.worked = self.ints(size)
        for queue in range(3):
            self.queues[queue] = self.ints(count)
        self.flows = cython.cast(
            cython.p_double, self.zeros(8 * FLOWS * cython.cast(cython.Py_ssize_t, count))
        )
        self.cuts = cython.cast(cython.p_char, self.zeros(FLOWS * cython.cast(cython.Py_ssize_t, size)))
        self.found, self.came_by, self.seen = self.ints(size), self.ints(size), self.longs(size)

    def run(self, seed: cython.ulonglong, threshold: cython.double, heaviest: cython.double) -> float:
        """One estimate. BudgetError if the time is up, after which it is of no more use."""
        self.random, self.threshold, self.heaviest, self.total, self.work = (
            scramble(seed),
            threshold,
            heaviest,
            0,
            0,
        )
        self.next_look = 0
        whole = cython.declare(Branch)
        own = cython.declare(Branch)
        memset(cython.address(whole), 0, cython.sizeof(Branch))
        with cython.nogil:
            for vertex in range(self.size):
                self.sides[vertex] = FREE
            for index in range(self.source_count):
                self._join(cython.address(whole), self.sources[index], FED)
            for index in range(self.sink_count):
                self.sink, own = index, whole
                own.weight, own.most = 1, CERTAIN
                self._join(cython.address(own), self.sinks[index], FEEDING)
                self._maximise(cython.address(own), 0, CERTAIN)
                self.likeliest = max(self.likeliest, exp(-own.least))
                self._follow(cython.address(own), 0)
                self.sides[self.sinks[index]] = FREE
                self._join(cython.address(whole), self.sinks[index], FED)
        return self.total

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _join(self, branch: cython.pointer[Branch], vertex: cython.int, side: cython.int) -> cython.void:
        self.sides[vertex], self.trail[branch.joined] = side, vertex
        branch.joined += 1
        if self.cuts[branch.flow * self.size + vertex] != side:
            branch.most = CERTAIN
        for at in range(self.first[1 - side][vertex], self.first[1 - side][vertex + 1]):
            arc = self.arcs[1 - side][at]
            if self.states[arc] != FAILED and self.sides[self.ends[side][arc]] == side:
                branch.rim[side] -= self.capacities[arc]
                branch.count[side] -= 1
        for at in range(self.first[side][vertex], self.first[side][vertex + 1]):
            arc = self.arcs[side][at]
            other = self.sides[self.ends[1 - side][arc]]
            if self.states[arc] == UNDECIDED and other != side:
                queue = side if other == FREE else FREE
                self.queues[queue][branch.end[queue]] = arc
                branch.end[queue] += 1
                branch.rim[side] += self.capacities[arc]
                branch.count[side] += 1
        self.work += 8 + self.first[side][vertex + 1] - self.first[side][vertex]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _follow(self, branch: cython.pointer[Branch], depth: cython.int) -> cython.int:
        """Recurse where an arc fails, and go on where it works."""
        failing = cython.declare(Branch)
        joined = branch.joined
        side: cython.int
        while depth < DEEPEST and self._survives(branch, depth):
            if not (branch.count[FED] and branch.count[FEEDING]):
                self._add(branch.weight)
                break
            arc = self._next_arc(branch)
            tail, head = self.ends[0][arc], self.ends[1][arc]
            if self.q[arc]:
                failing = branch[0]
                failing.weight *= self.q[arc]
                failing.least -= self.flows[branch.flow * cython.cast(cython.size_t, self.arc_count) + arc]
                if self.cuts[branch.flow * self.size + head] > self.cuts[branch.flow * self.size + tail]:
                    failing.most -= self.capacities[arc]
                for side in range(2):
                    if self.sides[self.ends[side][arc]] == side:
                        failing.rim[side] -= self.capacities[arc]
                        failing.count[side] -= 1
                self.states[arc] = FAILED
                self._follow(cython.address(failing), depth + 1)
                self.states[arc] = UNDECIDED
            if self.sides[tail] == FED and self.sides[head] == FEEDING:
                break
            branch.weight *= self.p[arc]
            side = self.sides[tail] != FED
            self._join(branch, self.ends[1 - side][arc], side)
            self.states[arc], self.worked[branch.joined - 1] = WORKING, arc
        for index in range(joined, branch.joined):
            self.sides[self.trail[index]], self.states[self.worked[index]] = FREE, UNDECIDED
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _next_arc(self, branch: cython.pointer[Branch]) -> cython.int:
        """One between the clusters, or else the oldest of the lighter rim."""
        while True:
            queue: cython.int = FEEDING if branch.rim[FEEDING] <= branch.rim[FED] else FED
            queue = FREE if branch.first[FREE] < branch.end[FREE] else queue
            arc = self.queues[queue][branch.first[queue]]
            branch.first[queue] += 1
            if (
                self.states[arc] == UNDECIDED
                and self.sides[self.ends[0][arc]] != self.sides[self.ends[1][arc]]
            ):
                return arc

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _survives(self, branch: cython.pointer[Branch], depth: cython.int) -> cython.int:
        if self.work > self.next_look:
            self.next_look = self.work + (1 << 21)
            with cython.gil:
                PyErr_CheckSignals()
                self.budget.check()
        self.work += 12
        most = min(branch.most, branch.rim[FED], branch.rim[FEEDING])
        if branch.weight * exp(-most) >= self.threshold:
            return True
        # The greatest flow that it can have and still be kept.
        limit = log(branch.weight / (self._uniform() * self.threshold))
        least = max(min(branch.least, most), 0)
        if least <= limit and least < most - NO_ROOM:
            self._maximise(branch, min(depth, FLOWS - 1), limit)
            least = max(least, branch.least)
        if least > limit:
            return False
        branch.weight = max(branch.weight, self.threshold * exp(least))
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _maximise(
        self, branch: cython.pointer[Branch], kept: cython.int, limit: cython.double
    ) -> cython.void:
        """A new flow and its cut, by shortest paths back from the sink's cluster. It stops past the limit."""
        flow, cut = (
            self.flows + kept * cython.cast(cython.size_t, self.arc_count),
            self.cuts + kept * self.size,
        )
        memset(flow, 0, 8 * self.arc_count)
        self.work += self.arc_count // 16
        branch.flow, branch.least, branch.most = kept, 0, CERTAIN
        while branch.least <= limit:
            vertex = self._search(branch, flow)
            if vertex < 0:
                for other in range(self.size):
                    cut[other] = self.seen[other] == self.clock
                branch.most = branch.least
                return
            more, other = CERTAIN, vertex
            while self.sides[other] != FEEDING:
                arc = self.came_by[other]
                more = min(
                    more, self.capacities[arc] - flow[arc] if self.ends[0][arc] == other else flow[arc]
                )
                other ^= self.ends[0][arc] ^ self.ends[1][arc]
            while self.sides[vertex] != FEEDING:
                arc = self.came_by[vertex]
                flow[arc] += more if self.ends[0][arc] == vertex else -more
                vertex ^= self.ends[0][arc] ^ self.ends[1][arc]
            branch.least += more

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _search(self, branch: cython.pointer[Branch], flow: cython.p_double) -> cython.int:
        """Give a vertex of the sources' cluster that has room to the sink's, or -1."""
        self.clock += 1
        count: cython.int = 0
        for index in range(self.source_count + self.sink, branch.joined):
            if self.sides[self.trail[index]] == FEEDING:
                self.found[count], self.seen[self.trail[index]] = self.trail[index], self.clock
                count += 1
        done: cython.int = 0
        while done < count:
            vertex = self.found[done]
            done += 1
            for way in range(1, -1, -1):
                self.work += self.first[way][vertex + 1] - self.first[way][vertex]
                for at in range(self.first[way][vertex], self.first[way][vertex + 1]):
                    arc = self.arcs[way][at]
                    other = self.ends[1 - way][arc]
                    if self.seen[other] != self.clock and self.states[arc] != FAILED:
                        if (self.capacities[arc] - flow[arc] if way else flow[arc]) > NO_ROOM:
                            self.seen[other], self.came_by[other], self.found[count] = self.clock, arc, other
                            count += 1
                            if self.sides[other] == FED:
                                return other
        return -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add(self, weight: cython.double) -> cython.void:
        samples: cython.int = (
            1 + cython.cast(cython.int, min(weight / self.heaviest, 1e6)) if self.sink else 1
        )
        for _ in range(samples):
            self.total += weight / samples if not self.sink or self._reaches_the_earlier_sinks() else 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _reaches_the_earlier_sinks(self) -> cython.bint:
        self.clock += 1
        count: cython.int = self.source_count
        for index in range(count):
            self.found[index], self.seen[self.sources[index]] = self.sources[index], self.clock
        done: cython.int = 0
        while done < count:
            vertex = self.found[done]
            done += 1
            self.work += self.first[0][vertex + 1] - self.first[0][vertex]
            for at in range(self.first[0][vertex], self.first[0][vertex + 1]):
                arc = self.arcs[0][at]
                other = self.ends[1][arc]
                if self.seen[other] != self.clock and self.states[arc] != FAILED:
                    if self.states[arc] == WORKING or self._uniform() > self.q[arc]:
                        self.seen[other], self.found[count] = self.clock, other
                        count += 1
        for index in range(self.sink):
            if self.seen[self.sinks[index]] != self.clock:
                return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _uniform(self) -> cython.double:
        """Above 0, and at most 1."""
        self.random += GOLDEN
        return ((scramble(self.random) >> 11) + 1) * 1.1102230246251565e-16
