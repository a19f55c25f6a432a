cimport cython
from streamcut.kernels.cut_sides cimport CutSides
from streamcut.kernels.memory cimport Arena
from streamcut.kernels.probabilities cimport Probabilities
from streamcut.kernels.tuples cimport Tuples

@cython.final
cdef class CutFields(Arena):
    cdef object items
    cdef tuple names, levels
    cdef int first_node, first_group
    cdef bint are_segments
    cdef Tuples arc_tuples, edge_tuples
    cdef tuple nodes
    cdef CutSides sides
    cdef Probabilities probabilities
    cdef long long* weights
    cdef unsigned long long* hashes
    cdef public object encoder
    cdef int below(self, int* cut, int count, int bound) noexcept
    cdef tuple arcs(self, int* cut, int count)
    cdef tuple others(self, int* cut, int count)
    cdef tuple edges(self, int* cut, int count)
    cdef object probability(self, int* cut, int count)
    cdef frozenset side(self, int* cut, int count, str side, object problem)
    cdef Py_ssize_t hash(self, int* cut, int count) except? -1

cdef unsigned long long hash_of(int kind, object name, object level) except 0
