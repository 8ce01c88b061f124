"""A Lipschitz constant in any number of variables, tested against the trials."""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, sqrt

import math

from sklearn_globopt._core._result import refute_constant

# The objective is taken to be accurate to this share of its size and of its range.
cdef double VALUE_ERROR = 8 * DBL_EPSILON
# A descent brings trials so close that any cancellation in f would refute a valid
# constant. So a contradiction must exceed this share of the range as well.
cdef double CANCELLATION = 1e-11
# Lets an exact constant pass, and covers the rounding in the length of a step.
cdef double CONSTANT_MARGIN = 1 + 1e-9
# Between these, no product or quotient of the searches leaves the range of floats.
cdef double LEAST_CONSTANT = 1e-290
cdef double GREATEST_CONSTANT = 1e300


@cython.final
cdef class SlopeBound:
    """`lipschitz` is in the user's units, or None. Some variable must be free."""

    def __init__(self, lipschitz, box):
        self._longest_side = box.free_sides.max()
        sides = box.free_sides / self._longest_side
        self.sides, self.diagonal = sides.tolist(), math.hypot(*sides)
        self._blur = math.hypot(*(sides * box.resolution))
        self.is_given = self.holds = lipschitz is not None
        self.constant = LEAST_CONSTANT
        if self.is_given:
            self.constant = CONSTANT_MARGIN * lipschitz * self._longest_side
        if not LEAST_CONSTANT <= self.constant <= GREATEST_CONSTANT:
            raise ValueError(
                f"lipschitz={lipschitz!r} overflows or underflows in a box with a side "
                f"of {self._longest_side!r}; rescale the problem."
            )
        self.record = self._last = INFINITY
        self.record_point.resize(self.sides.size())
        self._last_point.resize(self.sides.size())

    def contradiction(self):
        """Return the message for a refuted constant, or an empty string."""
        if self.holds or not self.is_given:
            return ""
        needed = self._slope_seen / self._longest_side
        return refute_constant("lipschitz", needed if self._slope_seen else None)

    cdef bint note(self, const double* point, double value) noexcept nogil:
        cdef size_t i
        cdef double slope = 0
        if value == INFINITY:
            self.holds, self.saw_undefined = False, True
            return False
        if self.record < INFINITY:
            slope = max(
                self._slope(point, value, self._last_point.data(), self._last),
                self._slope(point, value, self.record_point.data(), self.record),
            )
        self._last = value
        for i in range(self.sides.size()):
            self._last_point[i] = point[i]
        if value < self.record:
            self.record = value
            for i in range(self.sides.size()):
                self.record_point[i] = point[i]
        return slope > self.constant and self.refute(slope)

    cdef bint refute(self, double slope) noexcept nogil:
        cdef double before = self.constant
        self.holds, self._slope_seen = False, max(self._slope_seen, slope)
        self.raise_to(2 * max(slope, before))
        return self.constant > before

    cdef void raise_to(self, double constant) noexcept nogil:
        self.constant = max(self.constant, min(constant, GREATEST_CONSTANT))

    cpdef double noise(self, double value) noexcept nogil:
        return VALUE_ERROR * fabs(value) + self.constant * (
            VALUE_ERROR * self.diagonal + self._blur
        )

    cdef double slack(self, double value) noexcept nogil:
        return 2 * self.noise(value) + CANCELLATION * self.constant * self.diagonal

    cdef double _slope(
        self, const double* a, double f_a, const double* b, double f_b
    ) noexcept nogil:
        """The slope between two trials, less their errors; 0 if it is not too steep."""
        cdef double rise = fabs(f_a - f_b), square = 0, run
        cdef size_t i
        for i in range(self.sides.size()):
            run = (a[i] - b[i]) * self.sides[i]
            square += run * run
        run = rise / self.constant
        # Two values at one point are noise, which no constant would explain.
        if run * run <= square or square == 0:
            return 0
        return (rise - self.slack(f_a)) / sqrt(square)
