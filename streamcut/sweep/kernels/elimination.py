"""Plans a tree decomposition: which two parts to merge, again and again, until one is left.

Vertices are the nodes and then the events. Each link starts as a part, whose boundary is the vertices that
it touches. Vertices are eliminated by least fill, and eliminating one merges the parts that touch it.
"""

import heapq
from typing import Any

import cython
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.kernels.bits import scramble
from cython.cimports.streamcut.kernels.memory import Arena, Buffer
from cython.cimports.streamcut.sweep.kernels.table import MOST_EVENTS, MOST_NODES, Member, Part

WINDOW = cython.declare(cython.int, 8)  # parts among which the cheapest pair is sought
GROWTH = cython.declare(cython.double, 3)  # of a table, with each node of its boundary
Neighbour = cython.struct(vertex=cython.int, next=cython.int)


@cython.final
@cython.cclass
class Elimination(Arena):
    """The graph of the vertices, which fills in as they go. A hub waits until few neighbours are left."""

    looks = cython.declare(cython.longlong, visibility="readonly")  # at whether two vertices are adjacent
    size: cython.int
    widest: cython.int
    head: cython.p_int  # by vertex: its list in `neighbours`, where 0 ends a list
    degree: cython.p_int  # -1 once eliminated
    score: cython.p_longlong
    near: cython.p_int
    neighbours: Buffer
    listed: cython.int
    pairs: Buffer  # the adjacent pairs, hashed
    slots: cython.size_t

    def __init__(self, size: cython.int, links: list, widest: cython.int) -> None:
        self.size, self.widest = size, widest
        self.head, self.degree, self.score = self.ints(size), self.ints(size), self.longs(size)
        self.near = self.ints(2 * widest)
        self.neighbours, self.pairs = Buffer(), Buffer()
        self.listed = 1
        self._rehash(8 * len(links))
        vertices: tuple
        for vertices in links:
            for second in range(len(vertices)):
                for first in range(second):
                    self._join(vertices[first], vertices[second])

    def order(self, seed: cython.ulonglong, budget: Any) -> list | None:
        """None if it comes to a point where every vertex has too many neighbours."""
        heap: list = []
        order: list = []
        for vertex in range(self.size):
            self._rate(vertex, seed, heap)
        while heap:
            key: cython.longlong = heapq.heappop(heap)
            vertex = key & 0xFFFFFFFF
            if self.degree[vertex] < 0 or self.score[vertex] != key >> 32:
                continue
            near = self.near + self.widest
            count = self._gather(vertex, near)
            self.degree[vertex] = -1
            order.append(vertex)
            for second in range(count):
                self.degree[near[second]] -= 1
                for first in range(second):
                    self._join(near[first], near[second])
            for index in range(count):
                self._rate(near[index], seed, heap)
            if len(order) % 1024 == 0:
                budget.check()
        return order if len(order) == self.size else None

    @cython.cfunc
    def _rate(self, vertex: cython.int, seed: cython.ulonglong, heap: list) -> cython.void:
        """By the pairs of its neighbours that are not adjacent. Every seed but 0 blurs that."""
        self.score[vertex] = -1
        if self.degree[vertex] > self.widest:
            return
        count = self._gather(vertex, self.near)
        self.looks += count * (count - 1) // 2
        fill: cython.longlong = 0
        for second in range(count):
            for first in range(second):
                fill += not self._slot(self.near[first], self.near[second])[0]
        noise: cython.longlong = scramble(seed << 32 | vertex) & 31 if seed else 0
        self.score[vertex] = fill * (128 + noise * (seed & 3)) + 8 * count + noise
        heapq.heappush(heap, self.score[vertex] << 32 | vertex)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _gather(self, vertex: cython.int, into: cython.p_int) -> cython.int:
        """List the neighbours that are left, and unlink the others."""
        entries = cython.cast(cython.pointer[Neighbour], self.neighbours.data)
        link = self.head + vertex
        count: cython.int = 0
        while link[0]:
            entry = entries + link[0]
            if self.degree[entry.vertex] < 0:
                link[0] = entry.next
            else:
                into[count] = entry.vertex
                count += 1
                link = cython.address(entry.next)
        return count

    @cython.cfunc
    def _join(self, one: cython.int, other: cython.int) -> cython.void:
        slot = self._slot(one, other)
        if slot[0]:
            return
        slot[0] = _pair(one, other)
        size = (self.listed + 2) * cython.sizeof(Neighbour)
        entries = cython.cast(cython.pointer[Neighbour], self.neighbours.reserve(size))
        entries[self.listed] = Neighbour(other, self.head[one])
        entries[self.listed + 1] = Neighbour(one, self.head[other])
        self.head[one], self.head[other] = self.listed, self.listed + 1
        self.listed += 2
        self.degree[one] += 1
        self.degree[other] += 1
        if cython.cast(cython.size_t, self.listed) > self.slots:
            self._rehash(2 * self.slots)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _slot(self, one: cython.int, other: cython.int) -> cython.p_ulonglong:
        pairs = cython.cast(cython.p_ulonglong, self.pairs.data)
        pair = _pair(one, other)
        at = scramble(pair) & (self.slots - 1)
        while pairs[at] and pairs[at] != pair:
            at = (at + 1) & (self.slots - 1)
        return pairs + at

    @cython.cfunc
    def _rehash(self, least: cython.size_t) -> cython.void:
        self.slots = 64
        while self.slots < least:
            self.slots *= 2
        memset(self.pairs.reserve(8 * self.slots), 0, 8 * self.slots)
        entries = cython.cast(cython.pointer[Neighbour], self.neighbours.data)
        for at in range(1, self.listed, 2):
            self._slot(entries[at].vertex, entries[at + 1].vertex)[0] = _pair(
                entries[at].vertex, entries[at + 1].vertex
            )


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _pair(one: cython.ulonglong, other: cython.ulonglong) -> cython.ulonglong:
    return max(one, other) << 32 | min(one, other)


@cython.final
@cython.cclass
class DecompositionPlanner(Arena):
    """Parts are numbered as they are made: the links, an empty part, and then each merge."""

    cost = cython.declare(cython.double, visibility="readonly")  # roughly the pairs of states, skipping none
    node_count: cython.int
    empty: cython.int
    count: cython.int
    used: cython.int
    degree: cython.p_int  # by vertex, in links
    seen: cython.p_int  # by vertex, its place plus one in the boundary that is being made
    parts: cython.pointer[Part]
    states: cython.p_double
    members: Buffer

    def __init__(self, node_count: cython.int, size: cython.int, links: list) -> None:
        self.node_count, self.empty = node_count, len(links)
        self.degree, self.seen = self.ints(size), self.ints(size)
        self.parts = cython.cast(cython.pointer[Part], self.zeros((3 * len(links) + 2) * cython.sizeof(Part)))
        self.states = cython.cast(cython.p_double, self.zeros(8 * (3 * len(links) + 2)))
        self.members = Buffer()
        vertex: cython.int
        for vertices in [*links, ()]:
            members = self._room()
            self.parts[self.count] = Part(-1, -1, self.used, len(vertices))
            self.states[self.count] = 1 + bool(vertices)
            for vertex in vertices:
                members[self.used] = Member(vertex, 1)
                self.used += 1
                self.degree[vertex] += 1
                self.states[self.count] += vertex >= node_count
            self.count += 1

    def plan(self, order: list, budget: Any) -> tuple[bytes, bytes] | None:
        """The parts and their members, as C arrays. None if a merge is too wide."""
        rank = self.ints(len(order))
        for place, vertex in enumerate(order):
            rank[vertex] = place
        buckets: list = [[] for _ in range(len(order) + 1)]
        for link in range(self.empty):
            part = self._merge(link, self.empty) if self._has_own_vertex(link) else link
            buckets[self._first(part, rank, len(order))].append(part)
        bucket: list
        for bucket in buckets:
            if len(bucket) > WINDOW:
                bucket[:] = [part for _, part in sorted([(-self.parts[part].size, part) for part in bucket])]
            while len(bucket) > 1:
                if not self._merge_cheapest(bucket):
                    return None
                if self.count % 1024 == 0:
                    budget.check()
            if bucket and bucket is not buckets[len(order)]:
                buckets[self._first(bucket[0], rank, len(order))].append(bucket[0])
        return (
            cython.cast(cython.p_char, self.parts)[: self.count * cython.sizeof(Part)],
            cython.cast(cython.p_char, self.members.data)[: self.used * cython.sizeof(Member)],
        )

    @cython.cfunc
    def _room(self) -> cython.pointer[Member]:
        size = (self.used + 2 * (MOST_NODES + MOST_EVENTS)) * cython.sizeof(Member)
        return cython.cast(cython.pointer[Member], self.members.reserve(size))

    @cython.cfunc
    def _has_own_vertex(self, part: cython.int) -> cython.bint:
        members = self._room() + self.parts[part].start
        for index in range(self.parts[part].size):
            if self.degree[members[index].vertex] == 1:
                return True
        return False

    @cython.cfunc
    def _first(self, part: cython.int, rank: cython.p_int, first: cython.int) -> cython.int:
        members = self._room() + self.parts[part].start
        for index in range(self.parts[part].size):
            first = min(first, rank[members[index].vertex])
        return first

    @cython.cfunc
    def _merge_cheapest(self, bucket: list) -> cython.bint:
        low = max(len(bucket) - WINDOW, 0)
        best = (-1, -1)
        lowest: cython.double = 1e300
        for second in range(low, len(bucket)):
            for first in range(low, second):
                cost = self._try(bucket[first], bucket[second]) + 4 * self.states[self.count]
                if cost < lowest:
                    best, lowest = (first, second), cost
        if best[0] < 0:
            return False
        other = bucket.pop(best[1])
        bucket.append(self._merge(bucket.pop(best[0]), other))
        return True

    @cython.cfunc
    def _merge(self, one: cython.int, other: cython.int) -> cython.int:
        self.cost += self._try(one, other)
        self.used += self.parts[self.count].size
        self.count += 1
        return self.count - 1

    @cython.cfunc
    def _try(self, one: cython.int, other: cython.int) -> cython.double:
        """Draft the merge as the next part, and give its pairs of states."""
        members = self._room()
        union = members + self.used
        size: cython.int = 0
        pairs = self.states[one] * self.states[other]
        for side in range(2):
            part = self.parts + (other if side else one)
            for at in range(part.start, part.start + part.size):
                vertex = members[at].vertex
                if self.seen[vertex]:
                    union[self.seen[vertex] - 1].links += members[at].links
                    if vertex >= self.node_count:
                        pairs /= 2
                else:
                    union[size] = members[at]
                    size += 1
                    self.seen[vertex] = size
        kept: cython.int = 0
        nodes: cython.int = 0
        most: cython.double = 1
        for index in range(size):
            vertex = union[index].vertex
            self.seen[vertex] = 0
            nodes += vertex < self.node_count
            if union[index].links < self.degree[vertex]:
                union[kept] = union[index]
                kept += 1
                most *= GROWTH if vertex < self.node_count else 1.5
        self.parts[self.count] = Part(one, other, self.used, kept)
        self.states[self.count] = min(pairs, most)
        return pairs if nodes <= MOST_NODES and size - nodes <= MOST_EVENTS else 1e301
