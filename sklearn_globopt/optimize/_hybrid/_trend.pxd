cimport cython
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Score
from sklearn_globopt.optimize._hybrid._regression cimport QuadraticRegression
from sklearn_globopt.optimize._local._quadratic cimport Quadratic


@cython.final
cdef class Trend:
    # The rest is valid only if `exists`: a fit needs enough feasible, finite samples.
    cdef bint exists
    cdef double noise  # the median size of a residual
    # From 0 to 1: how far the trend's own spread exceeds the noise.
    cdef double strength
    cdef vector[double] bottom  # its lowest point in the unit cube

    cdef QuadraticRegression _regression
    cdef Quadratic _quadratic
    cdef vector[Py_ssize_t] _used
    cdef vector[double] _centred, _weights, _misses, _sorted
    cdef vector[double] _levels  # its values at uniform points, in order
    cdef double _offset

    # Only the first samples are fitted. Call this when those have changed.
    cdef void reopen(self) noexcept nogil
    cdef int fit(
        self, const double* points, const Score* scores, Py_ssize_t count
    ) except -1 nogil
    cdef double residual(self, const double* point, double value) noexcept nogil

    # The share of the unit cube in which the trend is lower than at the point.
    cdef double rank(self, const double* point) noexcept nogil

    cdef int _survey(self) except -1 nogil
    cdef const double* _centre(self, const double* point) noexcept nogil
    cdef double _median_miss(self) except? -1 nogil
