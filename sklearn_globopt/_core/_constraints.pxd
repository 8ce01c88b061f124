cimport cython
from libcpp.vector cimport vector


cdef class Limits:
    # One constraint of the user's: lower <= outputs(x) <= upper.
    cdef readonly bint needs_gil
    # Of length 1, to be broadcast, or as long as the outputs.
    cdef vector[double] lower, upper
    cdef vector[double] outputs

    cdef int evaluate(self, const double* point) except -1 nogil

    # Evaluate, and append the outputs as `equalities` = 0 and `inequalities` <= 0.
    cdef int append_to(
        self,
        const double* point,
        vector[double]* equalities,
        vector[double]* inequalities,
    ) except -1 nogil


@cython.final
cdef class Constraints:
    cdef readonly bint needs_gil
    # At the last point: first the equalities, c = 0, then the inequalities, c <= 0.
    cdef vector[double] values
    cdef Py_ssize_t n_equalities
    cdef readonly Py_ssize_t n_given  # the user's constraints, of any number of outputs
    cdef readonly bint has_equalities
    # If set, there may be no equality, and `values` has one number for each of the
    # user's constraints: its largest excess. Those after the first that fails are
    # skipped, and read 0.
    cdef readonly bint in_order
    cdef Py_ssize_t n_skipped

    cdef tuple _owners
    cdef vector[void*] _limits
    cdef vector[double] _inequalities

    cdef int evaluate(self, const double* point) except -1 nogil
    # Set the fields as the evaluation did that `read` returned.
    cdef int restore(self, readings) except -1
    cdef int _evaluate_in_order(self, const double* point) except -1 nogil
