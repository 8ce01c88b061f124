"""The estimate of the constant in section 4 of the univariate paper, in any box."""

cimport cython
from libc.math cimport INFINITY, fmod, hypot

import math
import sys

cdef Py_ssize_t N_SITES = 100
cdef Py_ssize_t MAX_SITES_WITHOUT_VALUE = 1000
# The estimate is k * (steepest slope) + d. The cost grows as its N-th power, so the
# paper's k = 8 is for one variable only.
cdef double FACTOR_ON_LINE = 8
cdef double FACTOR_IN_BOX = 2
# d makes a level function be scanned all the same. In units of tol, it does so at any
# scale; on the line it is the paper's 1 for a length of 1 and a tol of 1e-3.
cdef double TOLS_ON_LINE = 1000
cdef double TOLS_IN_BOX = 4


def _increments(int n):
    """Powers of the root of x**(n + 1) = x + 1, whose multiples spread evenly."""
    root = 2.0
    for _ in range(64):
        root = math.pow(1 + root, 1.0 / (n + 1))
    return [math.pow(root, -i) for i in range(1, n + 1)]


@cython.final
cdef class Probes:
    def __init__(self, SlopeBound slope not None, resolution, double tol):
        self._slope, self._tol = slope, tol
        self._increments = _increments(len(resolution))
        shortest = 2 * math.sqrt(sys.float_info.epsilon)
        self._spans = [min(max(shortest, 64 * blur), 1) for blur in resolution]

    cdef void place(self, double* point) noexcept nogil:
        cdef size_t i
        for i in range(self._increments.size()):
            point[i] = fmod(0.5 + (self._site + 1) * self._increments[i], 1)
        if not self._slope.is_given:
            point[self._axis] *= 1 - self._spans[self._axis]
            point[self._axis] += self._is_second * self._spans[self._axis]

    cdef bint take(self, double value) noexcept nogil:
        cdef Py_ssize_t n = self._increments.size()
        cdef double run = self._spans[self._axis] * self._slope.sides[self._axis]
        if value < INFINITY and not self._slope.is_given:
            if not self._is_second:
                self._first, self._is_second = value, True
                return False
            if run > 0:
                self._gradient = hypot(self._gradient, (value - self._first) / run)
            if self._axis + 1 < n:
                self._axis, self._is_second = self._axis + 1, False
                return False
        self._steepest = max(self._steepest, self._gradient)
        self._site += 1
        self._axis, self._is_second, self._gradient = 0, False, 0
        if self._slope.record == INFINITY:
            return self._site == MAX_SITES_WITHOUT_VALUE
        if self._slope.is_given:
            return True
        if self._site < N_SITES:
            return False
        if n == 1:
            self._slope.raise_to(
                FACTOR_ON_LINE * self._steepest + TOLS_ON_LINE * self._tol
            )
        else:
            self._slope.raise_to(
                FACTOR_IN_BOX * self._steepest + TOLS_IN_BOX * self._tol
            )
        return True
