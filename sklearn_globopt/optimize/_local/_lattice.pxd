# An integer variable with `count` values has that many equal cells in [0, 1].

from libc.math cimport floor


cdef inline double cell_of(double x, double count) noexcept nogil:
    return max(0.0, min(floor(x * count), count - 1))


cdef inline double centre_of(double cell, double count) noexcept nogil:
    return (cell + 0.5) / count
