"""How much load the ratings let through: each load in turn, as far as a maximum flow allows.

Those that need no tie come first. A later load may reroute an earlier one, and never takes from it.
"""

from collections.abc import Callable, Collection, Iterable, Mapping

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.streamcut.kernels.memory import Arena

DIRECTLY = cython.declare(cython.int, 2)
BY_TIE = cython.declare(cython.int, 1)
NOISE = cython.declare(cython.double, 1e-12)  # of a load


class Shedding(Arena):
    def __init__(
        self,
        node_count: cython.int,
        arcs: list,
        sources: Mapping[int, float],
        loads: Mapping[int, float],
        ties: Collection[int],
        check: Callable[[], None],
    ) -> None:
        """An arc is its ends, whether it is one-way, and its rating. The loads come in their order.

        `check` is called every few milliseconds, and may raise.
        """
        self.check = check
        every = arcs + [(node_count, source, True, rating) for source, rating in sources.items()]
        heads, ratings = [], []
        for u, v, one_way, rating in every:
            heads += [v, u]
            ratings += [rating, -1.0 if one_way else rating]
        self.root, self.way_count, self.load_count = node_count, len(heads), len(loads)
        self.heads = cython.cast(cython.p_int, self.copy("i", heads))
        self.ratings = cython.cast(cython.p_double, self.copy("d", ratings))
        self.room = cython.cast(cython.p_double, self.copy("d", ratings))
        self.loaded = cython.cast(cython.p_int, self.copy("i", list(loads)))
        self.loads = cython.cast(cython.p_double, self.zeros(8 * node_count))
        self.shares = cython.cast(cython.p_double, self.zeros(8 * node_count))
        self.beyond = cython.cast(cython.p_double, self.zeros(8 * (node_count + 1)))
        self.is_tie, self.arcs_out = self.ints(len(every)), self.ints(len(every))
        self.nodes_out, self.fed, self.seen = (
            self.ints(node_count + 1),
            self.ints(node_count + 1),
            self.ints(node_count + 1),
        )
        self.onward, self.queue = self.ints(node_count + 1), self.ints(node_count + 1)
        self.first, self.leaving = self.ints(node_count + 3), self.ints(self.way_count)
        for node, load in loads.items():
            self.loads[node] = load
        for tie in ties:
            self.is_tie[tie] = True
        for way in range(self.way_count):
            self.first[self.heads[way ^ 1] + 2] += 1
        for at in range(node_count + 1):
            self.first[at + 2] += self.first[at + 1]
        for way in range(self.way_count):
            self.leaving[self.first[self.heads[way ^ 1] + 1]] = way
            self.first[self.heads[way ^ 1] + 1] += 1

    def shed(self, arcs: Iterable[int], nodes: Iterable[int]) -> dict:
        """By node that loses any, the share of its load. One that no source reaches loses all."""
        for way in range(self.way_count):
            self.arcs_out[way >> 1] = False
        for at in range(self.root):
            self.nodes_out[at] = False
        for arc in arcs:
            self.arcs_out[arc] = True
        for node in nodes:
            self.nodes_out[node] = True
        self.serve()
        shares = {}
        for at in range(self.root):
            if self.shares[at]:
                shares[at] = round(self.shares[at], 12)
        return shares

    def serve(self) -> cython.int:
        fed_count = self._spread()
        self.search = 0
        for node in range(self.root + 1):
            self.seen[node] = 0
        for node in range(self.root):
            self.shares[node] = not self.fed[node]
        if self._tree_carries_all(fed_count):
            return 0
        for way in range(self.way_count):
            is_live: cython.bint = (
                self.fed[self.heads[way]] and self.fed[self.heads[way ^ 1]] and not self.arcs_out[way >> 1]
            )
            self.room[way] = self.ratings[way] if is_live and self.ratings[way] > 0 else 0
        turn: cython.int
        for turn in range(2):
            for at in range(self.load_count):
                node = self.loaded[at]
                if self.fed[node] == (BY_TIE if turn else DIRECTLY):
                    wanted: cython.double = self.loads[node]
                    flow: cython.double = 1
                    while flow and wanted > NOISE * self.loads[node]:
                        flow = self._augment(node, wanted)
                        wanted -= flow
                    self.shares[node] = 0 if flow else wanted / self.loads[node]
                    if self.work > 1 << 21:
                        self.work = 0
                        PyErr_CheckSignals()
                        self.check()
        return 0

    def _tree_carries_all(self, fed_count: cython.int) -> cython.bint:
        """Whether the ways by which the supply has spread have room for every load. They mostly have."""
        for at in range(fed_count):
            self.beyond[self.queue[at]] = 0
        for at in range(fed_count - 1, 0, -1):
            node = self.queue[at]
            way = self.onward[node]
            self.beyond[node] += self.loads[node]
            if self.beyond[node] > self.ratings[way]:
                return False
            self.beyond[self.heads[way ^ 1]] += self.beyond[node]
        return True

    def _spread(self) -> cython.int:
        """Give how many nodes are fed. They are in `queue`, each with its way in `onward`."""
        for node in range(self.root):
            self.fed[node] = 0
        self.fed[self.root], self.queue[0] = DIRECTLY, self.root
        count: cython.int = 1
        turn: cython.int
        for turn in range(2):
            at: cython.int = 0
            while at < count:
                for place in range(self.first[self.queue[at]], self.first[self.queue[at] + 1]):
                    way = self.leaving[place]
                    other = self.heads[way]
                    if self.fed[other] or self.nodes_out[other] or self.arcs_out[way >> 1]:
                        continue
                    if self.ratings[way] >= 0 and (turn or not self.is_tie[way >> 1]):
                        self.fed[other], self.queue[count] = BY_TIE if turn else DIRECTLY, other
                        self.onward[other] = way
                        count += 1
                at += 1
        return count

    def _augment(self, node: cython.int, wanted: cython.double) -> cython.double:
        """Send what the shortest way with room can carry. It is sought from the load backwards."""
        self.search += 1
        self.seen[node], self.queue[0] = self.search, node
        count: cython.int = 1
        at: cython.int = 0
        while at < count and self.seen[self.root] != self.search:
            for place in range(self.first[self.queue[at]], self.first[self.queue[at] + 1]):
                way = self.leaving[place]
                other = self.heads[way]
                if self.seen[other] != self.search and self.room[way ^ 1] > NOISE * self.loads[node]:
                    self.seen[other], self.onward[other], self.queue[count] = self.search, way ^ 1, other
                    count += 1
            at += 1
        self.work += count
        if self.seen[self.root] != self.search:
            return 0
        other = self.root
        while other != node:
            wanted = min(wanted, self.room[self.onward[other]])
            other = self.heads[self.onward[other]]
        other = self.root
        while other != node:
            self.room[self.onward[other]] -= wanted
            self.room[self.onward[other] ^ 1] += wanted
            other = self.heads[self.onward[other]]
        return wanted
