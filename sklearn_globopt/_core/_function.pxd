cdef class CompiledFunction:
    # Evaluation changes no state, so threads may share one instance.
    cdef readonly Py_ssize_t n_features
    cdef readonly bint has_gradient

    cdef double value(self, const double* x) noexcept nogil

    # Meaningful only if has_gradient.
    cdef void gradient(self, const double* x, double* out) noexcept nogil
