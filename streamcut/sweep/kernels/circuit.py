"""The arithmetic of an exact sweep, kept so that it can be done again with other numbers.

This is an arithmetic circuit. A wire is a number, and is the sum of its terms. The inputs are the chances of
the components' states: for two states, to fail and then to work.
Invariant: all of a wire's terms come before any term that uses it.
"""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.streamcut.kernels.memory import Buffer
from cython.cimports.streamcut.sweep.kernels.states import FAILS, WORKS


class Circuit:
    def __init__(self, input_count: cython.int) -> None:
        self.terms, self.input_count, self.wires = Buffer(), input_count, INPUTS + input_count
        self.first_state = ONE

    def __len__(self) -> int:
        return self.count

    @property
    def size(self) -> int:
        """In bytes."""
        return self.terms.size

    def new_wires(self, count: cython.longlong) -> cython.int:
        if self.wires + count > 0x7FFFFFFF:
            raise MemoryError
        self.wires += count
        return self.wires - count

    def add(self, total: cython.int, one: cython.int, other: cython.int) -> cython.int:
        terms = cython.cast(cython.pointer[Term], self.terms.reserve((self.count + 1) * cython.sizeof(Term)))
        terms[self.count] = Term(total, one, other)
        self.count += 1
        return total

    def times(self, one: cython.int, other: cython.int) -> cython.int:
        return self.add(self.new_wires(1), one, other)

    def inputs(self, first: cython.int, count: cython.int) -> tuple:
        return tuple(range(INPUTS + first, INPUTS + first + count))

    def either(self, first: tuple, second: tuple) -> tuple:
        """Of two independent events, each as the wires that it occurs and that it does not."""
        occurs = self.add(self.times(first[0], ONE), first[1], second[0])
        return occurs, self.times(first[1], second[1])

    def follow(self, all_children: bytes, branches: tuple, states: cython.int) -> None:
        """Add a layer of a diagram, in which each of the last layer's states has a child for each branch.

        A branch is the wire of its chance, or None if it is not taken.
        """
        children = cython.cast(cython.p_int, cython.cast(cython.p_char, all_children))
        count: cython.int = len(branches)
        first = self.new_wires(states)
        for branch in range(count):
            if branches[branch] is None:
                continue
            wire: cython.int = branches[branch]
            for parent in range(len(all_children) // (4 * count)):
                child = children[parent * count + branch]
                total = FAILED if child == FAILS else WORKED if child == WORKS else first + child
                self.add(total, self.first_state + parent, wire)
        self.first_state = first

    def slopes_in_integers(self, inputs: list, bits: int) -> list:
        """The derivative of the chance to fail by each input. All are in units of 2**-bits."""
        terms = cython.cast(cython.pointer[Term], self.terms.data)
        values: list = [1 << bits, 0, 0, *inputs] + [0] * (self.wires - INPUTS - len(inputs))
        for at in range(self.count):
            values[terms[at].total] += values[terms[at].one] * values[terms[at].other] >> bits
        PyErr_CheckSignals()
        slopes: list = [0] * self.wires
        slopes[FAILED] = 1 << bits
        for at in range(self.count - 1, -1, -1):
            if slope := slopes[terms[at].total]:
                slopes[terms[at].one] += slope * values[terms[at].other] >> bits
                slopes[terms[at].other] += slope * values[terms[at].one] >> bits
        return slopes[INPUTS : INPUTS + len(inputs)]
