cdef class CompiledFunction:
    # Evaluation changes no state, so threads may share one instance.
    cdef readonly Py_ssize_t n_features
    cdef readonly bint has_gradient
    cdef readonly bint has_hessian

    cdef double value(self, const double* x) noexcept nogil

    # Meaningful only if has_gradient.
    cdef void gradient(self, const double* x, double* out) noexcept nogil

    # Meaningful only if has_hessian. `out` has n_features rows and columns.
    cdef void hessian(self, const double* x, double* out) noexcept nogil


cdef class CompiledConstraint:
    # The inequalities g(x) <= 0. Here too, evaluation changes no state.
    cdef readonly Py_ssize_t n_features
    cdef readonly Py_ssize_t n_outputs

    cdef double output(self, const double* x, Py_ssize_t index) noexcept nogil
    cdef void gradient(
        self, const double* x, Py_ssize_t index, double* out
    ) noexcept nogil

    # Whether some output is positive; no tolerance is allowed.
    cdef bint excludes(self, const double* x) noexcept nogil
