cimport cython
from streamcut.kernels.memory cimport Arena

@cython.final
cdef class Halves(Arena):
    cdef int length
    cdef int counts[24]  # by height: its words
    cdef int* words[24]  # by height, and then by rank
    cdef int* joins[24]  # by height: the tables of `joined`, end to end
    cdef long long start[24]  # by height: where its matrix begins among the states
    cdef long long states
    cdef int* ranks  # by word
    cdef int _list_joins(self, int height) except -1
    cdef int* joined(self, int height, int bracket) noexcept
    cdef int sources(self, int word, int letter, int* ranks) noexcept
    cdef int open_bracket_at(self, int word, int letter) noexcept
