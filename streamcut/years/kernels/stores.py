"""Tanks and batteries, which feed those that no endless source reaches, until they are empty."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.streamcut.kernels.blackout import Blackout
from cython.cimports.streamcut.kernels.memory import Arena

FED = cython.declare(cython.int, -1)  # by an endless source
DRY = cython.declare(cython.int, -2)
DEAD = cython.declare(cython.int, -3)


class Stores(Arena):
    def __init__(self, blackout: Blackout, volumes: dict, ways: list, loads: list) -> None:
        """All by the blackout's places. A way is its tail, its head and its arc."""
        size, ways = blackout.node_count, sorted(ways)
        self.blackout, self.count, self.first = blackout, len(volumes), self.ints(size + 1)
        self.stores = cython.cast(cython.pointer[Store], self.zeros(self.count * cython.sizeof(Store)))
        for at, (place, volume) in enumerate(volumes.items()):
            self.stores[at].place, self.stores[at].full = place, volume
        for tail, _, _ in ways:
            self.first[tail + 1] += 1
        for node in range(size):
            self.first[node + 1] += self.first[node]
        self.heads = cython.cast(cython.p_int, self.copy("i", [way[1] for way in ways]))
        self.arcs = cython.cast(cython.p_int, self.copy("i", [way[2] for way in ways]))
        self.loads = cython.cast(cython.p_double, self.copy("d", loads))
        self.feeder = cython.cast(cython.p_int, self.copy("i", [FED] * size))
        self.arcs_out, self.queue = self.ints(blackout.arc_count), self.ints(size)

    def fill(self) -> cython.void:
        self.next_empty = INFINITY
        for at in range(self.count):
            self.stores[at].left, self.stores[at].pool = self.stores[at].full, -1

    def draw_until(self, now: cython.double) -> cython.void:
        """Call it before the blackout changes. Each store of a pool gives the same share of what it holds."""
        for at in range(self.count):
            if self.stores[at].pool >= 0:
                pool = self.stores + self.stores[at].pool
                if pool.pool_load:
                    lasts = pool.pool_left / pool.pool_load
                    self.stores[at].left *= 0 if now >= self.since + lasts else 1 - (now - self.since) / lasts
        self.since = now
        for run in range(self.blackout.dry_count):
            for place in range(self.blackout.dry[2 * run], self.blackout.dry[2 * run + 1]):
                self.feeder[place] = FED

    def feed(
        self, nodes: cython.p_int, node_count: cython.int, arcs: cython.p_int, arc_count: cython.int
    ) -> cython.void:
        """Call it after the blackout has found who is lost, with what is out."""
        self.next_empty = INFINITY
        for run in range(self.blackout.dry_count):
            for place in range(self.blackout.dry[2 * run], self.blackout.dry[2 * run + 1]):
                self.feeder[place] = DRY
        for at in range(node_count):
            if self.blackout.places[nodes[at]] < self.blackout.reached:
                self.feeder[self.blackout.places[nodes[at]]] = DEAD
        for at in range(arc_count):
            self.arcs_out[arcs[at]] = True
        for at in range(self.count):
            self.stores[at].pool, self.stores[at].pool_left, self.stores[at].pool_load = -1, 0, 0
        for at in range(self.count):
            store = self.stores + at
            if self.feeder[store.place] == FED:
                store.left = store.full
            elif self.feeder[store.place] != DEAD and store.left > 0:
                if self.feeder[store.place] == DRY:
                    self._spread(at)
                store.pool = self.stores[self.feeder[store.place]].pool
                self.stores[store.pool].pool_left += store.left
        for at in range(self.count):
            if self.stores[at].pool == at and self.stores[at].pool_load:
                self.next_empty = min(
                    self.next_empty, self.since + self.stores[at].pool_left / self.stores[at].pool_load
                )
        for at in range(arc_count):
            self.arcs_out[arcs[at]] = False

    def is_dry(self, place: cython.int) -> cython.bint:
        return self.feeder[place] < FED

    def _spread(self, number: cython.int) -> cython.void:
        """Feed what the store reaches. A pool that it meets joins its own."""
        store = self.stores + number
        store.pool, self.feeder[store.place], self.queue[0] = number, number, store.place
        count: cython.int = 1
        while count:
            count -= 1
            place = self.queue[count]
            store.pool_load += self.loads[place]
            for way in range(self.first[place], self.first[place + 1]):
                other = FED if self.arcs_out[self.arcs[way]] else self.feeder[self.heads[way]]
                if other == DRY:
                    self.feeder[self.heads[way]], self.queue[count] = number, self.heads[way]
                    count += 1
                elif other >= 0 and self.stores[other].pool != number:
                    met = self.stores[other].pool
                    store.pool_left += self.stores[met].pool_left
                    store.pool_load += self.stores[met].pool_load
                    for at in range(self.count):
                        if self.stores[at].pool == met:
                            self.stores[at].pool = number
