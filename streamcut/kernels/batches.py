"""Loops over a batch of cuts: for each cut its order, then its components, as 32-bit integers."""

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, chain

import cython
from cython.cimports.libc.math import log1p
from cython.cimports.libc.stdlib import qsort
from cython.cimports.streamcut.kernels.memory import Arena, Buffer
from cython.cimports.streamcut.kernels.weight import total_weight


@cython.cfunc
def _integers(batch: bytes) -> cython.p_int:
    return cython.cast(cython.p_int, cython.cast(cython.p_char, batch))


def pack(cuts: Iterable[Sequence[int]]) -> bytes:
    buffer = Buffer()
    size: cython.size_t = 0
    for components in cuts:
        order = len(components)
        cut = cython.cast(cython.p_int, buffer.reserve(4 * (size + order + 1))) + size
        cut[0] = order
        for index in range(order):
            cut[index + 1] = components[index]
        size += order + 1
    return cython.cast(cython.p_char, buffer.data)[: 4 * size] if size else b""


def numbered(cuts: list, known: dict, number_of: Callable) -> bytes:
    """A batch of cuts that are each a line and its members. A member that comes twice counts once.

    `known` has plain names, and `number_of` finds any other member from itself and its line.
    """
    buffer = Buffer()
    size: cython.size_t = 0
    members: tuple
    for listed in cuts:
        members = listed[1]
        cut = cython.cast(cython.p_int, buffer.reserve(4 * (size + len(members) + 1))) + size
        order: cython.int = 0
        for member in members:
            number = known.get(member) if type(member) is str else None
            order += 1
            cut[order] = number_of(member, listed[0]) if number is None else number
        qsort(cut + 1, order, 4, _ascending)
        cut[0] = min(order, 1)
        for index in range(2, order + 1):
            if cut[index] != cut[cut[0]]:
                cut[0] += 1
                cut[cut[0]] = cut[index]
        size += cut[0] + 1
    return cython.cast(cython.p_char, buffer.data)[: 4 * size] if size else b""


def apart(batch: bytes) -> list[bytes]:
    """Each cut as a batch of its own, which can be a key."""
    cut = _integers(batch)
    end = cut + len(batch) // 4
    cuts = []
    while cut < end:
        cuts.append(cython.cast(cython.p_char, cut)[: 4 * (cut[0] + 1)])
        cut += cut[0] + 1
    return cuts


def unpack(batch: bytes) -> list[list[int]]:
    cut = _integers(batch)
    end = cut + len(batch) // 4
    cuts = []
    while cut < end:
        cuts.append([cut[index] for index in range(1, cut[0] + 1)])
        cut += cut[0] + 1
    return cuts


def first_cuts(batch: bytes, most: cython.longlong) -> tuple[bytes, int]:
    """The batch, ended after `most` cuts, and how many it then has."""
    integers = _integers(batch)
    size = len(batch) // 4
    at: cython.Py_ssize_t = 0
    count: cython.longlong = 0
    while at < size and count < most:
        at += integers[at] + 1
        count += 1
    return (batch if at == size else batch[: 4 * at]), count


def count_cuts(batch: bytes) -> int:
    return first_cuts(batch, len(batch))[1]


def split_lists(batch: bytes, low: cython.int, high: cython.int) -> tuple[memoryview, memoryview]:
    """Where each cut's items from `low` up to `high` start, and those items counted from `low`."""
    start_room: bytes = cython.cast(cython.p_char, cython.NULL)[: len(batch) + 4]
    item_room: bytes = cython.cast(cython.p_char, cython.NULL)[: len(batch) + 4]
    starts, items = _integers(start_room), _integers(item_room)
    starts[0] = 0
    cut = _integers(batch)
    end = cut + len(batch) // 4
    count: cython.Py_ssize_t = 0
    kept: cython.Py_ssize_t = 0
    with cython.nogil:
        while cut < end:
            for index in range(1, cut[0] + 1):
                items[kept] = cut[index] - low
                kept += (low <= cut[index]) & (cut[index] < high)
            count += 1
            starts[count] = kept
            cut += cut[0] + 1
    return memoryview(start_room)[: 4 * count + 4], memoryview(item_room)[: 4 * kept]


def count_orders(batch: bytes, most: cython.int) -> dict[int, int]:
    """How many cuts the batch has of each order, none of which is above `most`."""
    arena = Arena()
    counts = arena.ints(min(most, len(batch) // 4) + 1)
    cut = _integers(batch)
    end = cut + len(batch) // 4
    highest: cython.int = 0
    with cython.nogil:
        while cut < end:
            counts[cut[0]] += 1
            highest = max(highest, cut[0])
            cut += cut[0] + 1
    return {order: counts[order] for order in range(highest + 1) if counts[order]}


@cython.final
@cython.cclass
class Renumbering(Arena):
    """Replaces each number of a batch by a list of others. No two of the lists may share a number."""

    first: cython.p_longlong
    members: cython.p_int

    def __init__(self, lists: list) -> None:
        self.first = cython.cast(cython.p_longlong, self.copy("q", accumulate(map(len, lists), initial=0)))
        self.members = cython.cast(cython.p_int, self.copy("i", chain.from_iterable(lists)))

    def of_batch(self, batch: bytes) -> bytes:
        buffer = Buffer()
        cut = _integers(batch)
        end = cut + len(batch) // 4
        used: cython.size_t = 0
        while cut < end:
            count: cython.longlong = 0
            for index in range(1, cut[0] + 1):
                count += self.first[cut[index] + 1] - self.first[cut[index]]
            into = cython.cast(cython.p_int, buffer.reserve(4 * (used + count + 1))) + used
            into[0] = 0
            for index in range(1, cut[0] + 1):
                for at in range(self.first[cut[index]], self.first[cut[index] + 1]):
                    into[0] += 1
                    into[into[0]] = self.members[at]
            qsort(into + 1, count, 4, _ascending)
            used += count + 1
            cut += cut[0] + 1
        return cython.cast(cython.p_char, buffer.data)[: 4 * used] if used else b""


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _ascending(one: cython.p_const_void, other: cython.p_const_void) -> cython.int:
    return cython.cast(cython.p_int, one)[0] - cython.cast(cython.p_int, other)[0]


@cython.final
@cython.cclass
class Scale(Arena):
    """Weighs the cuts of a batch."""

    weights: cython.p_longlong

    def __init__(self, weights: list) -> None:
        self.weights = cython.cast(cython.p_longlong, self.copy("q", weights))

    def totals(self, batch: bytes) -> bytes:
        """Each cut's weight, as a 64-bit integer."""
        arena = Arena()
        totals = arena.longs(len(batch) // 4)
        cut = _integers(batch)
        end = cut + len(batch) // 4
        count: cython.Py_ssize_t = 0
        while cut < end:
            totals[count] = total_weight(self.weights, cut + 1, cut[0])
            count += 1
            cut += cut[0] + 1
        return cython.cast(cython.p_char, totals)[: 8 * count]

    def weigh(self, batch: bytes) -> list[tuple[int, bytes]]:
        """Each cut's weight, with the cut as a batch of its own."""
        cut = _integers(batch)
        end = cut + len(batch) // 4
        weighed = []
        while cut < end:
            weight = total_weight(self.weights, cut + 1, cut[0])
            weighed.append((weight, cython.cast(cython.p_char, cut)[: 4 * (cut[0] + 1)]))
            cut += cut[0] + 1
        return weighed


@cython.final
@cython.cclass
class Sieve(Arena):
    """Parts the likely cuts of a batch from the rest, of which it keeps only a sum."""

    q: cython.p_double
    total = cython.declare(cython.double, visibility="readonly")  # of all the probabilities so far

    def __init__(self, q: list) -> None:
        self.q = cython.cast(cython.p_double, self.copy("d", q))

    def sift(self, batch: bytes, threshold: cython.double) -> tuple[list, float]:
        """(probability, components) of each cut at or above the threshold; the others' sum of log(1 - it)."""
        cut = _integers(batch)
        end = cut + len(batch) // 4
        likely = []
        rest: cython.double = 0
        while cut < end:
            probability: cython.double = 1
            for index in range(1, cut[0] + 1):
                probability *= self.q[cut[index]]
            self.total += probability
            if probability >= threshold:
                likely.append((probability, tuple([cut[index] for index in range(1, cut[0] + 1)])))
            else:
                rest += log1p(-probability) if probability > 1e-17 else -probability
            cut += cut[0] + 1
        return likely, rest
