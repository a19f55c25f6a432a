"""Draws a graph in the plane, if it can be: the left-right test of de Fraysseix and Rosenstiehl, as Brandes
(2009) sets it out.

A depth-first search directs the links. Each link that leads back must then pass the tree on its left or its
right. Conflicts between them are kept in pairs of intervals, and the graph is planar if they can all be met.
Link k has the darts 2k, from its first node, and 2k + 1, from its second.
"""

from collections.abc import Iterator, Sequence

NONE = -1


def rotations(size: int, links: Sequence[tuple[int, int]]) -> list[int] | None:
    """By dart, the next one round its node. For a connected graph without loops or parallel links."""
    if size > 2 and len(links) > 3 * size - 6:
        return None
    drawing = _Drawing(size, links)
    drawing.direct()
    return drawing.rotations() if drawing.choose_sides() else None


class _Drawing:
    def __init__(self, size: int, links: Sequence[tuple[int, int]]) -> None:
        self.tails = [node for link in links for node in link]
        darts = len(self.tails)
        self.height, self.way_in = [NONE] * size, [NONE] * size  # by node, in the tree
        self.out: list[list[int]] = [[] for _ in range(size)]  # the darts that the search has kept
        # By dart: the two least heights that links lead back to from beyond it, and how deeply it nests.
        self.low = [0] * darts
        self.second_low = [0] * darts
        self.nesting = [0] * darts
        self.lowest_link = [NONE] * darts
        # A dart's side is relative to that of the dart that it follows.
        self.follows = [NONE] * (darts + 1)
        self.side = [1] * darts
        self.conflicts: list[list[int]] = []  # each the low and high dart on the left, then on the right

    def _walk(self, out: list[list[int]]) -> Iterator[tuple[int, bool]]:
        """Each dart, with False as it is met and True as it is done with. The caller says which go down."""
        stack = [iter(out[0])]
        path: list[int] = []
        while stack:
            for dart in stack[-1]:
                yield dart, False
                if self.way_in[self.tails[dart ^ 1]] == dart:
                    stack.append(iter(out[self.tails[dart ^ 1]]))
                    path.append(dart)
                    break
                yield dart, True
            else:
                stack.pop()
                if path:
                    yield path.pop(), True

    def direct(self) -> None:
        tails = self.tails
        height = self.height
        low = self.low
        second = self.second_low
        around: list[list[int]] = [[] for _ in height]
        for dart, node in enumerate(tails):
            around[node].append(dart)
        height[0] = 0
        kept = [False] * len(tails)
        for dart, done in self._walk(around):
            tail, head = tails[dart], tails[dart ^ 1]
            if kept[dart ^ 1]:
                continue
            if not done:
                kept[dart] = True
                low[dart] = height[tail]
                second[dart] = height[tail]
                self.out[tail].append(dart)
                if height[head] == NONE:
                    self.way_in[head] = dart
                    height[head] = height[tail] + 1
                else:
                    low[dart] = height[head]
                continue
            self.nesting[dart] = 2 * low[dart] + (second[dart] < height[tail])
            if (above := self.way_in[tail]) != NONE:
                least = sorted({low[above], second[above], low[dart], second[dart]})
                low[above] = least[0]
                second[above] = least[min(1, len(least) - 1)]

    def choose_sides(self) -> bool:
        tails = self.tails
        conflicts = self.conflicts
        bottom = [0] * len(self.tails)
        for darts in self.out:
            darts.sort(key=self.nesting.__getitem__)
        for dart, done in self._walk(self.out):
            tail = tails[dart]
            goes_down = self.way_in[tails[dart ^ 1]] == dart
            if not done:
                bottom[dart] = len(conflicts)
                if not goes_down:
                    self.lowest_link[dart] = dart
                    conflicts.append([NONE, NONE, dart, dart])
                continue
            if goes_down:
                self._forget_links_to(tail, dart)
            if self.low[dart] < self.height[tail]:
                if dart == self.out[tail][0]:
                    self.lowest_link[self.way_in[tail]] = self.lowest_link[dart]
                elif not self._constrain(dart, self.way_in[tail], bottom[dart]):
                    return False
        return True

    def _constrain(self, dart: int, above: int, bottom: int) -> bool:
        """The dart's own links go on one side, and the earlier links that they would cross on the other."""
        conflicts = self.conflicts
        low = self.low
        merged = [NONE] * 4

        def append(end: int, first: int, last: int) -> None:
            if last != NONE:
                self.follows[merged[end]] = last
                merged[end : end + 2] = first, last if merged[end + 1] == NONE else merged[end + 1]

        def crosses(high: int) -> bool:
            return high != NONE and low[high] > low[dart]

        while len(conflicts) > bottom:
            pair = conflicts.pop()
            pair = pair if pair[1] == NONE else pair[2:] + pair[:2]
            if pair[1] != NONE:
                return False
            if low[pair[2]] > low[above]:
                append(2, *pair[2:])
            else:
                self.follows[pair[2]] = self.lowest_link[above]
        while conflicts and (crosses(conflicts[-1][1]) or crosses(conflicts[-1][3])):
            pair = conflicts.pop()
            pair = pair[2:] + pair[:2] if crosses(pair[3]) else pair
            if crosses(pair[3]):
                return False
            append(2, *pair[2:])
            append(0, *pair[:2])
        if merged != [NONE] * 4:
            conflicts.append(merged)
        return True

    def _forget_links_to(self, node: int, dart: int) -> None:
        """The search has come back up this dart."""
        conflicts = self.conflicts
        low = self.low
        follows = self.follows
        while (
            conflicts and min(low[dart] for dart in conflicts[-1][::2] if dart != NONE) == self.height[node]
        ):
            if (left := conflicts.pop()[0]) != NONE:
                self.side[left] = -1
        if not conflicts:
            return
        pair = conflicts[-1]
        for end in (0, 2):
            while pair[end + 1] != NONE and self.tails[pair[end + 1] ^ 1] == node:
                pair[end + 1] = follows[pair[end + 1]]
            if pair[end + 1] == NONE and pair[end] != NONE:
                follows[pair[end]] = pair[2 - end]
                self.side[pair[end]] = -1
                pair[end] = NONE
        if low[dart] < self.height[node]:
            left, right = pair[1], pair[3]
            follows[dart] = left if left != NONE and (right == NONE or low[left] > low[right]) else right

    def _final_side(self, dart: int) -> int:
        chain = [dart]
        while self.follows[chain[-1]] != NONE:
            chain.append(self.follows[chain[-1]])
        for one in reversed(chain[:-1]):
            self.side[one] *= self.side[self.follows[one]]
            self.follows[one] = NONE
        return self.side[dart]

    def rotations(self) -> list[int]:
        tails = self.tails
        after = list(range(len(tails)))
        before = list(range(len(tails)))

        def insert(dart: int, behind: int) -> None:
            after[dart] = after[behind]
            before[dart] = behind
            before[after[behind]] = after[behind] = dart

        for node, darts in enumerate(self.out):
            darts.sort(key=lambda dart: self._final_side(dart) * self.nesting[dart])
            ring = darts if self.way_in[node] == NONE else [self.way_in[node] ^ 1, *darts]
            for dart in reversed(ring[1:]):
                insert(dart, ring[0])
        left, right = [NONE] * len(self.out), [NONE] * len(self.out)  # by node, beside which links come back
        for dart, done in self._walk(self.out):
            tail, head = tails[dart], tails[dart ^ 1]
            if done:
                continue
            if self.way_in[head] == dart:
                left[tail] = right[tail] = dart
            elif self.side[dart] == 1:
                insert(dart ^ 1, right[head])
            else:
                insert(dart ^ 1, before[left[head]])
                left[head] = dart ^ 1
        return after
