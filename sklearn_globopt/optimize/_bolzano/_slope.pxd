cimport cython
from libcpp.vector cimport vector


@cython.final
cdef class SlopeBound:
    # The Lipschitz constant in use, and the trials that it is tested against. Lengths
    # are Euclidean, with the box's longest side as 1; points are in the unit cube.
    cdef readonly vector[double] sides
    cdef readonly double diagonal
    cdef readonly double constant  # positive and finite; it never falls
    cdef readonly bint is_given
    # False once a trial has exceeded the constant, or was not finite.
    cdef readonly bint holds
    cdef bint saw_undefined
    # The least value so far, +inf without a finite one, and its point.
    cdef double record
    cdef vector[double] record_point

    cdef double _longest_side, _blur, _slope_seen
    cdef double _last
    cdef vector[double] _last_point

    # Test a trial against the one before and against the record, and keep it. Return
    # whether the constant had to be raised, which voids all that rested on it.
    cdef bint note(self, const double* point, double value) noexcept nogil

    # The same for a slope that is known to occur. The constant at least doubles.
    cdef bint refute(self, double slope) noexcept nogil

    cdef void raise_to(self, double constant) noexcept nogil

    # What a proof allows for rounding, in the points and in values near `value`.
    cpdef double noise(self, double value) noexcept nogil

    # By how much such values must disagree to contradict anything.
    cdef double slack(self, double value) noexcept nogil

    cdef double _slope(
        self, const double* a, double f_a, const double* b, double f_b
    ) noexcept nogil
