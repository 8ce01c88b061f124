"""Keeps the driver from ending a root search at a value of -inf."""

cimport cython
from libc.math cimport INFINITY, NAN

from sklearn_globopt._core._objective cimport Objective


@cython.final
cdef class UndefinedIfUnbounded(Objective):
    """Another objective, with NaN in place of -inf, as at the 0 of a logarithm."""

    cdef Objective inner

    def __init__(self, Objective inner not None):
        self.inner = inner
        self.n_features, self.needs_gil = inner.n_features, inner.needs_gil

    cdef int evaluate(
        self, const double* points, Py_ssize_t count, double* values
    ) except -1 nogil:
        cdef Py_ssize_t i
        self.inner.evaluate(points, count, values)
        for i in range(count):
            if values[i] == -INFINITY:
                values[i] = NAN
        return 0
