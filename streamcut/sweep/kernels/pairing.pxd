cimport cython

from streamcut.kernels.memory cimport Buffer
from streamcut.sweep.kernels.table cimport MOST_GUARDS, MOST_NODES, Dual, Table

cdef struct Odds:       # of a component, by whether it works
    Dual mass[2]
    double weight[2]

cdef struct Ranked:     # a state, laid out for a merge
    int shared          # its guards that the other table has too
    int number
    long long at
    double weight, mass             # with its own guards' chances
    double rest_weight, rest_mass   # with those after it that have the same shared guards

@cython.final
cdef class Lineup:
    cdef Table table
    cdef Buffer states, order
    cdef Ranked* ranked
    cdef int* words
    cdef int lay_out(self, Table table, Pairing pairing) except -1

@cython.final
cdef class Pairing:
    cdef Lineup one, other
    cdef Odds* odds
    cdef char* is_terminal
    cdef int nodes[MOST_NODES]
    cdef int guards[MOST_GUARDS]
    cdef int rows[MOST_NODES + 2]
    cdef int width, kept, guard_count, kept_guards, terminal_count
    cdef int shared_nodes, shared_guards, terminals
    cdef bint complete
    cdef Buffer scratch
    cdef int* merged
    cdef int prepare(self, Table one, Table other, Table whole) except -1
    cdef void merge(self, int* one, int* other) noexcept
    cdef int image(self, int nodes) noexcept
    cdef void weigh(self, Ranked* ranked, int guards, int mask) noexcept
    cdef bint _need(self, int nodes) noexcept
