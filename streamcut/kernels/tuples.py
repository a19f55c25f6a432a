"""Makes the tuples of arcs' names, which is most of the cost of a record.

A loop that drops each cut hands the same few tuples back, and refilling one is far cheaper than a new one.
Python's own `zip` does the same.
"""

import cython
from cython.cimports.cpython.ref import Py_INCREF, Py_XDECREF, Py_XINCREF, PyObject
from cython.cimports.cpython.tuple import PyTuple_New, PyTuple_SET_ITEM


def picked(values: tuple, numbers: cython.p_int, count: cython.int) -> tuple:
    made = PyTuple_New(count)
    for index in range(count):
        value = values[numbers[index]]
        Py_INCREF(value)
        PyTuple_SET_ITEM(made, index, value)
    return made


class Tuples:
    """It holds two tuples of each length, since a loop still has one cut while the next is made.

    Invariant: a tuple in `lent` owns no reference to its items, which `values` keeps alive, and is hidden
    from the collector. It gets those references when it is let go.
    """

    def __init__(self, values: tuple) -> None:
        self.values = values

    def __dealloc__(self) -> None:
        for slot in range(2 * LONGEST):
            self._let_go(slot)

    def of(self, numbers: cython.p_int, count: cython.int) -> tuple:
        if not (MAY_REFILL and 0 < count < LONGEST):
            return picked(self.values, numbers, count)
        slot: cython.int = 2 * count
        slot += self.lent[slot] != cython.NULL and references(self.lent[slot]) > 1
        if self.lent[slot] == cython.NULL or references(self.lent[slot]) > 1:
            made = PyTuple_New(count)  # first, since a collection may let another thread use this slot
            self._let_go(slot)
            self.lent[slot] = cython.cast(cython.pointer[PyObject], made)
            Py_XINCREF(self.lent[slot])
            untrack(self.lent[slot])
        items = items_of(self.lent[slot])
        values = items_of(cython.cast(cython.pointer[PyObject], self.values))
        end = numbers + count
        while numbers + 4 < end:
            for index in range(4):
                items[index] = values[numbers[index]]
            items, numbers = items + 4, numbers + 4
        while numbers < end:
            items[0] = values[numbers[0]]
            items, numbers = items + 1, numbers + 1
        return cython.cast(tuple, self.lent[slot])

    def _let_go(self, slot: cython.int) -> None:
        if self.lent[slot] != cython.NULL:
            for index in range(slot // 2):
                Py_XINCREF(items_of(self.lent[slot])[index])
            Py_XDECREF(self.lent[slot])
            self.lent[slot] = cython.NULL
