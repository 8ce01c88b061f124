cimport cython
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Trial


cdef struct IndexedKnot:
    double x
    # The number, from 1, of the first constraint that fails, or of the objective, which
    # comes last; 0 if that function is not finite.
    int index
    double value  # of that function
    int left, right  # neighbouring knots; -1 beyond the ends
    Py_ssize_t serial  # the trial's place in the order of evaluation
    # For local tuning: lambda, and the longer of the knot's intervals; 0 until set.
    double slope, width


@cython.final
cdef class IndexProof:
    # What a Lipschitz constant for each function proves. Each must hold between any
    # two points at which all earlier constraints do.
    cdef bint is_refuted

    cdef tuple _owners
    cdef vector[void*] _certificates
    cdef int _n_functions
    cdef vector[double] _values  # of every function, trial by trial

    # Call this for each trial, in the order of evaluation.
    cdef int store(self, const Trial* trial) except -1 nogil

    # Test a linked knot against the nearest ones at which each function is known.
    cdef void check(self, const IndexedKnot* knots, int knot) noexcept nogil

    # Knot 0 is the left end. -inf if nothing is proven; +inf if nothing is feasible.
    cdef double lower_bound(self, const IndexedKnot* knots) except? -1

    cdef void _check_side(
        self, const IndexedKnot* knots, int knot, bint to_right
    ) noexcept nogil
    cdef double _excluded_radius(self, const IndexedKnot* knot) noexcept
