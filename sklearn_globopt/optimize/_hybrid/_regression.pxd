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
    # The terms of each point, row by row, kept so that new weights cost no new terms.
    cdef vector[double] _rows, _values

    cdef Py_ssize_t n_terms(self, bint with_cross_terms) noexcept nogil

    # `begin`, then `add` each point, then `fit` with a weight for each, at will.
    cdef int begin(self, bint with_cross_terms) except -1 nogil
    cdef int add(self, const double* point, double value) except -1 nogil
    cdef int fit(self, const double* weights) except -1 nogil

    # The value of an added point, less the prediction there.
    cdef double residual(self, Py_ssize_t index) noexcept nogil
    cdef double predict(self, const double* point) noexcept nogil
    cdef void write(self, Quadratic out) noexcept nogil

    cdef void _add_four(self, const double* weights, Py_ssize_t first) noexcept nogil
    cdef void _expand(self, const double* point, double* terms) noexcept nogil
