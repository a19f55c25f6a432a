"""The flows of a given value that have no cycle. Where levels are 0, 1, 2 and so on, these are the d-MPs.

Close a node that holds flow, and deal that out to nodes that are still open. Each flow is met once, in the
order that always closes the lowest node whose inflow is complete: one that is passed over must get more.
Node 0 stands for the sources, and node 1 for the sinks.
"""

import cython
from cython.cimports.streamcut.kernels.memory import Arena

Way = cython.struct(head=cython.int, arc=cython.int, top=cython.int)
# A step closes a node if its way is -1, and else sends `amount` along that way.
Step = cython.struct(node=cython.int, way=cython.int, amount=cython.int, owed=cython.int)
SINK = cython.declare(cython.int, 1)


@cython.final
@cython.cclass
class Flows(Arena):
    finished = cython.declare(cython.bint, visibility="readonly")
    node_count: cython.int
    arc_count: cython.int
    wanted: cython.int
    first: cython.p_int  # by node, its first way
    ways: cython.pointer[Way]  # both ways of every arc. One against a one-way arc has the top 0.
    has_way_in: cython.p_int  # by way, whether the opposite way can carry any
    first_item: cython.p_int  # by arc
    carried: cython.p_int
    held: cython.p_int  # by node
    is_closed: cython.p_int
    owed: cython.p_int  # the depth, plus one, of the step that passed it over
    seen: cython.p_longlong
    queue: cython.p_int
    clock: cython.longlong
    steps: cython.pointer[Step]
    depth: cython.int

    def __init__(self, node_count: cython.int, arcs: list, wanted: cython.int) -> None:
        """An arc is its ends, whether it is one-way, its top level, and the item that its level 1 is."""
        ways = []
        self.node_count, self.arc_count, self.wanted = node_count, len(arcs), wanted
        self.first, self.first_item, self.carried = (
            self.ints(node_count + 1),
            self.ints(len(arcs)),
            self.ints(len(arcs)),
        )
        for arc, (u, v, one_way, top, item) in enumerate(arcs):
            self.first_item[arc] = item
            ways += [(u, v, arc, top, top and not one_way), (v, u, arc, 0 if one_way else top, top > 0)]
        self.ways, self.has_way_in = (
            cython.cast(cython.pointer[Way], self.ints(3 * len(ways))),
            self.ints(len(ways)),
        )
        for at, (u, v, arc, top, comes_in) in enumerate(sorted(ways)):
            self.ways[at], self.has_way_in[at] = Way(v, arc, top), comes_in
            self.first[u + 1] += 1
        for node in range(node_count):
            self.first[node + 1] += self.first[node]
        self.held, self.is_closed, self.owed = (
            self.ints(node_count),
            self.ints(node_count),
            self.ints(node_count),
        )
        self.seen, self.queue = self.longs(node_count), self.ints(node_count)
        self.steps = cython.cast(cython.pointer[Step], self.ints(4 * (node_count + len(ways) + 1)))
        self.held[0], self.steps[0] = wanted, Step(-1, -1, 0, 0)

    def advance(self, size: cython.Py_ssize_t, work: cython.longlong) -> bytes:
        """The next batch. It ends after about `size` integers or `work` steps, so it may be empty."""
        arena = Arena()
        output = arena.ints(size + self.arc_count + 1)
        used: cython.Py_ssize_t = 0
        while used < size and work > 0 and not self.finished:
            work -= 4
            step = self.steps + self.depth
            if not (self._close_next(step) if step.way < 0 else self._send_next(step)):
                self.depth -= 1
                self.finished = self.depth < 0
            elif self.held[step.node]:
                way = self.first[step.node] if step.way < 0 else step.way + 1
                while way < self.first[step.node + 1] and (
                    self.is_closed[self.ways[way].head] or not self.ways[way].top
                ):
                    way += 1
                if way < self.first[step.node + 1]:
                    self.depth += 1
                    self.steps[self.depth] = Step(step.node, way, -1, self.owed[self.ways[way].head])
            elif self.held[SINK] == self.wanted:
                order: cython.int = 0
                for arc in range(self.arc_count):
                    output[used + 1 + order] = self.first_item[arc] + self.carried[arc] - 1
                    order += self.carried[arc] > 0
                output[used] = order
                used += order + 1
            elif self._can_drain():
                work -= self.node_count
                self.depth += 1
                self.steps[self.depth] = Step(-1, -1, 0, 0)
        return cython.cast(cython.p_char, output)[: 4 * used]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _close_next(self, step: cython.pointer[Step]) -> cython.bint:
        if step.node >= 0:
            self.is_closed[step.node], self.owed[step.node] = False, self.depth + 1
        for node in range(step.node + 1, self.node_count):
            if self.held[node] and node != SINK and not self.owed[node]:
                step.node, self.is_closed[node] = node, True
                return True
        for node in range(self.node_count):
            if self.owed[node] == self.depth + 1:
                self.owed[node] = 0
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def _send_next(self, step: cython.pointer[Step]) -> cython.bint:
        """First all that the way can take, and then one less each time."""
        way = self.ways + step.way
        if not step.amount:
            return False
        change: cython.int = -1 if step.amount > 0 else min(self.held[step.node], way.top)
        step.amount = max(step.amount, 0) + change
        self.held[step.node] -= change
        self.held[way.head] += change
        self.carried[way.arc], self.owed[way.head] = step.amount, 0 if step.amount else step.owed
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _can_drain(self) -> cython.bint:
        """Whether every node that holds flow still has a way to the sink."""
        self.clock += 1
        self.seen[SINK], self.queue[0] = self.clock, SINK
        count: cython.int = 1
        at: cython.int = 0
        found = self.held[SINK]
        while at < count and found < self.wanted:
            for way in range(self.first[self.queue[at]], self.first[self.queue[at] + 1]):
                other = self.ways[way].head
                if self.has_way_in[way] and not self.is_closed[other] and self.seen[other] != self.clock:
                    self.seen[other], self.queue[count] = self.clock, other
                    count += 1
                    found += self.held[other]
            at += 1
        return found == self.wanted
