"""Short paths round failures, and the chance that none is left.

Take a short path that survives. Either all of it works, or some component on it is the first to fail: branch
on which. The branches are disjoint, so their chances add up. One that is too unlikely is dropped, and its
chance is counted as unknown.

An element is an arc or, after the arcs, a node. It is down if any of its takers has failed.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.streamcut.kernels.memory import Arena, Buffer

Way = cython.struct(tail=cython.int, head=cython.int, arc=cython.int, length=cython.double)
Label = cython.struct(
    node=cython.int, arc=cython.int, before=cython.int, hops=cython.int, length=cython.double
)
OPEN = cython.declare(cython.int, 0)
FAILED = cython.declare(cython.int, 1)
WORKS = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class Detours(Arena):
    node_count: cython.int
    arc_count: cython.int
    ways: cython.pointer[Way]  # by their tails
    first: cython.p_int  # by node, its first way
    first_taker: cython.p_int  # by element
    takers: cython.p_int
    state: cython.p_int  # by component: OPEN, FAILED or WORKS
    listed: cython.p_longlong  # by component, the step at which a path last listed it
    component_count: cython.int
    sources: list
    is_sink: cython.p_int
    most_hops: cython.int
    most_length: cython.double
    hops_left: cython.p_int  # by node, the fewest to a sink with nothing failed
    length_left: cython.p_double
    nearest: cython.p_double  # by node, its shortest label so far
    labels: Buffer
    branches: Buffer  # a stack of the open components on each path
    tails: Buffer  # beside each, the chance to fail in its branch
    chances: cython.p_double  # p and q, by component
    slopes: cython.p_double  # by component, its Birnbaum importance so far
    threshold: cython.double
    dropped: cython.double
    worked: cython.double
    clock: cython.longlong
    last_step: cython.longlong
    is_late: object
    is_whole = cython.declare(cython.bint, visibility="readonly")  # the last sum dropped nothing
    steps = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, node_count: cython.int, ways: list, takers: list, component_count: cython.int) -> None:
        """A way is its tail, its head, its arc and its length."""
        self.node_count, self.arc_count, self.component_count = (
            node_count,
            len(takers) - node_count,
            component_count,
        )
        self.ways = cython.cast(cython.pointer[Way], self.zeros(len(ways) * cython.sizeof(Way)))
        self.first, self.first_taker = self.ints(node_count + 1), self.ints(len(takers) + 1)
        for at, (tail, head, arc, length) in enumerate(sorted(ways)):
            self.ways[at] = Way(tail, head, arc, length)
            self.first[tail + 1] += 1
        for node in range(node_count):
            self.first[node + 1] += self.first[node]
        for element in range(len(takers)):
            self.first_taker[element + 1] = self.first_taker[element] + len(takers[element])
        self.takers = cython.cast(cython.p_int, self.copy("i", [one for some in takers for one in some]))
        self.state, self.listed = self.ints(component_count), self.longs(component_count)
        self.is_sink, self.hops_left = self.ints(node_count), self.ints(node_count)
        self.length_left = cython.cast(cython.p_double, self.zeros(8 * node_count))
        self.nearest = cython.cast(cython.p_double, self.zeros(8 * node_count))
        self.chances = cython.cast(cython.p_double, self.zeros(16 * component_count))
        self.slopes = cython.cast(cython.p_double, self.zeros(8 * component_count))
        self.labels, self.branches, self.tails = Buffer(), Buffer(), Buffer()

    def aim(self, sources: Sequence[int], sinks: Iterable[int], spared: Iterable[int] = ()) -> float:
        """Set the ends, and the components that cannot fail.

        Gives the shortest length, and lifts any limit.
        """
        node: cython.int
        self.sources, self.most_hops, self.most_length = list(sources), self.node_count, INFINITY
        for node in range(self.node_count):
            self.is_sink[node], self.hops_left[node], self.length_left[node] = (
                False,
                self.node_count + 1,
                INFINITY,
            )
        for node in sinks:
            self.is_sink[node], self.hops_left[node], self.length_left[node] = True, 0, 0
        for component in range(self.component_count):
            self.state[component] = OPEN
        for one in spared:
            self.state[one] = WORKS
        changed: cython.bint = True
        count, backwards = self.first[self.node_count], False
        while changed:
            changed, backwards = False, not backwards
            for at in range(count):
                way = self.ways + (count - 1 - at if backwards else at)
                if self.hops_left[way.head] + 1 < self.hops_left[way.tail]:
                    self.hops_left[way.tail], changed = self.hops_left[way.head] + 1, True
                if self.length_left[way.head] + way.length < self.length_left[way.tail]:
                    self.length_left[way.tail], changed = self.length_left[way.head] + way.length, True
        shortest: cython.double = INFINITY
        for node in sources:
            shortest = min(shortest, self.length_left[node])
        return shortest

    def limit(self, hops: cython.int, length: cython.double) -> None:
        self.most_hops, self.most_length = hops, length

    def left(self, node: cython.int) -> tuple:
        """The fewest hops and the least length from it to a sink."""
        return self.hops_left[node], self.length_left[node]

    def path(self, failed: Sequence[int]) -> Any:
        """The components of a short path with the fewest hops that avoids these, or None."""
        component: cython.int
        for component in failed:
            self.state[component] += 4 + FAILED
        count = self._list(self._search(), 0)
        for component in failed:
            self.state[component] -= 4 + FAILED
        if count < 0:
            return None
        found = []
        for at in range(count):
            found.append(cython.cast(cython.p_int, self.branches.data)[at])
        return found

    def sum(
        self,
        chances: Sequence[tuple[float, float]],
        threshold: cython.double,
        most: cython.longlong,
        is_late: Callable[[], bool],
    ) -> tuple:
        """The chances to work, to fail and of what was dropped, and by component its Birnbaum importance.

        After `most` steps, or once it is late, all the rest is dropped.
        """
        component: cython.int
        for component in range(self.component_count):
            self.chances[2 * component], self.chances[2 * component + 1] = chances[component]
            self.slopes[component] = 0
        self.threshold, self.last_step, self.is_late, self.is_whole = threshold, most, is_late, True
        self.dropped = self.worked = 0
        self.steps = 0
        failed = self._branch(1, 0)
        slopes = {}
        for component in range(self.component_count):
            if self.slopes[component]:
                slopes[component] = self.slopes[component]
        return self.worked, failed, self.dropped, slopes

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _branch(self, mass: cython.double, start: cython.int) -> cython.double:
        """The chance to fail, given what is decided. That has the chance `mass`."""
        self.steps += 1
        if not self.steps & 0xFFF and self.is_late():  # type: ignore[operator]
            self.last_step = 0
        count = self._list(self._search(), start)
        if count < 0:
            return 1
        if mass < self.threshold or self.steps > self.last_step:
            self.dropped += mass * (count > 0)
            self.worked += mass * (count == 0)
            self.is_whole &= count == 0
            return 0
        self.tails.reserve(16 * (start + count + 1))
        for at in range(start, start + count):
            component = cython.cast(cython.p_int, self.branches.data)[at]
            self.state[component] = FAILED
            below = self._branch(mass * self.chances[2 * component + 1], start + count)
            self.state[component] = WORKS
            cython.cast(cython.p_double, self.tails.data)[2 * at] = below
            cython.cast(cython.p_double, self.tails.data)[2 * at + 1] = mass
            mass *= self.chances[2 * component]
        self.worked += mass
        rest: cython.double = 0
        for at in range(start + count - 1, start - 1, -1):
            component = cython.cast(cython.p_int, self.branches.data)[at]
            tail = cython.cast(cython.p_double, self.tails.data) + 2 * at
            self.state[component] = OPEN
            self.slopes[component] += tail[1] * (tail[0] - rest)
            rest = self.chances[2 * component + 1] * tail[0] + self.chances[2 * component] * rest
        return rest

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _is_down(self, element: cython.int) -> cython.bint:
        for at in range(self.first_taker[element], self.first_taker[element + 1]):
            if self.state[self.takers[at]] & 3 == FAILED:
                return True
        return False

    @cython.cfunc
    @cython.exceptval(-2, check=False)
    def _search(self) -> cython.int:
        """Breadth first. A node gets a new label only if that is shorter. Gives a sink's label, or -1."""
        node: cython.int
        count: cython.int = 0
        for node in range(self.node_count):
            self.nearest[node] = INFINITY
        labels = cython.cast(
            cython.pointer[Label], self.labels.reserve(len(self.sources) * cython.sizeof(Label))
        )
        for node in self.sources:
            if not self._is_down(self.arc_count + node):
                labels[count], self.nearest[node] = Label(node, -1, -1, 0, 0), 0
                count += 1
        at: cython.int = 0
        while at < count:
            label = labels[at]
            if self.is_sink[label.node]:
                return at
            most = count + self.first[label.node + 1] - self.first[label.node]
            labels = cython.cast(cython.pointer[Label], self.labels.reserve(most * cython.sizeof(Label)))
            for place in range(self.first[label.node], self.first[label.node + 1]):
                way = self.ways + place
                length = label.length + way.length
                if length >= self.nearest[way.head] or length + self.length_left[way.head] > self.most_length:
                    continue
                if label.hops + 1 + self.hops_left[way.head] <= self.most_hops:
                    if not self._is_down(way.arc) and not self._is_down(self.arc_count + way.head):
                        labels[count], self.nearest[way.head] = (
                            Label(way.head, way.arc, at, label.hops + 1, length),
                            length,
                        )
                        count += 1
            at += 1
        return -1

    @cython.cfunc
    @cython.exceptval(-2, check=False)
    def _list(self, last: cython.int, start: cython.int) -> cython.int:
        """Push the open components on the path to a label, and give their number. -1 if there is no path."""
        count: cython.int = -(last < 0)
        self.clock += 1
        while last >= 0:
            label = cython.cast(cython.pointer[Label], self.labels.data)[last]
            count = self._push(self.arc_count + label.node, start, count)
            count = count if label.arc < 0 else self._push(label.arc, start, count)
            last = label.before
        return count

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _push(self, element: cython.int, start: cython.int, count: cython.int) -> cython.int:
        for at in range(self.first_taker[element], self.first_taker[element + 1]):
            component = self.takers[at]
            if self.state[component] == OPEN and self.listed[component] != self.clock:
                self.listed[component] = self.clock
                cython.cast(cython.p_int, self.branches.reserve(4 * (start + count + 1)))[start + count] = (
                    component
                )
                count += 1
        return count
