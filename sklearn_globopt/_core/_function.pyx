"""The compiled formulas inside a test problem.

The methods that take `points` give one result for each of its rows.
"""

from libc.math cimport NAN

import numpy as np


cdef int check_length(Py_ssize_t length, Py_ssize_t n_features) except -1:
    if length != n_features:
        raise ValueError(f"x must have {n_features} variables; got {length}.")
    return 0


cdef void fill_with_nan(double* out, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(size):
        out[i] = NAN


cdef class CompiledFunction:
    """A function of `n_features` variables that is evaluated without the GIL."""

    cdef double value(self, const double* x) noexcept nogil:
        return NAN

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        fill_with_nan(out, self.n_features)

    cdef void hessian(self, const double* x, double* out) noexcept nogil:
        fill_with_nan(out, self.n_features * self.n_features)

    def value_at(self, const double[::1] x):
        check_length(x.shape[0], self.n_features)
        return self.value(&x[0])

    def gradient_at(self, const double[::1] x):
        check_length(x.shape[0], self.n_features)
        gradient = np.empty(self.n_features)
        cdef double[::1] out = gradient
        self.gradient(&x[0], &out[0])
        return gradient

    def values_at(self, const double[:, ::1] points):
        check_length(points.shape[1], self.n_features)
        values = np.empty(points.shape[0])
        cdef double[::1] out = values
        cdef Py_ssize_t i
        with nogil:
            for i in range(points.shape[0]):
                out[i] = self.value(&points[i, 0])
        return values

    def gradients_at(self, const double[:, ::1] points):
        check_length(points.shape[1], self.n_features)
        gradients = np.empty((points.shape[0], self.n_features))
        cdef double[:, ::1] out = gradients
        cdef Py_ssize_t i
        with nogil:
            for i in range(points.shape[0]):
                self.gradient(&points[i, 0], &out[i, 0])
        return gradients

    def hessians_at(self, const double[:, ::1] points):
        check_length(points.shape[1], self.n_features)
        hessians = np.empty((points.shape[0], self.n_features, self.n_features))
        cdef double[:, :, ::1] out = hessians
        cdef Py_ssize_t i
        with nogil:
            for i in range(points.shape[0]):
                self.hessian(&points[i, 0], &out[i, 0, 0])
        return hessians


cdef class CompiledConstraint:
    """`n_outputs` functions that are at most 0 at a feasible point."""

    cdef double output(self, const double* x, Py_ssize_t index) noexcept nogil:
        return NAN

    cdef void gradient(
        self, const double* x, Py_ssize_t index, double* out
    ) noexcept nogil:
        fill_with_nan(out, self.n_features)

    cdef bint excludes(self, const double* x) noexcept nogil:
        cdef Py_ssize_t index
        for index in range(self.n_outputs):
            if self.output(x, index) > 0:
                return True
        return False

    def outputs_at(self, const double[:, ::1] points):
        check_length(points.shape[1], self.n_features)
        outputs = np.empty((points.shape[0], self.n_outputs))
        cdef double[:, ::1] out = outputs
        cdef Py_ssize_t i, index
        with nogil:
            for i in range(points.shape[0]):
                for index in range(self.n_outputs):
                    out[i, index] = self.output(&points[i, 0], index)
        return outputs

    def jacobians_at(self, const double[:, ::1] points):
        check_length(points.shape[1], self.n_features)
        jacobians = np.empty((points.shape[0], self.n_outputs, self.n_features))
        cdef double[:, :, ::1] out = jacobians
        cdef Py_ssize_t i, index
        with nogil:
            for i in range(points.shape[0]):
                for index in range(self.n_outputs):
                    self.gradient(&points[i, 0], index, &out[i, index, 0])
        return jacobians

    def holds_at(self, const double[:, ::1] points):
        check_length(points.shape[1], self.n_features)
        holds = np.empty(points.shape[0], np.uint8)
        cdef unsigned char[::1] out = holds
        cdef Py_ssize_t i
        with nogil:
            for i in range(points.shape[0]):
                out[i] = not self.excludes(&points[i, 0])
        return holds.view(bool)
