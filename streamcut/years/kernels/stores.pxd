cimport cython

from streamcut.kernels.blackout cimport Blackout
from streamcut.kernels.memory cimport Arena

cdef struct Store:
    int place
    double full, left   # in the loads' unit times hours
    int pool            # the store that stands for those drawn down with it, or -1 if it is not drawn on
    double pool_left, pool_load         # kept by that store

@cython.final
cdef class Stores(Arena):
    cdef Blackout blackout
    cdef Store* stores
    cdef int count
    cdef int* first     # by place, its first way
    cdef int* heads     # by way, a place
    cdef int* arcs
    cdef double* loads  # by place
    cdef int* feeder    # by place: the store that feeds it, or FED, DRY or DEAD
    cdef int* arcs_out
    cdef int* queue
    cdef double since
    cdef double next_empty
    cdef void fill(self) noexcept nogil
    cdef void draw_until(self, double now) noexcept nogil
    cdef void feed(self, int* nodes, int node_count, int* arcs, int arc_count) noexcept nogil
    cdef bint is_dry(self, int place) noexcept nogil
    cdef void _spread(self, int number) noexcept nogil
