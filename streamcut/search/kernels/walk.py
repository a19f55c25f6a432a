"""`grow`: a depth-first walk of the tree of minimal cuts.

Each node of the tree is a cut. A son moves one edge node to the source side and fixes those before it in
the sink side. Sons that fix more come first, so a cut follows every cut whose source side lies inside its
own. The scheme is that of Tsukiyama and others (1980) and of Provan and Shier (1996).

A position names a cut by its path: the root's number, then each son's. Positions sort as the cuts come,
so two of them bound a piece of work. Checkpoints store positions: the order must never change.
"""

import cython
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.kernels.bits import flip, scramble
from cython.cimports.streamcut.kernels.memory import Arena, Buffer
from cython.cimports.streamcut.search.kernels.digraph import Digraph
from cython.cimports.streamcut.search.kernels.limit import Limit
from cython.cimports.streamcut.search.kernels.sides import Sides
from cython.cimports.streamcut.search.kernels.structs import Gap

Frame = cython.struct(
    sons=cython.int,
    next_son=cython.int,
    queued=cython.int,
    moved_count=cython.int,
    owned=cython.bint,  # the whole branch belongs to this shard
    path_hash=cython.ulonglong,
)
Root = cython.struct(
    sources=cython.int,  # where they start in `ends`
    source_count=cython.int,
    sinks=cython.int,
    sink_count=cython.int,
    parted=cython.int,  # if not -1, keep only minimal cuts of all terminals that part this one first
    feeds=cython.int,  # how many of the sources then truly are ones
)


@cython.final
@cython.cclass
class Walk(Arena):
    """One thread's walk. `frames[0]` has the roots for sons."""

    finished = cython.declare(cython.bint, visibility="readonly")
    tried = cython.declare(cython.longlong, visibility="readonly")  # vectors, in the paper's sense
    visited = cython.declare(cython.longlong, visibility="readonly")
    skipped = cython.declare(cython.longlong, visibility="readonly")
    graph: Digraph
    sides: Sides
    limit: Limit
    second_limit: Limit
    output: Buffer
    roots: cython.pointer[Root]
    frames: cython.pointer[Frame]
    ends: cython.p_int
    rank: cython.p_int  # by node, its first place in `ends`
    terminals: cython.p_int
    stop: cython.p_int
    found: cython.p_int
    seen: cython.p_char
    terminal_count: cython.int
    depth: cython.int
    stop_length: cython.int
    along_stop: cython.int  # how many steps of the path are the stop's
    shard: cython.int
    shards: cython.int
    shard_level: cython.int
    gap: Gap

    def __init__(self, graph: Digraph, ends: list, roots: list, terminals: list, limits: list) -> None:
        self.graph = graph
        self.sides = Sides(graph, terminals)
        self.limit, self.second_limit = [*limits, None, None][:2]
        for limit in limits:
            cython.cast(Limit, limit).attach(self.sides)
        self.output = Buffer()
        self.ends = cython.cast(cython.p_int, self.copy("i", ends))
        self.terminals = cython.cast(cython.p_int, self.copy("i", terminals))
        self.terminal_count = len(terminals)
        self.rank = self.ints(graph.node_count)
        for node in range(graph.node_count):
            self.rank[node] = len(ends)
        for place in range(len(ends) - 1, -1, -1):
            self.rank[self.ends[place]] = place
        self.roots = cython.cast(cython.pointer[Root], self.copy("i", [n for root in roots for n in root]))
        deepest = graph.node_count + 2
        self.frames = cython.cast(cython.pointer[Frame], self.zeros(deepest * cython.sizeof(Frame)))
        self.stop = self.ints(deepest)
        self.found = self.ints(deepest)
        self.seen = cython.cast(cython.p_char, self.zeros(deepest))
        self.frames[0].sons = len(roots)
        self.keep_shard(0, 1, 0)
        self.seek((0,), None)

    def keep_shard(self, shard: cython.int, shards: cython.int, level: cython.int) -> None:
        """Deal out, by a hash of the path, each branch that has decided `level` nodes, and each cut above."""
        self.shard = shard
        self.shards = shards
        self.shard_level = level
        self.frames[0].owned = shards == 1 and shard == 0

    def stop_looking_ahead(self) -> None:
        """The dealing of shards counts the branches that the limits alone let through."""
        for limit in filter(None, (self.limit, self.second_limit)):
            limit.looks_ahead = False

    def seek(self, start: tuple, stop: tuple | None) -> None:
        """Walk from `start` up to, but without, `stop`."""
        stop = stop or (self.frames[0].sons,)
        if not start or min(start) < 0 or max(len(start), len(stop)) > self.graph.node_count + 1:
            raise ValueError("not a position in this search")
        self.stop_length = len(stop)
        for index, son in enumerate(stop):
            self.stop[index] = son
        self.depth = self.along_stop = 0
        self.finished = False
        for index, son in enumerate(start, 1):
            frame = self.frames + self.depth
            frame.next_son = min(max(son, frame.next_son if self.depth else 0), frame.sons)
            if index == len(start) or frame.next_son != son or son == frame.sons or not self._descend():
                break

    def position(self) -> tuple:
        """Where the walk goes on."""
        return tuple([self.frames[up].next_son - (up < self.depth) for up in range(self.depth + 1)])

    def split(self, stop: tuple) -> list:
        """Bounds that part what is left before its largest branch: the last son nearest the root."""
        position = self.position()
        for depth in range(self.depth + 1):
            last = self.frames[depth].sons - 1
            if position[:depth] == stop[:depth] and depth < len(stop):
                last = min(last, stop[depth] - (depth + 1 == len(stop)))
            if last > position[depth]:
                return [position, (*position[:depth], last), stop]
        return [position, stop]

    @property
    def steps(self) -> int:
        """The steps of the last advance."""
        return self.sides.isolation.work

    def advance(self, size: cython.Py_ssize_t, work: cython.longlong) -> bytes:
        """The next batch. It ends after about `size` integers or `work` steps, so it may be empty."""
        output = cython.cast(cython.p_int, self.output.reserve(4 * (size + self.graph.unbreakable + 9)))
        used: cython.Py_ssize_t = 0
        self.sides.isolation.work = 0
        with cython.nogil:
            while used < size and self.sides.isolation.work < work and not self.finished:
                frame = self.frames + self.depth
                if frame.next_son >= frame.sons:
                    self._ascend()
                elif self._descend():
                    used += self._emit(output + used)
        return cython.cast(cython.p_char, output)[: 4 * used]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _ascend(self) -> cython.void:
        if self.depth == self.along_stop:
            self.finished = True
            return
        self.depth -= 1
        if self.depth:
            self.sides.undo(self.frames[self.depth].moved_count, self.frames[self.depth].queued)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _descend(self) -> cython.int:
        """Try the next son, and say whether the walk is now there."""
        frame = self.frames + self.depth
        son = frame.next_son
        on_stop: cython.bint = self.along_stop == self.depth and son >= self.stop[self.depth]
        if on_stop and (son > self.stop[self.depth] or self.depth + 1 == self.stop_length):
            self.finished = True
            return False
        frame.next_son += 1
        self.tried += 1
        head = frame.queued - son if self.depth else 0
        if self.depth and self.sides.is_barred(head - 1):
            return False
        entered = self._enter_son(head - 1) if self.depth else self._enter_root(son)
        if not (entered and self._claim(son, head)):
            if self.depth:
                self.sides.undo(frame.moved_count, frame.queued)
            return False
        end = self.sides.queued
        if self.limit is not None:
            end = self.limit.fix_edge_nodes(head)
            if self.second_limit is not None:
                end = min(end, self.second_limit.fix_edge_nodes(head))
        self.along_stop += on_stop
        self.depth += 1
        frame += 1
        frame.queued = self.sides.queued
        frame.moved_count = self.sides.moved_count
        frame.sons = frame.queued - head
        frame.next_son = frame.queued - end
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _enter_root(self, number: cython.int) -> cython.int:
        root = self.roots + number
        sources = self.ends + root.sources
        if self.limit is not None and number and not root.sources and root.sink_count == 1:
            if not self.limit.admits_root(self.rank, root.source_count, self.ends[root.sinks]):
                return False  # at a cost that does not grow with the network
        return (
            self.sides.start(sources, root.source_count, self.ends + root.sinks, root.sink_count)
            and (self.limit is None or self.limit.start(sources, root.source_count))
            and (self.second_limit is None or self.second_limit.start(sources, root.source_count))
        )

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _enter_son(self, place: cython.int) -> cython.int:
        if self.limit is None:
            return self.sides.join(place)
        first_moved = self.sides.moved_count
        alone: cython.bint = self.second_limit is None
        return (
            self.limit.rewind(place)
            and (alone or self.second_limit.rewind(place))
            and self.sides.join(place)
            and self.limit.spread(first_moved)
            and (alone or self.second_limit.spread(first_moved))
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _claim(self, son: cython.int, head: cython.int) -> cython.bint:
        """False if the branch just entered is another shard's."""
        parent = self.frames + self.depth
        frame = parent + 1
        frame.owned = parent.owned
        if parent.owned:
            return True
        self.visited += 1
        frame.path_hash = scramble(parent.path_hash + son + 1)
        if head + self.sides.moved_count - self.depth < self.shard_level:
            return True
        frame.owned = self._dealt_here(frame)
        self.skipped += not frame.owned
        return frame.owned

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _dealt_here(self, frame: cython.pointer[Frame]) -> cython.bint:
        return cython.cast(cython.int, frame.path_hash % self.shards) == self.shard

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _emit(self, output: cython.p_int) -> cython.int:
        """Write the current cut if it is wanted, and give the number of integers written."""
        frame = self.frames + self.depth
        if frame.next_son or not (frame.owned or self._dealt_here(frame)):
            return 0  # a cut whose first son is over a limit is over it too
        order = self.sides.components(output + 1)
        if self.limit is not None and not self.limit.admits(output + 1, order):
            return 0
        if self.second_limit is not None and not self.second_limit.admits(output + 1, order):
            return 0
        root = self.roots + self.frames[0].next_son - 1
        if root.parted >= 0 and not self._cuts_all_terminals(root, output + 1, order):
            return 0
        output[0] = order
        return order + 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _cuts_all_terminals(
        self, root: cython.pointer[Root], components: cython.p_int, order: cython.int
    ) -> cython.bint:
        """Whether this root is the first to find the cut, and each repair rejoins every terminal."""
        if self._first_parted(root) != root.parted:
            return False
        for index in range(order):
            flip(self.sides.cut, components[index])
            parted = self._first_parted(root)
            flip(self.sides.cut, components[index])
            if parted >= 0:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _first_parted(self, root: cython.pointer[Root]) -> cython.int:
        memset(self.seen, 0, self.graph.node_count)
        for index in range(root.feeds):
            self.found[index] = self.ends[root.sources + index]
        self.sides.isolation.work += 4 * self.graph.flood(self.found, root.feeds, self.sides.cut, self.seen)
        for index in range(self.terminal_count):
            if not self.seen[self.terminals[index]]:
                return index
        return -1
