"""Sums and quantiles of millions of years, without a Python object for each."""

from array import array
from collections.abc import Sequence

import cython


def add_to(totals: cython.double[::1], more: cython.const[cython.double][::1]) -> None:
    for at in range(len(totals)):
        totals[at] += more[at]


def divided(column: array, divisor: cython.double) -> array:
    """In place."""
    values: cython.double[::1] = column
    for at in range(len(values)):
        values[at] /= divisor
    return column


def moments(values: cython.double[::1]) -> tuple[float, float]:
    """The sum, and the sum of squares, with Kahan's compensation."""
    totals = cython.declare(cython.double[2], [0, 0])
    errors = cython.declare(cython.double[2], [0, 0])
    for at in range(len(values)):
        for power in range(2):
            term: cython.double = values[at] * (values[at] if power else 1) - errors[power]
            total: cython.double = totals[power] + term
            errors[power], totals[power] = (total - totals[power]) - term, total
    return totals[0], totals[1]


def at_ranks(column: array, ranks: Sequence[int]) -> list:
    """What a sort would put in these ascending places, by the selection of Hoare (1961)."""
    values: cython.double[::1] = column[:]
    found = []
    rank: cython.Py_ssize_t
    start: cython.Py_ssize_t = 0
    for rank in ranks:
        first, last = start, len(values) - 1
        while first < last:
            pivot, low, high = values[rank], first, last
            while low <= high:
                while values[low] < pivot:
                    low += 1
                while values[high] > pivot:
                    high -= 1
                if low <= high:
                    values[low], values[high] = values[high], values[low]
                    low, high = low + 1, high - 1
            if high < rank:
                first = low
            if rank < low:
                last = high
        found.append(values[rank])
        start = rank
    return found
