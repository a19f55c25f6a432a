"""A rare failure, split by factoring into branches that are each summed, or bounded and sampled.

It grows the two clusters of clusters.py, and branches on an arc of the rim that is likelier to fail. An arc
that works adds its far end to the cluster. A branch whose clusters are parted has failed for certain.

A branch is left open once its weight times the chance that all its paths are broken is below a threshold.
That product bounds what it can add. A sample of it breaks each of those paths, draws the other arcs freely,
and looks whether the network has failed (Fishman, 1986). So no branch is dropped, and no sample has a weight.

Where every sink must be reached, it sums the chance that each is the first that is not. The earlier sinks
then count as sources, and a failure counts only if the sample does reach them.
"""

from typing import Any

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.math import exp, log
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.kernels.bits import scramble
from cython.cimports.streamcut.sample.kernels.clusters import (
    FAILED,
    FED,
    FEEDING,
    FREE,
    IN,
    OUT,
    UNDECIDED,
    WORKING,
    Clusters,
)

CERTAIN = cython.declare(cython.double, 1e4)  # the strength of an arc that never fails
GOLDEN = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)
DEEPEST = cython.declare(cython.int, 3000)  # failures, after which a branch is left open
NEGLIGIBLE = cython.declare(cython.double, 0.02)  # a bound of this share of the spacing needs no more paths

Branch = cython.struct(
    weight=cython.double,
    first=cython.int[3],  # by queue
    end=cython.int[3],
    rim=cython.double[2],  # by cluster, the strength of its undecided arcs
    count=cython.int[2],  # and their number
    joined=cython.int,  # vertices, in the trail
    feeding=cython.int,  # those of the sink's cluster
)
# Branches whose bounds are laid end to end. Each stretch of the spacing gets one sample, at a random point.
Stratum = cython.struct(
    bound=cython.double,
    next_point=cython.double,
    samples=cython.longlong,
    failures=cython.longlong,
)


@cython.final
@cython.cclass
class Branches(Clusters):
    """One thread at a time may use it."""

    sampling_work = cython.declare(cython.longlong, visibility="readonly")  # a part of `work`
    strengths: cython.p_double  # by arc, -log q
    sources: cython.p_int
    source_count: cython.int
    sinks: cython.p_int
    sink_count: cython.int
    needs_all: cython.bint
    earlier_sinks: cython.int
    trail: cython.p_int  # the vertices of the clusters, as they joined
    worked: cython.p_int  # and the arc by which each did
    queues: cython.p_int[3]
    random: cython.ulonglong
    draws: cython.p_longlong  # by arc: the number of the last sample that drew it, negative if it failed
    sample: cython.longlong
    threshold: cython.double
    spacing: cython.double
    certain: cython.double
    parted: Stratum  # which have failed, if they reach the earlier sinks
    open: Stratum
    next_look: cython.longlong
    budget: object

    def __init__(
        self, size: cython.int, arcs: list, sources: list, sinks: list, needs_all: bool, budget: Any
    ) -> None:
        Clusters.__init__(self, size, arcs)
        self.strengths = cython.cast(cython.p_double, self.zeros(8 * self.arc_count))
        for arc in range(self.arc_count):
            self.strengths[arc] = -log(self.q[arc]) if self.q[arc] else CERTAIN
        self.sources = cython.cast(cython.p_int, self.copy("i", sources))
        self.source_count = len(sources)
        self.sinks = cython.cast(cython.p_int, self.copy("i", sinks))
        self.sink_count = len(sinks)
        self.needs_all = needs_all
        self.trail = self.ints(size)
        self.worked = self.ints(size)
        for queue in range(3):
            self.queues[queue] = self.ints(self.arc_count)
        self.draws = self.longs(self.arc_count)
        self.budget = budget

    def run(self, seed: cython.ulonglong, threshold: cython.double, spacing: cython.double) -> tuple:
        """The chance that is certain, and each stratum's bound and failures. A spacing of 0 takes no samples.

        BudgetError if the time is up, after which it is of no more use.
        """
        self.random = scramble(seed)
        self.threshold = threshold
        self.spacing = spacing
        self.certain = 0
        self.parted = Stratum(0, spacing * self._uniform(), 0, 0)
        self.open = Stratum(0, spacing * self._uniform(), 0, 0)
        self.work = 0
        self.sampling_work = 0
        self.next_look = 0
        with cython.nogil:
            self._follow_each_sink()
        return self.certain, [
            (self.parted.bound, self.parted.failures),
            (self.open.bound, self.open.failures),
        ]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _follow_each_sink(self) -> cython.int:
        root = cython.declare(Branch)
        branch = cython.declare(Branch)
        memset(cython.address(root), 0, cython.sizeof(Branch))
        root.weight = 1
        self.earlier_sinks = 0
        for vertex in range(self.size):
            self.sides[vertex] = FREE
        for index in range(self.source_count):
            self._join(cython.address(root), self.sources[index], FED)
        if not self.needs_all:
            for index in range(self.sink_count):
                self._join(cython.address(root), self.sinks[index], FEEDING)
            return self._follow(cython.address(root), 0)
        for index in range(self.sink_count):
            self.earlier_sinks = index
            branch = root
            self._join(cython.address(branch), self.sinks[index], FEEDING)
            self._follow(cython.address(branch), 0)
            self.sides[self.sinks[index]] = FREE
            self._join(cython.address(root), self.sinks[index], FED)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _join(self, branch: cython.pointer[Branch], vertex: cython.int, side: cython.int) -> cython.void:
        """The rim of the sources' cluster is its arcs out, and that of the sink's its arcs in."""
        self.sides[vertex] = side
        self.trail[branch.joined] = vertex
        branch.joined += 1
        if side == FEEDING:
            self.feeding[branch.feeding] = vertex
            branch.feeding += 1
        for at in range(self.first[1 - side][vertex], self.first[1 - side][vertex + 1]):
            arc = self.arcs[1 - side][at]
            if self.states[arc] != FAILED and self.sides[self.ends[side][arc]] == side:
                branch.rim[side] -= self.strengths[arc]
                branch.count[side] -= 1
        for at in range(self.first[side][vertex], self.first[side][vertex + 1]):
            arc = self.arcs[side][at]
            other = self.sides[self.ends[1 - side][arc]]
            if self.states[arc] == UNDECIDED and other != side:
                queue = side if other == FREE else FREE
                self.queues[queue][branch.end[queue]] = arc
                branch.end[queue] += 1
                branch.rim[side] += self.strengths[arc]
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
        while not self._ends(branch, depth):
            arc = self._next_arc(branch)
            if self.q[arc]:
                failing = branch[0]
                failing.weight *= self.q[arc]
                for side in range(2):
                    if self.sides[self.ends[side][arc]] == side:
                        failing.rim[side] -= self.strengths[arc]
                        failing.count[side] -= 1
                self.states[arc] = FAILED
                self._follow(cython.address(failing), depth + 1)
                self.states[arc] = UNDECIDED
            side = FED if self.sides[self.ends[0][arc]] == FED else FEEDING
            far_end = self.ends[1 - side][arc]
            if self.sides[far_end] != FREE:  # the arc joins the clusters
                break
            branch.weight *= self.p[arc]
            self._join(branch, far_end, side)
            self.states[arc] = WORKING
            self.worked[branch.joined - 1] = arc
        for index in range(joined, branch.joined):
            self.sides[self.trail[index]] = FREE
            self.states[self.worked[index]] = UNDECIDED
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _next_arc(self, branch: cython.pointer[Branch]) -> cython.int:
        """One between the clusters, or else the oldest of the weaker rim."""
        while True:
            queue: cython.int = FREE
            if branch.first[FREE] == branch.end[FREE]:
                queue = FEEDING if branch.rim[FEEDING] <= branch.rim[FED] else FED
            arc = self.queues[queue][branch.first[queue]]
            branch.first[queue] += 1
            is_on_a_rim: cython.bint = self.sides[self.ends[0][arc]] != self.sides[self.ends[1][arc]]
            if is_on_a_rim and self.states[arc] == UNDECIDED:
                return arc

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _ends(self, branch: cython.pointer[Branch], depth: cython.int) -> cython.int:
        """Whether it is parted or left open, and so has been counted."""
        self._look_up()
        self.work += 12
        self.path_count = 0
        bound = branch.weight
        if branch.count[FED] and branch.count[FEEDING]:
            weaker: cython.int = FEEDING if branch.rim[FEEDING] <= branch.rim[FED] else FED
            if branch.weight * exp(-branch.rim[weaker]) >= self.threshold and depth < DEEPEST:
                return False  # that rim alone is likely enough
            most_paths = branch.count[weaker] if branch.rim[weaker] < CERTAIN else self.arc_count
            enough = NEGLIGIBLE * min(self.spacing, self.threshold) / branch.weight
            bound *= self.all_paths_broken(branch.feeding, most_paths, enough)
        if self.path_count:
            if bound >= self.threshold and depth < DEEPEST:
                return False
            self._add(cython.address(self.open), bound, branch.feeding)
        elif self.earlier_sinks:
            self._add(cython.address(self.parted), bound, branch.feeding)
        else:
            self.certain += bound
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _look_up(self) -> cython.int:
        """For Ctrl-C and the time limit, every few milliseconds."""
        if self.work > self.next_look:
            self.next_look = self.work + (1 << 21)
            with cython.gil:
                PyErr_CheckSignals()
                self.budget.check()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _add(self, stratum: cython.pointer[Stratum], bound: cython.double, feeding: cython.int) -> cython.int:
        work = self.work
        stratum.bound += bound
        while self.spacing and stratum.next_point <= stratum.bound:
            self._look_up()
            self.sample += 1
            self._break_each_path()
            if not self._reaches_the_sink(feeding) and self._reaches_the_earlier_sinks():
                stratum.failures += 1
            stratum.samples += 1
            stratum.next_point = self.spacing * (stratum.samples + self._uniform())
        self.sampling_work += self.work - work
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _break_each_path(self) -> cython.void:
        """Draw the first arc that fails on each. Those before it work."""
        at: cython.int = 0
        for path in range(self.path_count):
            last = self.path_ends[path] - 1
            point = self._uniform() * self.path_chances[path]
            works: cython.double = 1
            while at < last and point > works * self.q[self.path_arcs[at]]:
                arc = self.path_arcs[at]
                point -= works * self.q[arc]
                works *= self.p[arc]
                self.draws[arc] = self.sample
                at += 1
            self.draws[self.path_arcs[at]] = -self.sample
            at = last + 1
        self.work += 8 + at

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _works(self, arc: cython.int) -> cython.bint:
        """In this sample."""
        if self.states[arc] != UNDECIDED:
            return self.states[arc] == WORKING
        if self.draws[arc] != self.sample and self.draws[arc] != -self.sample:
            self.draws[arc] = self.sample if self._uniform() > self.q[arc] else -self.sample
        return self.draws[arc] > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _reaches_the_sink(self, feeding: cython.int) -> cython.bint:
        return self._search(self.feeding, feeding, IN, FED)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _reaches_the_earlier_sinks(self) -> cython.bint:
        if self.earlier_sinks:
            self._search(self.sources, self.source_count, OUT, -1)
        for index in range(self.earlier_sinks):
            if self.seen[self.sinks[index]] != self.clock:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _search(
        self, starts: cython.p_int, count: cython.int, way: cython.int, wanted: cython.int
    ) -> cython.bint:
        """Over the arcs that work in this sample, until it meets the wanted cluster."""
        self.clock += 1
        for index in range(count):
            self.found[index] = starts[index]
            self.seen[starts[index]] = self.clock
        done: cython.int = 0
        while done < count:
            vertex = self.found[done]
            done += 1
            self.work += 2 + self.first[way][vertex + 1] - self.first[way][vertex]
            for at in range(self.first[way][vertex], self.first[way][vertex + 1]):
                arc = self.arcs[way][at]
                other = self.ends[1 - way][arc]
                if self.seen[other] != self.clock and self._works(arc):
                    if self.sides[other] == wanted:
                        return True
                    self.seen[other] = self.clock
                    self.found[count] = other
                    count += 1
        return False

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _uniform(self) -> cython.double:
        """Above 0, and at most 1."""
        self.random += GOLDEN
        return ((scramble(self.random) >> 11) + 1) * 1.1102230246251565e-16
