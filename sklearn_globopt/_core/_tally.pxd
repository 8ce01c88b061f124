cimport cython
from libcpp.vector cimport vector

from sklearn_globopt._core._batch cimport Row


@cython.final
cdef class Tally:
    # Before the first trial, the best point and its value are NaN.
    cdef readonly Py_ssize_t nfev, njev
    cdef Row best

    cdef Py_ssize_t _n_features
    cdef bint _is_scalar, _keeps_history
    cdef vector[double] _best_point, _point_history, _value_history

    cdef int count(self, const double* point, const Row* row) except -1 nogil
