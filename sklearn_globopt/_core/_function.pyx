"""The compiled formula inside a test problem."""

from libc.math cimport NAN

import numpy as np


cdef class CompiledFunction:
    """A function of `n_features` variables that is evaluated without the GIL."""

    cdef double value(self, const double* x) noexcept nogil:
        return NAN

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.n_features):
            out[i] = NAN

    def value_at(self, const double[::1] x):
        self._check_length(x.shape[0])
        return self.value(&x[0])

    def gradient_at(self, const double[::1] x):
        self._check_length(x.shape[0])
        gradient = np.empty(self.n_features)
        cdef double[::1] out = gradient
        self.gradient(&x[0], &out[0])
        return gradient

    def _check_length(self, Py_ssize_t length):
        if length != self.n_features:
            raise ValueError(f"x must have {self.n_features} variables; got {length}.")
