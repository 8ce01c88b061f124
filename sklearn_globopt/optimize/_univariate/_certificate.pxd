cimport cython

from sklearn_globopt.optimize._univariate._minorants cimport Knot
from sklearn_globopt.optimize._univariate._partition cimport Partition


@cython.final
cdef class Certificate:
    cdef readonly bint is_refuted

    cdef double _constant  # on [0, 1]
    cdef double _to_user_units
    cdef bint _of_derivative
    cdef double _resolution
    cdef double _largest_value, _largest_derivative
    cdef double _slope_seen

    # Test two neighbouring trials against the constant.
    cdef void check(self, const Knot* a, const Knot* b) noexcept nogil

    # On [0, 1], with a margin for rounding.
    cdef double constant(self) noexcept nogil

    # Let `noise` allow for a value that `check` may not have seen.
    cdef void note_value(self, double value) noexcept nogil

    # A bound on the rounding error in a difference of two values.
    cdef double noise(self) noexcept nogil

    # -inf if the constant is refuted, or if an end is still unknown.
    cdef double lower_bound(self, Partition partition) noexcept
