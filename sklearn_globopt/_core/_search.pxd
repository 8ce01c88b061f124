cdef enum Request:
    NOTHING = 0
    VALUE
    VALUE_AND_GRADIENT


cdef struct Trial:
    # The pointers are valid only during the call that receives the trial.
    const double* point
    double value  # +inf where the objective is undefined; never NaN or -inf
    const double* gradient  # NULL unless requested and the value is finite


cdef class Search:
    # Points and gradients are in the unit cube of the free variables.
    cdef readonly Py_ssize_t n_variables
    # Completed iterations. The driver calls the callback when this rises.
    cdef readonly Py_ssize_t iterations

    # Write the next point and return the Request for it. Several proposals may be
    # pending. NOTHING means "observe those first" or, with none pending, "finished".
    cdef int propose(self, double* point) except -1 nogil

    # Take the outcome of the oldest pending proposal.
    cdef int observe(self, const Trial* trial) except -1 nogil

    # Take a trial made elsewhere, such as x0, before the first proposal.
    cdef int adopt(self, const Trial* trial) except -1 nogil
