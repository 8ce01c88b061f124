"""A short line search, for when a trial is much cheaper than a gradient."""

cimport cython
from libc.math cimport INFINITY

cdef double MAX_FACTOR = 4
cdef int MAX_TRIALS = 6
# A trial must promise this share of the gain so far.
cdef double LEAST_PROMISE = 0.02


@cython.final
cdef class Stretch:
    cdef bint begin(self, double slope, double value) noexcept nogil:
        self._left, self._left_value, self._right = 0, 0, INFINITY
        self.best, self._best_value, self._n_trials = 1, value, 0
        return slope < 0 and self._aim(2 * value - slope, value - slope)

    cdef bint take(self, double value) noexcept nogil:
        cdef double other = self.next, other_value = value
        self._n_trials += 1
        if value < self._best_value:
            other, other_value = self.best, self._best_value
            self.best, self._best_value = self.next, value
        if other < self.best:
            self._left, self._left_value = other, other_value
        else:
            self._right, self._right_value = other, other_value
        if self._n_trials == MAX_TRIALS or value == INFINITY:
            return False
        if self._right == INFINITY:
            self.next = self.best + (self.best - self._left)
            return True
        cdef double fall = (
            (self._best_value - self._left_value) / (self.best - self._left)
        )
        cdef double rise = (
            (self._right_value - self._best_value) / (self._right - self.best)
        )
        cdef double curvature = (rise - fall) / (self._right - self._left)
        return self._aim(fall + curvature * (self.best - self._left), curvature)

    cdef bint _aim(self, double slope, double curvature) noexcept nogil:
        """Aim at the bottom of a parabola, given at the best multiple."""
        cdef double shift = (MAX_FACTOR - 1) * self.best
        if curvature > 0:
            shift = min(-0.5 * slope / curvature, shift)
        self.next = self.best + shift
        return (slope + curvature * shift) * shift < LEAST_PROMISE * self._best_value
