cimport cython

from streamcut.kernels.memory cimport Arena, Buffer

cdef class Rule(Arena):
    cdef readonly int state_words
    cdef int child(self, unsigned long long* state, int branch) noexcept nogil

@cython.final
cdef class Layer:
    cdef readonly int count, parents
    cdef Rule rule
    cdef Buffer states, next_states, table, children, counted
    cdef void keep(self, int index, int place) noexcept nogil
    cdef int _branch(self, int first, int last, int branches, int count, size_t mask) noexcept nogil
