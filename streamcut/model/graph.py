"""A problem's nodes and arcs as C arrays, to find quickly what is reached when some components fail."""

from array import array
from collections.abc import Iterable
from itertools import accumulate, chain

import cython
from cython.cimports.streamcut.model.bits import bit, lowest_bit

SIDES = ("source_side", "sink_side", "unsupplied")


class Graph:
    """`down` counts the failed components that take each arc down, and after the arcs each node.

    `barred` is the nodes' part of it. A flood also raises it at each node that it finds, until `forget`.
    With at most 64 nodes and no parallel arcs, a side is one word and `heads` has each node's neighbours.
    Every method holds the interpreter's lock throughout, so threads may share it.
    """

    def __init__(self, node_count: cython.int, ends: list, one_way: list, members: list) -> None:
        """`members` has what each component after the arcs takes down, as places in `down`."""
        u: cython.int
        v: cython.int
        arc: cython.int
        way: cython.int
        self.blocks: list = []
        self.node_count, self.arc_count, self.later_count = node_count, len(ends), len(members)
        self.first_member = self._ints(accumulate(map(len, members), initial=0))
        self.members = self._ints(chain.from_iterable(members))
        self.down = self._ints(bytes(4 * (self.arc_count + node_count)))
        self.barred = self.down + self.arc_count
        self.found = self._ints(bytes(4 * node_count))
        self.scratch = self._ints(bytes(4 * (node_count + len(ends) + len(members) + 4)))
        for way in range(1 + any(one_way)):
            first = self._ints(bytes(4 * node_count + 4))
            steps = cython.cast(cython.pointer[Step], self._ints(bytes(16 * self.arc_count)))
            for arc in range(self.arc_count):
                u, v = ends[arc]
                first[v if way else u] += 1
                first[u if way else v] += not one_way[arc]
            for u in range(node_count):
                first[u + 1] += first[u]
            for arc in range(self.arc_count - 1, -1, -1):
                u, v = ends[arc][way], ends[arc][1 - way]
                first[u] -= 1
                steps[first[u]] = Step(v, arc)
                if not one_way[arc]:
                    first[v] -= 1
                    steps[first[v]] = Step(u, arc)
            self.first[way] = self.first[1] = first
            self.steps[way] = self.steps[1] = steps
        self.is_small = node_count <= 64 and not members and len(set(map(frozenset, ends))) == len(ends)
        if self.is_small:
            two_way = [not flag for flag in one_way]
            self.arcs = self._ints(chain.from_iterable(zip(*zip(*ends, strict=True), two_way, strict=True)))
            self._toggle(self._ints(range(len(ends))), len(ends))

    def reach(self, start: Iterable[int], failed: Iterable[int], backward: cython.bint) -> list:
        """The nodes that `start` reaches without the failed components, nearest first."""
        nodes, components = array("i", start).tobytes(), array("i", failed).tobytes()
        numbers = cython.cast(cython.p_int, cython.cast(cython.p_char, components))
        self.fail(numbers, len(components) // 4, 1)
        count = self.flood(
            cython.cast(cython.p_int, cython.cast(cython.p_char, nodes)), len(nodes) // 4, backward
        )
        self.forget(count)
        self.fail(numbers, len(components) // 4, -1)
        found: bytes = cython.cast(cython.p_char, self.found)[: 4 * count]
        return memoryview(found).cast("i").tolist()

    def sides(self, batch: bytes, wanted: list, sources: bytes, sinks: bytes) -> bytes:
        """A batch that holds, for each cut, the nodes of each wanted side, ascending."""
        cut = cython.cast(cython.p_int, cython.cast(cython.p_char, batch))
        end = cut + len(batch) // 4
        starts = cython.cast(cython.p_int, cython.cast(cython.p_char, sources))
        ends = cython.cast(cython.p_int, cython.cast(cython.p_char, sinks))
        sides = bytearray()
        used: cython.Py_ssize_t = 0
        which: cython.int
        while cut < end:
            for which in wanted:
                if len(sides) < 4 * (used + self.node_count + 2):
                    sides += bytes(len(sides) + len(batch) + 4 * (self.node_count + 2))
                into = cython.cast(cython.p_int, cython.cast(cython.p_char, sides)) + used
                into[0] = self.side(which, cut, starts, len(sources) // 4, ends, len(sinks) // 4, into + 1)
                used += into[0] + 1
            cut += cut[0] + 1
        return cython.cast(cython.p_char, sides)[: 4 * used]

    def named_side(self, which: cython.int, failed: list, ends: tuple, names: tuple) -> list:
        """One of SIDES of one cut, by the nodes' names."""
        sources: bytes = ends[0]
        sinks: bytes = ends[1]
        cut = self.scratch + self.node_count + 2
        cut[0] = len(failed)
        for index in range(len(failed)):
            cut[index + 1] = failed[index]
        starts, stops = (
            cython.cast(cython.p_int, cython.cast(cython.p_char, sources)),
            cython.cast(cython.p_int, cython.cast(cython.p_char, sinks)),
        )
        count = self.side(which, cut, starts, len(sources) // 4, stops, len(sinks) // 4, self.scratch)
        return [names[self.scratch[index]] for index in range(count)]

    def side(
        self,
        which: cython.int,
        cut: cython.p_int,
        sources: cython.p_int,
        source_count: cython.int,
        sinks: cython.p_int,
        sink_count: cython.int,
        into: cython.p_int,
    ) -> cython.int:
        """Write the nodes of one of SIDES, and give their number. It may write one more."""
        if self.is_small:
            return self._small_side(which, cut, sources, source_count, sinks, sink_count, into)
        self.fail(cut + 1, cut[0], 1)
        count = self.flood(sources, source_count, False)
        if which == 1:
            parted: cython.int = 0
            for index in range(sink_count):
                into[parted] = sinks[index]
                parted += not self.barred[sinks[index]]
            self.forget(count)
            count = self.flood(into, parted, True)
        self.fail(cut + 1, cut[0], -1)
        barred = self.barred
        count = 0
        for node in range(self.node_count):
            into[count] = node
            count += barred[node] ^ (which == 2)
            barred[node] = 0
        return count

    def _small_side(
        self,
        which: cython.int,
        cut: cython.p_int,
        sources: cython.p_int,
        source_count: cython.int,
        sinks: cython.p_int,
        sink_count: cython.int,
        into: cython.p_int,
    ) -> cython.int:
        side: cython.ulonglong = 0
        self._toggle(cut + 1, cut[0])
        for index in range(source_count):
            side |= bit(sources[index])
        side = self._spread(side, False)
        if which == 1:
            parted: cython.ulonglong = 0
            for index in range(sink_count):
                parted |= bit(sinks[index])
            side = self._spread(parted & ~side, True)
        elif which == 2:
            side = ~side
        self._toggle(cut + 1, cut[0])
        count: cython.int = 0
        for node in range(self.node_count):
            into[count] = node
            count += side >> node & 1
        return count

    def _toggle(self, arcs: cython.p_int, count: cython.int) -> None:
        for index in range(count):
            arc = self.arcs + 3 * arcs[index]
            two_way: cython.ulonglong = arc[2]
            self.heads[0][arc[0]] ^= bit(arc[1])
            self.heads[1][arc[1]] ^= bit(arc[0])
            self.heads[0][arc[1]] ^= two_way << arc[0]
            self.heads[1][arc[0]] ^= two_way << arc[1]

    def _spread(self, side: cython.ulonglong, backward: cython.bint) -> cython.ulonglong:
        layer = side
        while layer:
            reached: cython.ulonglong = 0
            while layer:
                reached |= self.heads[backward][lowest_bit(layer)]
                layer &= layer - 1
            layer = reached & ~side
            side |= layer
        return side

    def _ints(self, values: object) -> cython.p_int:
        block = bytearray(array("i", values)) + bytes(8)  # type: ignore[call-overload]
        self.blocks.append(block)
        return cython.cast(cython.p_int, cython.cast(cython.p_char, block))

    def fail(self, components: cython.p_int, count: cython.int, change: cython.int) -> None:
        """A change of -1 repairs them."""
        for index in range(count):
            later = components[index] - self.arc_count
            if later < 0:
                self.down[components[index]] += change
            else:
                for at in range(self.first_member[later], self.first_member[later + 1]):
                    self.down[self.members[at]] += change

    def flood(self, start: cython.p_int, count: cython.int, backward: cython.bint) -> cython.int:
        first, steps, found, barred, down = (
            self.first[backward],
            self.steps[backward],
            self.found,
            self.barred,
            self.down,
        )
        size: cython.int = 0
        for index in range(count):
            if not barred[start[index]]:
                barred[start[index]] = 1
                found[size] = start[index]
                size += 1
        done: cython.int = 0
        while done < size:
            node = found[done]
            done += 1
            for at in range(first[node], first[node + 1]):
                other = steps[at].node
                new: cython.int = (barred[other] | down[steps[at].arc]) == 0  # no branch to mispredict
                found[size] = other
                barred[other] += new
                size += new
        return size

    def forget(self, count: cython.int) -> None:
        for index in range(count):
            self.barred[self.found[index]] = 0
