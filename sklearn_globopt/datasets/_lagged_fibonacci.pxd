cimport cython
from libc.stdint cimport uint64_t

cdef enum:
    LONG_LAG = 100
    BLOCK_SIZE = 1009


@cython.final
cdef class LaggedFibonacci:
    # The block last drawn, and after it the numbers that begin the next.
    cdef uint64_t _numbers[BLOCK_SIZE + LONG_LAG]

    cdef void next_block(self) noexcept

    # A number of that block, in [0, 1).
    cdef double at(self, Py_ssize_t index) noexcept
