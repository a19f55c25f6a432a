cimport cython

from streamcut.kernels.memory cimport Arena

@cython.final
cdef class Shedding(Arena):
    cdef object check
    cdef long long work  # since the last check
    cdef double* beyond  # by node, its load and those that it feeds
    cdef int root           # a node beyond the last, with an arc to each source
    cdef int way_count, load_count, search
    cdef int* first         # by node, where its ways begin in `leaving`
    cdef int* leaving
    cdef int* heads         # by way. Arc k has the ways 2k and 2k + 1, so way ^ 1 is the way back.
    cdef int* is_tie        # by arc
    cdef double* ratings    # by way, or -1 against a one-way arc
    cdef double* room       # by way, what it can still carry
    cdef int* loaded        # the nodes with loads, in their order of priority
    cdef double* loads      # by node
    cdef int* arcs_out      # by arc, how many failures hold it out
    cdef int* nodes_out
    cdef int* fed           # by node: 0, BY_TIE or DIRECTLY
    cdef int* seen          # by node, the last search that met it
    cdef int* onward        # by node, its way towards the load
    cdef int* queue
    cdef double* shares     # the result: by node, the share of its load that is lost
    cdef int serve(self) except -1
    cdef bint _tree_carries_all(self, int fed_count) noexcept nogil
    cdef int _spread(self) noexcept nogil
    cdef double _augment(self, int node, double wanted) noexcept nogil
