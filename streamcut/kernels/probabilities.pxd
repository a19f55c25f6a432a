cimport cython
from streamcut.kernels.memory cimport Arena

@cython.final
cdef class Probabilities(Arena):
    cdef double* coarse
    cdef double* fine
    cdef double* scales  # by decade: the power's upper 26 bits, the rest of its double, and what that lacks
    cdef object of_one(self, long long weight)
    cdef inline double _digits(self, long long weight, int* decades) noexcept nogil
