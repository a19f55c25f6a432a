cdef class Arena:
    cdef list blocks
    cdef void* zeros(self, Py_ssize_t size) except NULL
    cdef int* ints(self, Py_ssize_t count) except NULL
    cdef long long* longs(self, Py_ssize_t count) except NULL
    cdef unsigned long long* words(self, Py_ssize_t count) except NULL
    cdef void* copy(self, str typecode, object values) except NULL

cdef class Buffer:
    cdef void* data
    cdef size_t size
    cdef void* reserve(self, size_t size) except NULL nogil
