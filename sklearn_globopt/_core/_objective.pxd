cdef class Objective:
    # The user's function, in the user's units and with every variable, fixed or not.
    cdef readonly Py_ssize_t n_features
    # If false, evaluation touches no Python object and the driver releases the GIL.
    cdef readonly bint needs_gil

    # Write the value at each of `count` points, which are stored row by row.
    cdef int evaluate(
        self, const double* points, Py_ssize_t count, double* values
    ) except -1 nogil

    # For a sum of squares, the n_residuals residuals at a point of the last call.
    cdef readonly Py_ssize_t n_residuals
    cdef const double* residuals(self, Py_ssize_t row) noexcept nogil


cdef class PythonObjective(Objective):
    cdef object fun
    cdef tuple args
    cdef bint scalar
    cdef double[::1] buffer
    cdef object copy_buffer

    cdef object call(self, const double* point)
    cdef int evaluate_each(
        self, const double* points, Py_ssize_t count, double* values
    ) except -1 with gil


cdef class Gradient:
    cdef readonly bint needs_gil

    # Called for a point of the batch that the objective has just evaluated.
    cdef int evaluate(self, const double* point, double* gradient) except -1 nogil
