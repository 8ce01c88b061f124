"""What a Lipschitz constant from the user proves, unless the trials refute it."""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, isnan

from sklearn_globopt.optimize._univariate._minorants cimport (
    first_slope,
    geometric,
    is_defined,
    second_slope,
    smooth,
)

from sklearn_globopt._core._result import refute_constant

# The objective is taken to be accurate to this share of its largest value.
cdef double VALUE_ERROR = 8 * DBL_EPSILON
# Lets an exact constant pass, whatever rounding does to it and to the derivatives.
cdef double CONSTANT_MARGIN = 1 + 1e-9


@cython.final
cdef class Certificate:
    """`constant` is on [0, 1], where trial points are blurred by `resolution`."""

    def __init__(
        self,
        double constant,
        double to_user_units,
        bint of_derivative,
        double resolution,
    ):
        self._constant = CONSTANT_MARGIN * constant
        self._to_user_units = to_user_units
        self._of_derivative = of_derivative
        self._resolution = resolution

    def contradiction(self, name="lipschitz"):
        """Return the message for a refuted constant, or an empty string."""
        if not self.is_refuted:
            return ""
        needed = self._slope_seen * self._to_user_units
        return refute_constant(name, needed if self._slope_seen < INFINITY else None)

    cdef void check(self, const Knot* a, const Knot* b) noexcept nogil:
        cdef double slope = INFINITY
        if is_defined(a) and is_defined(b):
            self._largest_value = max(self._largest_value, fabs(a.z), fabs(b.z))
            if self._of_derivative:
                self._largest_derivative = max(
                    self._largest_derivative, fabs(a.dz), fabs(b.dz)
                )
                slope = second_slope(a, b, self.noise())
            else:
                slope = first_slope(a, b, self.noise())
        if not slope <= self._constant:
            self.is_refuted = True
            self._slope_seen = max(self._slope_seen, slope)

    cdef double constant(self) noexcept nogil:
        return self._constant

    cdef void note_value(self, double value) noexcept nogil:
        self._largest_value = max(self._largest_value, fabs(value))

    cdef double noise(self) noexcept nogil:
        cdef double steepest = self._constant + self._largest_derivative
        return VALUE_ERROR * self._largest_value + self._resolution * steepest

    cdef double lower_bound(self, Partition partition) noexcept:
        if self.is_refuted or partition.knots.empty():
            return -INFINITY
        cdef double bound = partition.knots[partition.record].z, bottom
        cdef const Knot* a = &partition.knots[0]
        cdef const Knot* b
        while a.right >= 0:
            b = &partition.knots[a.right]
            if self._of_derivative:
                bottom = smooth(a, b, self._constant).characteristic
            else:
                bottom = geometric(a, b, self._constant).characteristic
            if isnan(bottom):
                return -INFINITY
            bound, a = min(bound, bottom), b
        return bound - self.noise()
