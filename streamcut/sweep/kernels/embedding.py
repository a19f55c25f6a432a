"""Draws a graph in the plane, if it can be: the left-right test of de Fraysseix and Rosenstiehl, as Brandes
(2009) sets it out.

A depth-first search directs the links. Each link that leads back must then pass the tree on its left or its
right. Conflicts between them are kept in pairs of intervals, and the graph is planar if they can all be met.
Link k has the darts 2k, from its first node, and 2k + 1, from its second.
"""

from collections.abc import Sequence

import cython
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.kernels.memory import Arena

NONE = cython.declare(cython.int, -1)

Interval = cython.struct(low=cython.int, high=cython.int)  # darts that lead back, and those between them
Conflict = cython.struct(left=Interval, right=Interval)
Visit = cython.struct(dart=cython.int, is_done=cython.bint)


def rotations(size: int, links: Sequence[tuple[int, int]]) -> list[int] | None:
    """By dart, the next one round its node. For a connected graph without loops or parallel links."""
    if size > 2 and len(links) > 3 * size - 6:
        return None
    drawing = _Drawing(size, links)
    drawing.direct()
    drawing.find_lows()
    return drawing.rotations() if drawing.choose_sides() else None


@cython.final
@cython.cclass
class _Drawing(Arena):
    size: cython.int
    darts: cython.int
    tails: cython.p_int
    height: cython.p_int  # by node, in the tree
    way_in: cython.p_int
    kept: list  # the darts that the search has taken
    first_out: cython.p_int  # by node, of those
    next_out: cython.p_int
    tour: cython.pointer[Visit]  # each of those darts as it is met, and as it is done with
    visits: cython.int
    low: cython.p_int  # by dart, the least height that a link leads back to from beyond it
    nesting: cython.p_int
    lowest_link: cython.p_int
    follows: cython.p_int  # a dart's side is relative to that of the dart that it follows
    is_flipped: cython.p_int
    conflicts: cython.pointer[Conflict]
    count: cython.int  # of those

    def __init__(self, size: cython.int, links: Sequence[tuple[int, int]]) -> None:
        self.size = size
        self.darts = 2 * len(links)
        self.tails = cython.cast(cython.p_int, self.copy("i", [node for link in links for node in link]))
        self.height = self._nones(size)
        self.way_in = self._nones(size)
        self.next_out = self.ints(self.darts)
        self.tour = cython.cast(cython.pointer[Visit], self.zeros(self.darts * cython.sizeof(Visit)))
        self.low = self.ints(self.darts)
        self.nesting = self.ints(self.darts)
        self.lowest_link = self._nones(self.darts)
        self.follows = self._nones(self.darts + 1) + 1  # what is written for NONE is never read
        self.is_flipped = self.ints(self.darts)
        self.conflicts = cython.cast(
            cython.pointer[Conflict], self.zeros(self.darts * cython.sizeof(Conflict))
        )

    @cython.cfunc
    def _nones(self, count: cython.Py_ssize_t) -> cython.p_int:
        return cython.cast(cython.p_int, memset(self.ints(count), NONE, 4 * count))

    @cython.cfunc
    def _list_out(self, darts: list) -> cython.void:
        """Let each node have these darts, in this order."""
        dart: cython.int
        self.first_out = self._nones(self.size)
        for dart in reversed(darts):
            self.next_out[dart] = self.first_out[self.tails[dart]]
            self.first_out[self.tails[dart]] = dart

    @cython.cfunc
    def _make_tour(self) -> cython.void:
        self._list_out(self.kept)
        self.visits = 0
        dart = self.first_out[0]
        is_done: cython.bint = False
        while dart != NONE:
            self.tour[self.visits] = Visit(dart, is_done)
            self.visits += 1
            head = self.tails[dart ^ 1]
            if not is_done and self.way_in[head] == dart and self.first_out[head] != NONE:
                dart = self.first_out[head]
            elif not is_done:
                is_done = True
            elif self.next_out[dart] != NONE:
                dart = self.next_out[dart]
                is_done = False
            else:
                dart = self.way_in[self.tails[dart]]

    @cython.cfunc
    def _sort_by_nesting(self) -> cython.void:
        keys = [self.nesting[dart] for dart in range(self.darts)]
        self.kept.sort(key=keys.__getitem__)
        self._make_tour()

    def direct(self) -> None:
        self._list_out(list(range(self.darts)))
        is_kept = self.ints(self.darts)
        self.kept = []
        self.height[0] = 0
        node: cython.int = 0
        while node or self.first_out[0] != NONE:
            dart = self.first_out[node]
            if dart == NONE:
                node = self.tails[self.way_in[node]]
                continue
            self.first_out[node] = self.next_out[dart]
            if is_kept[dart ^ 1]:
                continue
            is_kept[dart] = True
            self.kept.append(dart)
            head = self.tails[dart ^ 1]
            if self.height[head] == NONE:
                self.way_in[head] = dart
                self.height[head] = self.height[node] + 1
                node = head
        self._make_tour()

    def find_lows(self) -> None:
        low = self.low
        second = self.ints(self.darts)  # the next least height
        for index in range(self.visits):
            dart = self.tour[index].dart
            tail = self.tails[dart]
            if not self.tour[index].is_done:
                low[dart] = min(self.height[tail], self.height[self.tails[dart ^ 1]])
                second[dart] = self.height[tail]
                continue
            self.nesting[dart] = 2 * low[dart] + (second[dart] < self.height[tail])
            above = self.way_in[tail]
            if above == NONE:
                continue
            if low[dart] < low[above]:
                second[above] = min(low[above], second[dart])
                low[above] = low[dart]
            elif low[dart] > low[above]:
                second[above] = min(second[above], low[dart])
            else:
                second[above] = min(second[above], second[dart])

    def choose_sides(self) -> bool:
        self._sort_by_nesting()
        bottom = self.ints(self.darts)  # by dart, the conflicts that there were when it was met
        for index in range(self.visits):
            dart = self.tour[index].dart
            tail = self.tails[dart]
            goes_down = self.way_in[self.tails[dart ^ 1]] == dart
            if not self.tour[index].is_done:
                bottom[dart] = self.count
                if not goes_down:
                    self.lowest_link[dart] = dart
                    self._push(Conflict(Interval(NONE, NONE), Interval(dart, dart)))
                continue
            if goes_down:
                self._forget_links_to(tail, dart)
            if self.low[dart] >= self.height[tail]:
                continue
            if dart == self.first_out[tail]:
                self.lowest_link[self.way_in[tail]] = self.lowest_link[dart]
            elif not self._constrain(dart, self.way_in[tail], bottom[dart]):
                return False
        return True

    @cython.cfunc
    def _push(self, conflict: Conflict) -> cython.void:
        self.conflicts[self.count] = conflict
        self.count += 1

    @cython.cfunc
    def _constrain(self, dart: cython.int, above: cython.int, bottom: cython.int) -> cython.bint:
        """The dart's own links go on one side, and the earlier links that they would cross on the other."""
        merged = Conflict(Interval(NONE, NONE), Interval(NONE, NONE))
        while self.count > bottom:
            self.count -= 1
            pair = self.conflicts[self.count]
            if pair.left.high != NONE:
                pair = Conflict(pair.right, pair.left)
            if pair.left.high != NONE:
                return False
            if self.low[pair.right.low] > self.low[above]:
                merged.right = self._extended(merged.right, pair.right)
            else:
                self.follows[pair.right.low] = self.lowest_link[above]
        while self.count:
            pair = self.conflicts[self.count - 1]
            if self._crosses(pair.right, dart):
                pair = Conflict(pair.right, pair.left)
            if self._crosses(pair.right, dart):
                return False
            if not self._crosses(pair.left, dart):
                break
            self.count -= 1
            merged.right = self._extended(merged.right, pair.right)
            merged.left = self._extended(merged.left, pair.left)
        if merged.left.high != NONE or merged.right.high != NONE:
            self._push(merged)
        return True

    @cython.cfunc
    def _crosses(self, interval: Interval, dart: cython.int) -> cython.bint:
        return interval.high != NONE and self.low[interval.high] > self.low[dart]

    @cython.cfunc
    def _extended(self, interval: Interval, below: Interval) -> Interval:
        if below.high == NONE:
            return interval
        self.follows[interval.low] = below.high
        return below if interval.high == NONE else Interval(below.low, interval.high)

    @cython.cfunc
    def _forget_links_to(self, node: cython.int, dart: cython.int) -> cython.void:
        """The search has come back up this dart."""
        while self.count and self._lowest(self.conflicts[self.count - 1]) == self.height[node]:
            self.count -= 1
            left = self.conflicts[self.count].left.low
            if left != NONE:
                self.is_flipped[left] = True
        if not self.count:
            return
        pair = self.conflicts + self.count - 1
        pair.left = self._trimmed(pair.left, pair.right, node)
        pair.right = self._trimmed(pair.right, pair.left, node)
        if self.low[dart] < self.height[node]:
            left = pair.left.high
            right = pair.right.high
            is_left_higher = left != NONE and (right == NONE or self.low[left] > self.low[right])
            self.follows[dart] = left if is_left_higher else right

    @cython.cfunc
    def _lowest(self, pair: Conflict) -> cython.int:
        if pair.left.low == NONE:
            return self.low[pair.right.low]
        if pair.right.low == NONE:
            return self.low[pair.left.low]
        return min(self.low[pair.left.low], self.low[pair.right.low])

    @cython.cfunc
    def _trimmed(self, interval: Interval, opposite: Interval, node: cython.int) -> Interval:
        """Without the links that lead back to this node."""
        while interval.high != NONE and self.tails[interval.high ^ 1] == node:
            interval.high = self.follows[interval.high]
        if interval.high == NONE and interval.low != NONE:
            self.follows[interval.low] = opposite.low
            self.is_flipped[interval.low] = True
            interval.low = NONE
        return interval

    @cython.cfunc
    def _settle_sides(self) -> cython.void:
        """Then no dart follows another, those that are flipped are on the left, and they nest below 0."""
        chain = self.ints(self.darts)
        for dart in range(self.darts):
            length: cython.int = 0
            last: cython.int = dart
            while self.follows[last] != NONE:
                chain[length] = last
                length += 1
                last = self.follows[last]
            for index in range(length - 1, -1, -1):
                self.is_flipped[chain[index]] ^= self.is_flipped[self.follows[chain[index]]]
                self.follows[chain[index]] = NONE
            if self.is_flipped[dart]:
                self.nesting[dart] *= -1

    def rotations(self) -> list:
        self._settle_sides()
        self._sort_by_nesting()
        after = cython.cast(cython.p_int, self.copy("i", range(self.darts)))
        before = cython.cast(cython.p_int, self.copy("i", range(self.darts)))
        for node in range(self.size):
            last = self.way_in[node] ^ 1 if node else NONE
            dart = self.first_out[node]
            while dart != NONE:
                if last != NONE:
                    _insert(dart, last, after, before)
                last = dart
                dart = self.next_out[dart]
        left = self.ints(self.size)  # by node, the darts beside which links come back
        right = self.ints(self.size)
        for index in range(self.visits):
            if self.tour[index].is_done:
                continue
            dart = self.tour[index].dart
            head = self.tails[dart ^ 1]
            if self.way_in[head] == dart:
                left[self.tails[dart]] = dart
                right[self.tails[dart]] = dart
            elif self.is_flipped[dart]:
                _insert(dart ^ 1, before[left[head]], after, before)
                left[head] = dart ^ 1
            else:
                _insert(dart ^ 1, right[head], after, before)
        return [after[dart] for dart in range(self.darts)]


@cython.cfunc
def _insert(dart: cython.int, behind: cython.int, after: cython.p_int, before: cython.p_int) -> cython.void:
    after[dart] = after[behind]
    before[dart] = behind
    before[after[behind]] = dart
    after[behind] = dart
