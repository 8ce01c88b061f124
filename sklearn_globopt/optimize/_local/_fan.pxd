cimport cython
from libcpp.vector cimport vector

from sklearn_globopt.optimize._local._linearization cimport Linearization

cdef enum:
    MAX_GRADIENTS = 4
    MIN_MULTIPLES_WITH_GRADIENT = 3


cdef inline Py_ssize_t n_gradients_within(
    Py_ssize_t width, Py_ssize_t n
) noexcept nogil:
    """At how many multiples a fan of that width takes differences."""
    cdef Py_ssize_t spare = max(width - MIN_MULTIPLES_WITH_GRADIENT, 0)
    return min(spare // n, width // (n + 1), <Py_ssize_t>MAX_GRADIENTS)


@cython.final
cdef class Fan:
    # A line search in one batch: several multiples of a step and, where there is room,
    # the forward differences at the likeliest of them.
    cdef vector[double] multiples
    # First at the multiples; then the differences, multiple by multiple.
    cdef vector[double] values

    cdef Py_ssize_t _n, _size, _n_proposed
    cdef double _spacing
    cdef vector[double] _points  # at the multiples, row by row
    cdef vector[double] _probe

    # Lay out at most `width` trials, with no multiple up to `least`, which is below 1.
    cdef int spread(
        self, Linearization here, const double* step, double least, Py_ssize_t width
    ) except -1 nogil
    cdef bint next_point(self, double* point) noexcept nogil

    # Return whether it is the last value.
    cdef bint take(self, double value) except -1 nogil

    # Indices of multiples.
    cdef Py_ssize_t lowest(self) noexcept nogil
    cdef Py_ssize_t shortest(self) noexcept nogil

    # Give the differences at a multiple to `here`, which has just moved there. Return
    # their number.
    cdef Py_ssize_t pass_on(self, Py_ssize_t index, Linearization here) except -1 nogil

    cdef bint _add(
        self, const double* origin, const double* step, double multiple
    ) except -1 nogil
    cdef void _write(self, Py_ssize_t trial, double* point) noexcept nogil
