cimport cython
from libcpp.vector cimport vector

from sklearn_globopt._core._constraints cimport Constraints
from sklearn_globopt._core._objective cimport Gradient, Objective
from sklearn_globopt._core._search cimport Trial


cdef struct Row:
    int request
    double value  # as the objective returned it; NaN if it was spared
    double violation  # as in Score
    double maxcv
    Py_ssize_t call  # the row's place among those that the objective got; -1 if spared
    bint has_gradient


@cython.final
cdef class Batch:
    # Points in the user's units, and their outcomes. It grows with what is proposed.
    cdef readonly bint needs_gil
    cdef vector[double] points, gradients  # row by row
    cdef vector[Row] rows

    cdef Objective _objective
    cdef Gradient _gradient  # None if the search has no use for one
    cdef Constraints _constraints  # None without any
    # Whether a gradient must follow its own value, as one call may compute both.
    cdef bint _pairs_calls
    cdef vector[double] _constraint_values, _called_points, _values

    cdef int add_row(self, const double* point) except -1 nogil

    # Evaluate the first rows as their requests say.
    cdef int evaluate(self, Py_ssize_t count) except -1 nogil

    # Make the first row an Outcome from elsewhere.
    cdef int load(self, outcome) except -1

    # An evaluated row, as a search sees it, with neither point nor gradient.
    cdef Trial trial(self, Py_ssize_t row) noexcept nogil

    cdef Py_ssize_t _screen(self, Py_ssize_t count) except -1 nogil
    cdef bint _check_constraints(self, Row* row) noexcept nogil
