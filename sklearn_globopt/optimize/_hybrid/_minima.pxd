cimport cython
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Score


cdef struct Minimum:
    Score score
    double reach  # of the descent when it ended: about the error in the point
    # False where a descent can also stop at no minimum: at its start, or at a kink.
    bint is_credible


@cython.final
cdef class Minima:
    # Where descents have ended. Only the best few hundred are kept.
    cdef Py_ssize_t n
    cdef vector[double] points  # row by row
    cdef vector[Minimum] entries

    # A minimum within `distance` of the point and no worse than `score`; or -1.
    cdef Py_ssize_t covering(
        self, const double* point, Score score, double distance
    ) noexcept nogil

    # Return whether the minimum is new. A known one keeps the better of the two.
    cdef bint add(self, const double* point, Minimum minimum) except -1 nogil

    # The best feasible one whose reach is above `reach`; or -1.
    cdef Py_ssize_t best_rough(self, double reach) noexcept nogil

    cdef void remove(self, Py_ssize_t index) noexcept nogil
