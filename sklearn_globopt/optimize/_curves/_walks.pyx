"""Steps along a curve that cannot pass over a point of the box.

Equation numbers are those of Abaffy and Galántai, "An always convergent algorithm for
global minimization of multivariable continuous functions".
"""

cimport cython
from cpython.ref cimport PyObject
from libc.math cimport M_PI, cos, ldexp, sqrt
from libc.stdint cimport uint64_t

from sklearn_globopt.optimize._curves._hilbert cimport HilbertCurve
from sklearn_globopt.optimize._curves._position cimport plus, pop_leading_bits

import math

from sklearn_globopt.optimize._curves import _hilbert

cdef double TWO_TO_64 = 2.0 ** 64
cdef double SCAN_STRIDE = 2.0 ** -11
cdef double SCAN_RADIUS = 1.0 / 16


def _levels(int n):
    """The bits for each of n variables that both a position and a float can hold."""
    return range(1, min(_hilbert.MAX_LEVEL, _hilbert.MAX_BITS // n) + 1)


cdef class Walk:
    def __init__(self, int n_variables, misses):
        self.n_variables, self._misses = n_variables, misses
        self.miss, self.least_miss = misses[0], min(misses)
        self._prepare()

    def trace(self, double allowed, double radius):
        """Return the places of a whole walk by steps of one radius, as lists."""
        cdef vector[double] point = vector[double](self.n_variables)
        self.choose(allowed)
        self.rewind()
        places = []
        while True:
            self.locate(point.data())
            places.append(point)
            if self.advance(radius):
                return places

    cdef bint choose(self, double allowed) noexcept nogil:
        cdef int fineness = 0
        while self._misses[fineness] > max(allowed, self.least_miss):
            fineness += 1
        if fineness == self._fineness:
            return False
        self._fineness, self.miss = fineness, self._misses[fineness]
        self._prepare()
        self.rewind()
        return True

    cdef void rewind(self) noexcept nogil:
        self._position = Position(0, 0)

    cdef bint advance(self, double radius) noexcept nogil:
        return self._move(self._stride(radius))

    cdef bint skip(self) noexcept nogil:
        if self.fills_space:
            return self._move(SCAN_STRIDE)
        return self.advance(SCAN_RADIUS)

    cdef bint _move(self, double stride) noexcept nogil:
        if stride >= 1:
            return True
        # Each operation is exact or rounds down.
        cdef double scaled = max(stride, LEAST_STRIDE) * TWO_TO_64
        cdef uint64_t high = <uint64_t>scaled, before = self._position.high
        cdef uint64_t low = <uint64_t>((scaled - <double>high) * TWO_TO_64)
        self._position = plus(self._position, Position(high, low))
        return self._position.high < before

    # The curves supply these three. They are called for each trial, and cannot raise.

    cdef void locate(self, double* point) noexcept nogil:
        return

    cdef double _stride(self, double radius) noexcept nogil:
        return 1

    cdef void _prepare(self) noexcept nogil:
        return


@cython.final
cdef class HilbertWalk(Walk):
    """Steps by the Hölder bound (14) of the limit curve, which fills the cube.

    Each place is on a polygon that stands in for that curve: between the centres of
    two neighbouring cells, of which one holds the point of the limit curve.
    """

    cdef list polygons
    cdef vector[PyObject*] borrowed  # the same, within reach without the GIL
    cdef PyObject* polygon
    cdef double inverse_constant

    def __init__(self, int n):
        constant = 1 if n == 1 else 2 * sqrt(n + 3)  # Lemma 1
        self.inverse_constant, self.fills_space = 1 / constant, True
        levels = _levels(n)
        self.polygons = [HilbertCurve(n, level) for level in levels]
        for polygon in self.polygons:
            self.borrowed.push_back(<PyObject*>polygon)
        # From the centre of a cell to the far corner of its neighbour.
        reach = sqrt(n + 8) / 2
        forced = constant * math.pow(LEAST_STRIDE, 1.0 / n)
        super().__init__(n, [ldexp(reach, -level) + forced for level in levels])

    cdef void _prepare(self) noexcept nogil:
        self.polygon = self.borrowed[self._fineness]

    cdef void locate(self, double* point) noexcept nogil:
        (<HilbertCurve>self.polygon).locate(self._position, point)

    cdef double _stride(self, double radius) noexcept nogil:
        """Equation (12)."""
        cdef double stride = 1
        cdef int _
        for _ in range(self.n_variables):
            stride *= radius * self.inverse_constant
        return stride


@cython.final
cdef class CherruaultWalk(Walk):
    """The curve x_i = (1 - cos(pi sigma**i t)) / 2, for i = 0, 1, ... and t in [0, 1].

    This is the first half period of (15); the rest retraces it. Sigma is a power of
    two, so that each phase is a shift of the position, and exact.

    While x_i runs once from end to end, x_(i-1) moves by at most pi / (2 sigma). So
    the curve comes that near to any point in each variable, and meets it in the last.
    """

    cdef vector[double] strides  # for a radius of 1, by fineness
    cdef double unit_stride

    def __init__(self, sides):
        cdef int n = len(sides), bits
        misses = []
        for bits in _levels(n):
            rates = [ldexp(side, bits * i) for i, side in enumerate(sides)]
            speed = M_PI / 2 * math.hypot(*rates)
            self.strides.push_back(1 / speed)
            drift = ldexp(M_PI / 2, -bits) * math.hypot(*sides[: n - 1])
            misses.append(drift + speed * LEAST_STRIDE)
        super().__init__(n, misses)

    cdef void _prepare(self) noexcept nogil:
        self.unit_stride = self.strides[self._fineness]

    cdef void locate(self, double* point) noexcept nogil:
        cdef Position phase = self._position
        cdef double direction = 1
        cdef uint64_t half_periods
        cdef int i
        for i in range(self.n_variables):
            point[i] = (1 - direction * cos(M_PI / TWO_TO_64 * <double>phase.high)) / 2
            half_periods = pop_leading_bits(&phase, self._fineness + 1)
            direction = -1 if half_periods & 1 else 1

    cdef double _stride(self, double radius) noexcept nogil:
        return radius * self.unit_stride
