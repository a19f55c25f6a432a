"""Does a circuit's arithmetic for many rows of chances at once. The loops over the lanes are vectorised."""

from array import array
from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.kernels.memory import Arena
from cython.cimports.streamcut.sweep.kernels.circuit import FAILED, INPUTS, ONE, WORKED, Circuit, Term

Block = cython.struct(lanes=cython.double[8])  # one wire's values
LANES = cython.declare(cython.int, 8)


def terms_of(circuit: Circuit) -> bytes:
    return (
        cython.cast(cython.p_char, circuit.terms.data)[: circuit.count * cython.sizeof(Term)]
        if circuit.count
        else b""
    )


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _add_product(total: cython.p_double, one: cython.p_double, other: cython.p_double) -> cython.void:
    products = cython.declare(Block)
    lane: cython.int
    for lane in range(8):
        products.lanes[lane] = one[lane] * other[lane]
    for lane in range(8):
        total[lane] += products.lanes[lane]


def evaluate(
    packed: bytes,
    wires: cython.int,
    causes: Sequence[Sequence[int]],
    fails: Any,
    works: Any,
    rows: cython.Py_ssize_t,
    with_slopes: cython.bint,
) -> tuple:
    """By row: the chances to fail and to work, and if wanted each column's Birnbaum importance.

    `fails` and `works` hold rows of doubles. A component of the circuit fails with any of its `causes`, which
    are columns.
    """
    q: cython.double[::1] = array("d", fails) or array("d", [0])
    p: cython.double[::1] = array("d", works) or array("d", [0])
    arena, terms = Arena(), cython.cast(cython.pointer[Term], cython.cast(cython.p_char, packed))
    count: cython.Py_ssize_t = len(packed) // cython.sizeof(Term)
    components: cython.int = len(causes)
    first, columns = (
        arena.ints(components + 1),
        cython.cast(cython.p_int, arena.copy("i", [one for some in causes for one in some])),
    )
    for component in range(components):
        first[component + 1] = first[component] + len(causes[component])
    width: cython.int = len(q) // rows if rows and len(fails) else 0
    size: cython.size_t = wires * cython.sizeof(Block)
    values = cython.cast(cython.pointer[Block], arena.zeros(size))
    slopes = cython.cast(cython.pointer[Block], arena.zeros(size * with_slopes))
    results = (
        array("d", bytes(8 * rows)),
        array("d", bytes(8 * rows)),
        array("d", bytes(8 * rows * width * with_slopes + 8)),
    )
    failed: cython.double[::1] = results[0]
    worked: cython.double[::1] = results[1]
    birnbaums: cython.double[::1] = results[2]
    start: cython.Py_ssize_t
    row: cython.Py_ssize_t
    lane: cython.int
    for start in range(0, rows, 8):
        PyErr_CheckSignals()
        memset(values, 0, size)
        for lane in range(LANES):
            row, values[ONE].lanes[lane] = min(start + lane, rows - 1) * width, 1
            for component in range(components):
                down: cython.double = 0
                up: cython.double = 1
                for place in range(first[component], first[component + 1]):
                    down, up = down + up * q[row + columns[place]], up * p[row + columns[place]]
                values[INPUTS + 2 * component].lanes[lane], values[INPUTS + 2 * component + 1].lanes[lane] = (
                    down,
                    up,
                )
        for at in range(count):
            _add_product(
                values[terms[at].total].lanes, values[terms[at].one].lanes, values[terms[at].other].lanes
            )
        if with_slopes:  # of the smaller sum, which has the more digits
            memset(slopes, 0, size)
            for lane in range(LANES):
                is_rare: cython.bint = values[FAILED].lanes[lane] < 0.5
                slopes[FAILED].lanes[lane], slopes[WORKED].lanes[lane] = is_rare, is_rare - 1
            for at in range(count - 1, -1, -1):
                _add_product(
                    slopes[terms[at].one].lanes, slopes[terms[at].total].lanes, values[terms[at].other].lanes
                )
                _add_product(
                    slopes[terms[at].other].lanes, slopes[terms[at].total].lanes, values[terms[at].one].lanes
                )
        for lane in range(min(LANES, rows - start)):
            row = start + lane
            failed[row], worked[row] = (
                min(values[FAILED].lanes[lane], 1.0),
                min(values[WORKED].lanes[lane], 1.0),
            )
            for component in range(components if with_slopes else 0):
                slope = max(
                    slopes[INPUTS + 2 * component].lanes[lane]
                    - slopes[INPUTS + 2 * component + 1].lanes[lane],
                    0.0,
                )
                for place in range(first[component], first[component + 1]):
                    birnbaums[row * width + columns[place]] = slope
                    for other in range(first[component], first[component + 1]):
                        birnbaums[row * width + columns[place]] *= (
                            1.0 if other == place else p[row * width + columns[other]]
                        )
    return results[0], results[1], results[2][: rows * width * with_slopes]
