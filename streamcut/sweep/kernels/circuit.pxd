cimport cython

from streamcut.kernels.memory cimport Buffer

cdef enum:              # the wires that every circuit has
    ONE = 0
    FAILED = 1
    WORKED = 2
    INPUTS = 3

cdef struct Term:       # total += one * other
    int total, one, other

@cython.final
cdef class Circuit:
    cdef Buffer terms
    cdef readonly long long count
    cdef readonly int wires, input_count
    cdef int first_state
    cdef int new_wires(self, long long count) except -1
    cdef int add(self, int total, int one, int other) except -1
    cdef int times(self, int one, int other) except -1
