"""Who loses supply when some nodes and arcs are out, found near the fault.

A tree from the sources gives each node a place, so that every subtree is a run of places. What is out breaks
some subtrees into fragments. A fragment is fed again if an arc outside the tree leads to it from what is fed.
So the work goes with the fault and those arcs, and not with the network or the number of nodes lost.
Invariant: between calls nothing is out. Nodes that no source ever reaches come last, and are in no result.
"""

from array import array
from collections.abc import Collection, Iterable, Sequence

import cython
from cython.cimports.libc.stdlib import qsort
from cython.cimports.streamcut.kernels.memory import Arena, Buffer

FED = cython.declare(cython.int, 0)  # the fragment that still hangs on the sources


class Blackout(Arena):
    def __init__(
        self,
        node_count: cython.int,
        ends: list,
        one_way: list,
        sources: Iterable[int],
        spare: Collection[int] = (),
    ) -> None:
        """The tree avoids the `spare` arcs where it can. They are those that are often out together: ties."""
        self.node_count, self.arc_count, self.feeds = node_count, len(ends), Buffer()
        self.sums: list = []
        self.nodes, self.places, self.ends = (
            self.ints(node_count),
            self.ints(node_count),
            self.ints(node_count),
        )
        self.below, self.arcs_out = self.ints(self.arc_count), self.ints(self.arc_count)
        self.nodes_out, self.marked = self.ints(node_count), self.ints(node_count)
        self.roots, self.stack = self.ints(node_count + 1), self.ints(node_count + 2)
        self.first_feed, self.fed = self.ints(node_count + 1), self.ints(node_count + 1)
        self.runs = cython.cast(cython.pointer[Run], self.ints(4 * node_count + 4))
        self.dry = self.ints(2 * node_count + 2)
        self.first_cross, self.next_one_way = self.ints(node_count + 2), self.ints(node_count + 1)
        self._grow(sources, ends, one_way, spare)
        ways: list = []
        arc: cython.int
        u: cython.int
        v: cython.int
        for place in range(self.reached + 1):
            self.next_one_way[place] = self.reached
        for arc in range(self.arc_count):
            u, v = ends[arc]
            u, v = self.places[u], self.places[v]
            if self.below[arc] >= 0 and one_way[arc]:
                self.next_one_way[v] = v
            if u < self.reached and u != v and (self.below[arc] < 0 or one_way[arc]):
                ways += [(v, u, arc)] if one_way[arc] else [(v, u, arc), (u, v, arc)]
        for place in range(self.reached - 1, -1, -1):
            self.next_one_way[place] = min(self.next_one_way[place], self.next_one_way[place + 1])
        self.crosses = cython.cast(cython.pointer[Cross], self.ints(3 * len(ways)))
        for at, (v, u, arc) in enumerate(sorted(ways)):
            self.crosses[at] = Cross(u, v, arc)
            self.first_cross[v + 1] += 1
        for place in range(node_count):
            self.first_cross[place + 1] += self.first_cross[place]

    def _grow(self, sources: object, ends: list, one_way: list, spare: object) -> cython.void:
        """Breadth first, so that the tree is shallow."""
        steps: list = [[] for _ in range(self.node_count)]
        arc: cython.int
        node: cython.int
        other: cython.int
        for arc in range(self.arc_count):
            node, other = ends[arc]
            self.below[arc] = -1
            steps[node].append((other, arc))
            if not one_way[arc]:
                steps[other].append((node, arc))
        found: list = list(dict.fromkeys(sources))  # type: ignore[call-overload]
        above: dict = dict.fromkeys(found, (-1, -1))
        for avoided in (spare, ()) if spare else ((),):
            for node in found:
                for other, arc in steps[node]:
                    if other not in above and arc not in avoided:  # type: ignore[operator]
                        above[other] = node, arc
                        found.append(other)
        sizes, free = self.ints(self.node_count), self.ints(self.node_count)
        for node in reversed(found):
            sizes[node] += 1
            if (other := above[node][0]) >= 0:
                sizes[other] += sizes[node]
        for node in found:
            other, arc = above[node]
            start = cython.address(self.reached) if other < 0 else free + other
            self.places[node], free[node] = start[0], start[0] + 1
            start[0] += sizes[node]
            self.ends[self.places[node]] = start[0]
            if other >= 0:
                self.below[arc] = self.places[node]
        other = self.reached
        for node in range(self.node_count):
            if node not in above:
                self.places[node] = other
                other += 1
            self.nodes[self.places[node]] = node

    def weigh(self, weights: Sequence[float]) -> None:
        """Add a figure by node to those that `lose` sums."""
        self.sums.append(cython.cast(cython.size_t, self.running(weights)))

    def lose(self, nodes: Iterable[int], arcs: Iterable[int] = ()) -> list:
        """Each weight's sum over the nodes that lose supply."""
        out, held = array("i", nodes).tobytes(), array("i", arcs).tobytes()
        first, second = cython.cast(cython.p_char, out), cython.cast(cython.p_char, held)
        self.find(
            cython.cast(cython.p_int, first), len(out) // 4, cython.cast(cython.p_int, second), len(held) // 4
        )
        totals = []
        address: cython.size_t
        for address in self.sums:
            totals.append(self.total(cython.cast(cython.pointer[Sum], address)))
        return totals

    def dry_runs(self) -> list:
        """What the last call of `lose` summed over, as pairs of a first place and an end."""
        runs = []
        for run in range(self.dry_count):
            runs.append((self.dry[2 * run], self.dry[2 * run + 1]))
        return runs

    def are_lost(self, nodes: Iterable[int]) -> bool:
        """Whether all these had no supply in the last call of `lose`."""
        node: cython.int
        for node in nodes:
            place = self.places[node]
            low: cython.int = 0
            high: cython.int = 2 * self.dry_count
            while low < high:
                middle: cython.int = (low + high) >> 1
                if self.dry[middle] <= place:
                    low = middle + 1
                else:
                    high = middle
            if place < self.reached and not low & 1:
                return False
        return True

    def node_places(self) -> list:
        return [self.places[node] for node in range(self.node_count)]

    def running(self, weights: object) -> cython.pointer[Sum]:
        """By place, the sum of the nodes' weights before it. Two doubles keep a difference's digits."""
        sums = cython.cast(cython.pointer[Sum], self.zeros((self.reached + 1) * cython.sizeof(Sum)))
        for place in range(self.reached):
            more: cython.double = weights[self.nodes[place]]  # type: ignore[index]
            high = sums[place].high + more
            taken = high - sums[place].high
            sums[place + 1] = Sum(
                high, sums[place].low + ((sums[place].high - (high - taken)) + (more - taken))
            )
        return sums

    def total(self, sums: cython.pointer[Sum]) -> cython.double:
        total: cython.double = 0
        for run in range(self.dry_count):
            start, end = sums + self.dry[2 * run], sums + self.dry[2 * run + 1]
            total += (end.high - start.high) + (end.low - start.low)
        return total

    def find(
        self, nodes: cython.p_int, node_count: cython.int, arcs: cython.p_int, arc_count: cython.int
    ) -> cython.int:
        """Leave the runs of places that lose supply in `dry`, and give their number."""
        self.root_count = 0
        for index in range(arc_count):
            self.arcs_out[arcs[index]] = True
            self._root(self.below[arcs[index]])
        for index in range(node_count):
            place = self.places[nodes[index]]
            if place < self.reached and not self.nodes_out[place]:
                self.nodes_out[place] = True
                self._root(place)
                child = place + 1
                while child < self.ends[place]:
                    self._root(child)
                    child = self.ends[child]
        self._split()
        self._refeed()
        self.dry_count = 0
        for run in range(self.run_count):
            start, end = self.runs[run].start, self.runs[run + 1].start
            if start < end and not self.fed[self.runs[run].fragment]:
                if not self.dry_count or self.dry[2 * self.dry_count - 1] != start:
                    self.dry[2 * self.dry_count] = start
                    self.dry_count += 1
                self.dry[2 * self.dry_count - 1] = end
        for index in range(self.root_count):
            self.marked[self.roots[index]] = self.nodes_out[self.roots[index]] = False
        for index in range(arc_count):
            self.arcs_out[arcs[index]] = False
        return self.dry_count

    def _root(self, place: cython.int) -> cython.void:
        if place >= 0 and not self.marked[place]:
            self.marked[place] = True
            self.roots[self.root_count] = place
            self.root_count += 1

    def _split(self) -> cython.void:
        """Into runs. Root number k starts fragment k + 1, and inside one every arc of the tree is two-way."""
        if self.root_count > 1:
            qsort(self.roots, self.root_count, 4, _ascending)
        broken, end = self.root_count, 0
        for index in range(broken):
            if self.roots[index] >= end:
                place, end = self.next_one_way[self.roots[index]], self.ends[self.roots[index]]
                while place < end:
                    self._root(place)
                    place = self.next_one_way[place + 1]
        if self.root_count > broken:
            qsort(self.roots, self.root_count, 4, _ascending)
        self.runs[0], self.stack[0] = Run(0, FED), FED
        self.run_count = 1
        depth: cython.int = 0
        for index in range(self.root_count + 1):
            place = self.roots[index] if index < self.root_count else self.reached
            while depth and self.ends[self.roots[self.stack[depth] - 1]] <= place:
                self.runs[self.run_count] = Run(
                    self.ends[self.roots[self.stack[depth] - 1]], self.stack[depth - 1]
                )
                self.run_count += 1
                depth -= 1
            depth += 1
            self.runs[self.run_count], self.stack[depth] = Run(place, index + 1), index + 1
            self.run_count += index < self.root_count

    def _fragment(self, place: cython.int) -> cython.int:
        low: cython.int = 0
        high: cython.int = self.run_count
        while high - low > 1:
            middle: cython.int = (low + high) >> 1
            low, high = (middle, high) if self.runs[middle].start <= place else (low, middle)
        return self.runs[low].fragment

    def _refeed(self) -> cython.int:
        """Seek a way into each fragment. One from a fragment that is not yet fed waits in that one's list."""
        for fragment in range(self.root_count + 1):
            self.fed[fragment], self.first_feed[fragment] = fragment == FED, -1
        count: cython.int = 0
        for run in range(self.run_count):
            own = self.runs[run].fragment
            if self.fed[own] or self.nodes_out[self.roots[own - 1]]:
                continue
            for at in range(
                self.first_cross[self.runs[run].start], self.first_cross[self.runs[run + 1].start]
            ):
                other = own if self.arcs_out[self.crosses[at].arc] else self._fragment(self.crosses[at].tail)
                if self.fed[other]:
                    self.fed[own], self.stack[0] = True, own
                    break
                if other != own:
                    feeds = cython.cast(
                        cython.pointer[Feed], self.feeds.reserve((count + 1) * cython.sizeof(Feed))
                    )
                    feeds[count], self.first_feed[other] = Feed(own, self.first_feed[other]), count
                    count += 1
            depth: cython.int = self.fed[own]
            while depth:
                depth -= 1
                at = self.first_feed[self.stack[depth]]
                while at >= 0:
                    feed: Feed = cython.cast(cython.pointer[Feed], self.feeds.data)[at]
                    if not self.fed[feed.into]:
                        self.fed[feed.into], self.stack[depth] = True, feed.into
                        depth += 1
                    at = feed.next
        return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _ascending(one: cython.p_const_void, other: cython.p_const_void) -> cython.int:
    return cython.cast(cython.p_int, one)[0] - cython.cast(cython.p_int, other)[0]
