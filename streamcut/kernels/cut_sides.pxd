cimport cython
from streamcut.kernels.graph cimport Graph

cdef struct Twig:
    int node, parent, arc

@cython.final
cdef class CutSides:
    cdef Graph graph
    cdef int* sources
    cdef int* sinks
    cdef int source_count, sink_count
    cdef int* down  # nodes that have failed already, and are on neither side
    cdef int down_count
    cdef bint has_terminals
    cdef Twig* forest  # from the sources, parents first; none if some arc is one-way
    cdef int twig_count
    cdef int* by_forest  # where each node is
    cdef int* by_flood
    cdef int* listed
    cdef int side_of(self, int* cut, int count, int places) noexcept
    cdef void _grow_forest(self)
    cdef int* _locate(self, int* failed, int count, int places, bint minimal) noexcept
    cdef void _flood(self, int* failed, int count, int places) noexcept
    cdef void _mark(self, int count, int place) noexcept
    cdef int _list(self, int* where, int places, int* into) noexcept
