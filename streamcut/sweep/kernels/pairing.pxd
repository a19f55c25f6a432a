cimport cython

from streamcut.kernels.memory cimport Buffer
from streamcut.sweep.kernels.table cimport MOST_EVENTS, MOST_NODES, Dual, StateTable

cdef struct Odds:       # of a component, by whether it works
    Dual mass[2]
    double weight[2]

cdef struct Ranked:     # a state, laid out for a merge
    int shared          # its events that the other table has too
    int number
    long long at
    double weight, mass             # with its own events' chances
    double rest_weight, rest_mass   # with those after it that have the same shared events

@cython.final
cdef class Lineup:
    cdef StateTable table
    cdef Buffer states, order
    cdef Ranked* ranked
    cdef int* words
    cdef int lay_out(self, StateTable table, Pairing pairing) except -1

@cython.final
cdef class Pairing:
    cdef Lineup one, other
    cdef Odds* odds
    cdef char* is_terminal
    cdef int nodes[MOST_NODES]
    cdef int events[MOST_EVENTS]
    cdef int rows[MOST_NODES + 2]
    cdef int width, kept, event_count, kept_events, terminal_count
    cdef int shared_nodes, common_events, terminals
    cdef bint complete
    cdef Buffer scratch
    cdef int* merged
    cdef int prepare(self, StateTable one, StateTable other, StateTable whole) except -1
    cdef void merge(self, int* one, int* other) noexcept
    cdef int image(self, int nodes) noexcept
    cdef void weigh(self, Ranked* ranked, int events, int mask) noexcept
    cdef bint _need(self, int nodes) noexcept
