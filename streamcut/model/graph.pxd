cimport cython

cdef struct Step:
    int node, arc

@cython.final
cdef class Graph:
    cdef list blocks
    cdef readonly int node_count, arc_count, later_count
    cdef int* first[2]
    cdef Step* steps[2]
    cdef int* first_member
    cdef int* members
    cdef int* down
    cdef int* barred
    cdef int* found
    cdef int* scratch
    cdef bint is_small
    cdef unsigned long long heads[2][64]
    cdef int* arcs  # three each: its tail, its head, and whether it is two-way
    cdef void _toggle(self, int* arcs, int count) noexcept
    cdef unsigned long long _spread(self, unsigned long long side, bint backward) noexcept
    cdef int _small_side(self, int which, int* cut, int* sources, int source_count, int* sinks, int sink_count, int* into) noexcept
    cdef int* _ints(self, object values) except NULL
    cdef void fail(self, int* components, int count, int change) noexcept
    cdef int flood(self, int* start, int count, bint backward) noexcept
    cdef int side(self, int which, int* cut, int* sources, int source_count, int* sinks, int sink_count, int* into) noexcept
    cdef void forget(self, int count) noexcept
