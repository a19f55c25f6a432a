cimport cython
from streamcut.kernels.memory cimport Arena

@cython.final
cdef class Probabilities(Arena):
    cdef double* coarse
    cdef double* fine
    cdef double* scales  # by decade: the power's upper 26 bits, the rest of its double, and what that lacks
    cdef object of_one(self, long long weight)
    cdef int _of_some(self, long long* weights, double* chances, Py_ssize_t count) noexcept nogil
