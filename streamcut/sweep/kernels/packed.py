"""The exact frontier sweep of joined.py, for states that fit one word.

    state = five bits for each slot:   T LLLL     as in joined.py

A state and its mass share a cell of a hash table, and no diagram is kept. A link at which no node leaves
changes only the states that it merges, so it is taken in place. Inserts wait in a batch while their cells are
fetched.
"""

from typing import Any

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.kernels.bits import prefetch
from cython.cimports.streamcut.kernels.memory import Arena, Buffer

WIDEST = 12
TERMINAL = cython.declare(cython.int, 16)
ONES = cython.declare(cython.ulonglong, 0x084210842108421)  # the lowest bit of each slot
USED = cython.declare(cython.ulonglong, 1 << 63)  # in the key of every cell that is not empty
BATCH = cython.declare(cython.int, 64)
ODD = cython.declare(cython.ulonglong, 0xD1342543DE82EF95)  # whose powers are the hashes' multipliers

Cell = cython.struct(state=cython.ulonglong, mass=cython.double)


@cython.final
@cython.cclass
class Packed(Arena):
    failed = cython.declare(cython.double, visibility="readonly")
    worked = cython.declare(cython.double, visibility="readonly")
    count = cython.declare(cython.size_t, visibility="readonly")
    roundings = cython.declare(cython.double, visibility="readonly")
    table: Buffer
    spare: Buffer
    cells: cython.pointer[Cell]
    slots: cython.size_t
    multiplier: cython.ulonglong
    waiting: cython.pointer[Cell]
    homes: cython.p_longlong
    waiting_count: cython.int
    departure: cython.int[32]  # by label
    arriving: (
        cython.ulonglong
    )  # a cell holds its state XOR this, so a node that cannot fail enters at no cost
    terminals_to_come: cython.int

    def __init__(self, terminals: int) -> None:
        self.table, self.spare, self.terminals_to_come = Buffer(), Buffer(), terminals
        self.waiting, self.homes = (
            cython.cast(cython.pointer[Cell], self.longs(4 * BATCH)),
            self.longs(2 * BATCH),
        )
        self.multiplier = 1
        self._renew(1)
        self._put(USED, 1)
        self._flush()

    def next_size(self) -> int:
        """The bytes that the two tables may take for another step."""
        return max(self.table.size, self.spare.size) + max(
            min(self.table.size, self.spare.size), 50 * self.count
        )

    def undecided(self) -> float:
        total: cython.double = 0
        for at in range(self.slots):
            total += self.cells[at].mass
        self.roundings += self.count
        return total

    def take(self, step: Any, p: cython.double, q: cython.double) -> None:
        a: cython.int = step.a
        b: cython.int = step.b
        self.roundings += 2.0 * self.count + 4
        if b >= 0:
            self._link(5 * a, 5 * b, step.a_leaves, step.b_leaves, p, q)
            return
        label: cython.ulonglong = a + 1 | (TERMINAL if step.terminal >= 0 else 0)
        self.departure[a + 1] = self.departure[a + 1 | TERMINAL] = step.departure
        self.terminals_to_come -= step.terminal >= 0
        if not q:
            self.arriving ^= label << 5 * a
            return
        old, slots = self.cells, self.slots
        self._renew(2 * self.count)
        for at in range(slots):
            if old[at].state:
                self._put(old[at].state ^ label << 5 * a, old[at].mass * p)
                if label & TERMINAL:
                    self.failed += old[at].mass * q
                else:
                    self._put(old[at].state, old[at].mass * q)
        self._flush()

    @cython.cfunc
    def _link(
        self,
        a: cython.int,
        b: cython.int,
        a_leaves: cython.bint,
        b_leaves: cython.bint,
        p: cython.double,
        q: cython.double,
    ) -> cython.void:
        """`a` and `b` are the slots' first bits."""
        old, slots, arriving = self.cells, self.slots, self.arriving
        in_place: cython.bint = not (a_leaves or b_leaves) and 2 * self.count < slots
        if not in_place:
            self._renew(2 * self.count)
        failed: cython.double = 0
        used = cython.declare(cython.size_t[257])  # the next cells that hold a state
        start: cython.size_t = 0
        left: cython.int = 0
        while left or start < slots:
            if not left:
                for at in range(start, min(start + 256, slots)):
                    used[left] = at
                    left += old[at].state != 0  # no branch to mispredict
                start += 256
                if start & 0xFFFFF == 0:
                    PyErr_CheckSignals()
                continue
            left -= 1
            at = used[left]
            state, mass = old[at].state ^ arriving, old[at].mass
            one, other = state >> a & 31, state >> b & 31
            if one != other and one and other:
                later = one if self.departure[one] > self.departure[other] else other
                label = later | ((one | other) & TERMINAL)
                merged = state ^ _equal(state, one) * (one ^ label) ^ _equal(state, other) * (other ^ label)
                if not (self.terminals_to_come or merged >> 4 & ONES & ~_equal(merged, label)):
                    self.worked += mass * p
                elif merged := _left(_left(merged, a, a_leaves), b, b_leaves):
                    self._put(merged ^ arriving, mass * p)
                else:
                    failed += mass * p
                mass *= q
            if in_place:
                if one != other and one and other:  # any other may have gained mass meanwhile
                    old[at].mass = mass
            elif state := _left(_left(state, a, a_leaves), b, b_leaves):
                self._put(state ^ arriving, mass)
            else:
                failed += mass
        self._flush()
        self.failed += failed

    @cython.cfunc
    def _renew(self, most: cython.size_t) -> cython.void:
        """An empty table. Its hash is new too, or the old one's order would fill it in clumps."""
        self.table, self.spare = self.spare, self.table
        self.slots, self.count = most + most // 4 + 64, 0
        size = (self.slots + 1) * cython.sizeof(Cell)
        self.cells = cython.cast(cython.pointer[Cell], memset(self.table.reserve(size), 0, size))
        self.multiplier *= ODD

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _put(self, state: cython.ulonglong, mass: cython.double) -> cython.void:
        digest: cython.ulonglong = state * self.multiplier
        digest = (digest ^ digest >> 32) * self.multiplier
        home: cython.longlong = (digest >> 32) * self.slots >> 32
        prefetch(self.cells + home)
        self.waiting[self.waiting_count], self.homes[self.waiting_count] = Cell(state, mass), home
        self.waiting_count += mass > 0
        if self.waiting_count == BATCH:
            self._flush()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _flush(self) -> cython.void:
        cells, end = self.cells, self.cells + self.slots
        for index in range(self.waiting_count):
            cell, state = cells + self.homes[index], self.waiting[index].state
            while cell.state and cell.state != state:
                cell = cells if cell + 1 == end else cell + 1
            self.count += not cell.state
            cell.state = state
            cell.mass += self.waiting[index].mass
        self.waiting_count = 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _equal(state: cython.ulonglong, label: cython.ulonglong) -> cython.ulonglong:
    """The lowest bit of each slot that holds the label."""
    state ^= ONES * label
    return ~(((state & ONES * 15) + ONES * 15) | state) >> 4 & ONES


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _left(state: cython.ulonglong, bit: cython.int, leaves: cython.bint) -> cython.ulonglong:
    """With the slot emptied, if its node leaves. 0 if that ends a block that holds a terminal."""
    label: cython.ulonglong = state >> bit & 31
    if not (leaves and state):
        return state
    return 0 if label == cython.cast(cython.ulonglong, bit // 5 + 1 | TERMINAL) else state ^ label << bit
