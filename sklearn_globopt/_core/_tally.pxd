cimport cython
from libcpp.vector cimport vector

from sklearn_globopt._core._batch cimport Row


@cython.final
cdef class Tally:
    # Before the first trial, the best point and its value are NaN.
    cdef readonly Py_ssize_t nfev, njev
    cdef Row best

    cdef Py_ssize_t _n_features, _maxfev, _maxiter
    cdef double _f_target
    cdef bint _is_scalar, _keeps_history
    cdef vector[double] _best_point, _point_history, _value_history

    cdef int count(self, const double* point, const Row* row) except -1 nogil

    # What remains of the budget. Stored or told trials can make it negative.
    cpdef Py_ssize_t n_left(self) noexcept nogil

    # UNBOUNDED or F_TARGET if the best trial ends the run, and otherwise RUNNING.
    cpdef int judge_best(self) noexcept nogil

    # The Status of a run that is about to make more trials: RUNNING if it may.
    cpdef int reason_to_stop(
        self, bint is_finished, Py_ssize_t iterations
    ) noexcept nogil
