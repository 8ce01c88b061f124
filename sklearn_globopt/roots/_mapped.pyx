"""Objectives that pass on the values of another, changed one by one."""

cimport cython
from libc.math cimport INFINITY, NAN, fabs

from sklearn_globopt._core._objective cimport Objective


cdef class MappedObjective(Objective):
    cdef Objective inner

    def __init__(self, Objective inner not None):
        self.inner = inner
        self.n_features, self.needs_gil = inner.n_features, inner.needs_gil

    def map_value(self, value):
        return self.map(value)

    cdef int evaluate(
        self, const double* points, Py_ssize_t count, double* values
    ) except -1 nogil:
        cdef Py_ssize_t i
        self.inner.evaluate(points, count, values)
        for i in range(count):
            values[i] = self.map(values[i])
        return 0

    cdef double map(self, double value) noexcept nogil:
        return value


@cython.final
cdef class UndefinedIfUnbounded(MappedObjective):
    """NaN for -inf, as at the 0 of a logarithm, where the driver would end the run."""

    cdef double map(self, double value) noexcept nogil:
        return NAN if value == -INFINITY else value


@cython.final
cdef class Magnitude(MappedObjective):
    cdef double map(self, double value) noexcept nogil:
        return fabs(value)
