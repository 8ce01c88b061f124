cdef extern from *:
    # A constraint holds if it is violated by no more than this.
    const double FEASIBILITY_TOL "1e-8"


cdef enum Request:
    NOTHING = 0
    # The objective is spared where an inequality is violated, as it may be undefined.
    VALUE
    VALUE_AND_GRADIENT
    # For a feasible set that has no interior.
    VALUE_EVEN_IF_INFEASIBLE
    CONSTRAINTS_ONLY


cdef struct Score:
    # The sum of the constraints' violations; 0 if each is within its tolerance and
    # the objective was not spared for it.
    double violation
    double value  # +inf where the objective is undefined or spared; never NaN or -inf


cdef inline bint precedes(Score a, Score b) noexcept nogil:
    return a.violation < b.violation or (
        a.violation == b.violation and a.value < b.value
    )


cdef struct Trial:
    # The pointers are valid only during the call that receives the trial.
    const double* point
    Score score
    const double* gradient  # NULL unless requested and the value is finite
    # First the equalities, c = 0, then the inequalities, c <= 0. They may be NaN.
    const double* constraints
    Py_ssize_t n_constraints, n_equalities
    # If the objective is a sum of squares and the value is finite, its terms' roots.
    const double* residuals
    Py_ssize_t n_residuals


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

    # Take a trial made elsewhere, such as x0, before the first proposal; or any
    # number at any time, if the class sets `adopts_late`.
    cdef int adopt(self, const Trial* trial) except -1 nogil
