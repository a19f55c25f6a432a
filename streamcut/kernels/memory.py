"""C arrays whose lifetime Python manages."""

from array import array

import cython
from cython.cimports.libc.stdlib import free, realloc
from cython.cimports.libc.string import memcpy


class Arena:
    """A base class whose fixed arrays live as long as the object."""

    def __cinit__(self) -> None:
        self.blocks: list = []

    def zeros(self, size: cython.Py_ssize_t) -> cython.p_void:
        # The extra parts threads' cache lines, and lets a short text be copied in one fixed-size move.
        block = bytearray(size + 128)
        self.blocks.append(block)
        return cython.cast(cython.p_char, block)

    def ints(self, count: cython.Py_ssize_t) -> cython.p_int:
        return cython.cast(cython.p_int, self.zeros(4 * count))

    def longs(self, count: cython.Py_ssize_t) -> cython.p_longlong:
        return cython.cast(cython.p_longlong, self.zeros(8 * count))

    def words(self, count: cython.Py_ssize_t) -> cython.p_ulonglong:
        return cython.cast(cython.p_ulonglong, self.zeros(8 * count))

    def copy(self, typecode: str, values: object) -> cython.p_void:
        """The values as a C array, of the type that `array` knows by this code."""
        raw: bytes = array(typecode, values).tobytes()  # type: ignore[call-overload]
        return memcpy(self.zeros(len(raw)), cython.cast(cython.p_char, raw), len(raw))


class Buffer:
    """An array that grows and keeps its contents."""

    def __cinit__(self) -> None:
        self.data = cython.NULL
        self.size = 0

    def __dealloc__(self) -> None:
        free(self.data)

    def reserve(self, size: cython.size_t) -> cython.p_void:
        if size >= self.size:
            size += size // 4 + 64
            grown = realloc(self.data, size)
            if grown == cython.NULL:
                with cython.gil:
                    raise MemoryError
            self.data = grown
            self.size = size
        return self.data
