cimport cython

from streamcut.search.kernels.digraph cimport Digraph
from streamcut.search.kernels.structs cimport Gap
from streamcut.kernels.memory cimport Arena

@cython.final
cdef class Isolation(Arena):
    cdef Digraph graph
    cdef int* side
    cdef int* isolated
    cdef int* toward_sink
    cdef int* rescued
    cdef unsigned long long* entering
    cdef unsigned long long sinks
    cdef unsigned long long _into(self, unsigned long long nodes) noexcept nogil
    cdef bint _rehang(self, int node) noexcept nogil
    cdef long long work
    cdef Gap gap
    cdef void start(self, int* sinks, int count) noexcept nogil
    cdef int by_word(self, int node, unsigned long long sink_side) noexcept nogil
    cdef int _list(self, unsigned long long nodes) noexcept nogil
    cdef int by_tree(self, int node) noexcept nogil
    cdef int _set_adrift(self, int node) noexcept nogil
    cdef void _rescue(self, int node) noexcept nogil
