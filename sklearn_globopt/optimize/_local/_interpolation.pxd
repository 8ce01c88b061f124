cimport cython
from libcpp.vector cimport vector

from sklearn_globopt.optimize._local._quadratic cimport Quadratic


@cython.final
cdef class Interpolation:
    # A set of trials with finite values, and a quadratic model that passes through
    # them. The model's origin is the best trial.
    cdef Py_ssize_t n, capacity
    cdef vector[double] points  # row by row
    cdef vector[double] values
    cdef Py_ssize_t best
    cdef Quadratic model

    # The system is set up in the coordinates (point - _base) / _scale. Its rows are
    # the constant term, the n linear terms, and then one for each trial.
    cdef vector[double] _base, _scaled
    cdef double _scale
    cdef vector[double] _matrix, _inverse
    cdef Py_ssize_t _updates
    cdef vector[double] _column, _solution, _offset, _work
    cdef vector[int] _pivots
    cdef double _beta

    cdef void clear(self) noexcept nogil
    cdef Py_ssize_t size(self) noexcept nogil
    cdef const double* point(self, Py_ssize_t index) noexcept nogil

    # Add a trial without fitting; call `refit` before anything reads the model.
    cdef int append(self, const double* point, double value) except -1 nogil

    # Solve the system anew. These three return false if the trials are degenerate.
    cdef bint refit(self) except -1 nogil

    # Take a trial, dropping the one that is least missed within `radius` if full.
    cdef bint absorb(
        self, const double* point, double value, double radius
    ) except -1 nogil

    cdef bint replace(
        self, Py_ssize_t index, const double* point, double value
    ) except -1 nogil

    # The trial farthest from the best, and its distance.
    cdef Py_ssize_t farthest(self, double* distance) noexcept nogil

    # Write the Lagrange function of a trial other than the best.
    cdef void lagrange(self, Py_ssize_t index, Quadratic out) noexcept nogil

    # Drop what the Hessian remembers of former trials if the present ones need far
    # less curvature, as after a descent from a steep wall. Overwrites `spare`.
    cdef void forget_if_misled(self, Quadratic spare) noexcept nogil

    cdef Py_ssize_t _order(self) noexcept nogil
    cdef void _prepare(self, const double* point) noexcept nogil
    cdef bint _is_determined(self) noexcept nogil
    cdef double _denominator(self, Py_ssize_t index) noexcept nogil
    cdef void _pivot(self, Py_ssize_t row) noexcept nogil
    cdef void _update_inverse(self, Py_ssize_t row, double sigma) noexcept nogil
    cdef bint _exchange(
        self, Py_ssize_t index, const double* point, double value
    ) except -1 nogil
    cdef void _store(
        self, Py_ssize_t index, const double* point, double value
    ) noexcept nogil
    cdef bint _correct_model(self) noexcept nogil
    cdef void _accumulate(self, const double* solution, Quadratic out) noexcept nogil
