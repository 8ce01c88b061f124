cimport cython
from libcpp.vector cimport vector

from sklearn_globopt.optimize._local._quadratic cimport Quadratic


@cython.final
cdef class QuadraticRegression:
    # Points should be of order 1. Without cross terms, the quadratic is separable.
    cdef Py_ssize_t n
    cdef bint has_cross_terms
    cdef vector[double] coefficients

    cdef vector[double] _terms, _factor
    # Points enter the normal matrix four at a time, in one pass over it.
    cdef vector[double] _waiting_terms
    cdef double _waiting_weights[4]
    cdef int _n_waiting

    cdef Py_ssize_t n_terms(self, bint with_cross_terms) noexcept nogil

    # A fit is `begin`, then `add` for each point, then `finish`.
    cdef int begin(self, bint with_cross_terms) except -1 nogil
    cdef void add(self, const double* point, double value, double weight) noexcept nogil
    cdef void finish(self) noexcept nogil

    cdef double predict(self, const double* point) noexcept nogil
    cdef void write(self, Quadratic out) noexcept nogil

    cdef void _add_four(self) noexcept nogil
    cdef void _expand(self, const double* point) noexcept nogil
