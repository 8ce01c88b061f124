"""The trials of a root search, and what they say about the intervals between them."""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, fabs, isnan, sqrt

from sklearn_globopt.optimize._univariate._minorants cimport is_defined

# Over a smaller share of an interval, a difference of values may be mostly rounding.
cdef double MIN_WITNESS_SHARE = 1.0 / 256
cdef double MIN_OUTER_SHARE = 1.0 / 16
# A proof packs its trials, and to walk past them all at each step takes quadratic time.
cdef int MAX_WITNESS_WALK = 64
# Where |f| falls towards an end, it must stay this many falls above 0.
cdef double END_MARGIN = 4
cdef double END_RELIABILITY = 256
# Zeros are put down to underflow if they span this much and f is this small beside.
cdef double MIN_UNDERFLOW_LENGTH = 1e-3
cdef double UNDERFLOW_VALUE = 1e-295


@cython.final
cdef class Chain:
    def __init__(self, double origin, Certificate certificate):
        self._origin, self.certificate = origin, certificate
        self.constant = 0 if certificate is None else certificate.constant()

    def closest(self):
        """Return the place in [0, 1] and the value of the least |f|; or None."""
        if self.knots.empty():
            return None
        return fabs(self.knots[self.lowest].x), self.knots[self.lowest].z

    cdef int insert(self, int interval, Knot knot) except -1 nogil:
        if self.knots.size() == <size_t>INT_MAX:
            raise MemoryError("A root search holds at most 2**31 - 1 trials.")
        cdef int new = self.knots.size()
        knot.left = -1 if new == FIRST else interval
        knot.right = -1 if new == FIRST else self.knots[interval].right
        self.knots.push_back(knot)
        self.marks.push_back(ZERO if knot.z == 0 else PLAIN)
        if knot.left >= 0:
            self.knots[knot.left].right = new
            if self.certificate is not None:
                self.certificate.check(&self.knots[knot.left], &knot)
        if knot.right >= 0:
            self.knots[knot.right].left = new
            if self.certificate is not None:
                self.certificate.check(&knot, &self.knots[knot.right])
        if fabs(knot.z) < fabs(self.knots[self.lowest].z):
            self.lowest = new
        return new

    cdef int locate(self, int near, double x) noexcept nogil:
        while near == LAST or self.knots[near].x > x:
            near = self.knots[near].left
        while self.knots[self.knots[near].right].x < x:
            near = self.knots[near].right
        return near

    cdef double length(self, int interval) noexcept nogil:
        return self.knots[self.knots[interval].right].x - self.knots[interval].x

    cdef double resolution(self, int knot) noexcept nogil:
        return DBL_EPSILON * max(
            fabs(self.knots[knot].x), self.magnitude(knot), DBL_EPSILON
        )

    cdef double magnitude(self, int knot) noexcept nogil:
        return fabs(self._origin + fabs(self.knots[knot].x))

    cdef bint is_atom(self, int interval) noexcept nogil:
        return self.length(interval) <= 2 * self.resolution(interval)

    cdef bint changes_sign(self, int interval) noexcept nogil:
        cdef double a = self.knots[interval].z
        cdef double b = self.knots[self.knots[interval].right].z
        return min(a, b) < 0 < max(a, b) < INFINITY

    cdef bint constant_holds(self) noexcept nogil:
        return self.certificate is not None and not self.certificate.is_refuted

    cdef double clearance(self, int interval) noexcept nogil:
        cdef const Knot* a = &self.knots[interval]
        return min(fabs(a.z), fabs(self.knots[a.right].z))

    cdef double proven_margin(self, int interval) noexcept nogil:
        if not self.constant_holds():
            return -INFINITY
        cdef const Knot* a = &self.knots[interval]
        cdef const Knot* b = &self.knots[a.right]
        # (6) of Abaffy and Galántai: the lowest point of the two cones.
        cdef double bottom = (
            fabs(0.5 * a.z + 0.5 * b.z) - 0.5 * self.constant * (b.x - a.x)
        )
        if self.changes_sign(interval):
            bottom = min(bottom, 0.0)
        return min(bottom, self.clearance(interval)) - self.certificate.noise()

    cdef bint looks_clear(self, int interval, double reliability) noexcept nogil:
        cdef const Knot* a = &self.knots[interval]
        cdef const Knot* b = &self.knots[a.right]
        cdef double h = b.x - a.x
        cdef int end
        if interval == FIRST or a.right == LAST:
            # No witness beyond an end could reveal a kink just short of it.
            end = interval if fabs(a.z) <= fabs(b.z) else a.right
            if end in (FIRST, LAST) and self.marks[end] == PLAIN:
                if fabs(self.knots[end].z) < END_MARGIN * fabs(b.z - a.z):
                    return False
                reliability = max(reliability, END_RELIABILITY)
        cdef double bend = max(
            self._bend(interval, -1, h, a.z - b.z), self._bend(a.right, 1, h, b.z - a.z)
        )
        # With |f''| <= K, |f| lies above its chord less K (x - a)(b - x) / 2. That
        # minorant has no zero inside if this holds for bend = K h**2 / 2.
        return bend >= 0 and (
            sqrt(fabs(a.z)) + sqrt(fabs(b.z)) >= sqrt(reliability) * sqrt(bend)
        )

    cdef int witness(self, int knot, int side, double distance) noexcept nogil:
        cdef double x = self.knots[knot].x
        cdef int steps_left = MAX_WITNESS_WALK if self.constant_holds() else INT_MAX
        while not self.is_corner(knot):
            knot = neighbour(&self.knots[knot], side)
            if knot < 0 or not is_defined(&self.knots[knot]):
                break
            steps_left -= 1
            if fabs(self.knots[knot].x - x) >= distance or steps_left == 0:
                return knot
        return -1

    cdef bint underflows(self, int knot) noexcept nogil:
        cdef const Knot* knots = self.knots.data()
        cdef double border = 0, length = 0
        cdef int side, end, beyond
        for side in range(-1, 2, 2):
            end, beyond = knot, neighbour(&knots[knot], side)
            while beyond >= 0 and knots[beyond].z == 0:
                end, beyond = beyond, neighbour(&knots[beyond], side)
            length += fabs(knots[end].x - knots[knot].x)
            if beyond >= 0:
                border = max(border, fabs(knots[beyond].z))
        return 0 < border < UNDERFLOW_VALUE and length > MIN_UNDERFLOW_LENGTH

    cdef bint is_corner(self, int knot) noexcept nogil:
        if self.marks[knot] != ZERO:
            return self.marks[knot] == TOUCH or self.marks[knot] == BREAK
        if knot == FIRST or knot == LAST:
            return False
        cdef double left = self.knots[self.knots[knot].left].z
        cdef double right = self.knots[self.knots[knot].right].z
        return min(left, right) > 0 or max(left, right) < 0

    cdef double _bend(self, int knot, int side, double h, double rise) noexcept nogil:
        """h**2 times the second divided difference at one end; -1 if none is known.

        `rise` is that of f over the interval, towards `knot`. Only ratios of lengths
        appear, so that the scale of f cannot cause an overflow.
        """
        cdef const Knot* end = &self.knots[knot]
        cdef double gap, bend = -1
        cdef int outer = self.witness(knot, side, MIN_WITNESS_SHARE * h)
        if outer >= 0:
            gap = fabs(self.knots[outer].x - end.x)
            bend = fabs((self.knots[outer].z - end.z) * (h / gap) - rise)
            # A far witness counts as a near one: all of the turn may be a kink here.
            bend *= h / (h + min(gap, h))
        if not (isnan(end.dz) or self.is_corner(knot)):
            bend = max(bend, fabs(side * end.dz * h - rise))
        return INFINITY if isnan(bend) else max(bend, self._outer_bend(knot, side, h))

    cdef double _outer_bend(self, int knot, int side, double h) noexcept nogil:
        """The same from three trials beyond the interval.

        A whole period hidden between two crests matches the slopes at both ends, and
        only the curvature beside it gives it away.
        """
        cdef const Knot* knots = self.knots.data()
        cdef int near = self.witness(knot, side, MIN_OUTER_SHARE * h)
        cdef int far = -1 if near < 0 else self.witness(near, side, MIN_OUTER_SHARE * h)
        if far < 0:
            return -1
        cdef double first = (knots[near].x - knots[knot].x) / h
        cdef double second = (knots[far].x - knots[near].x) / h
        cdef double bend = fabs(
            (knots[far].z - knots[near].z) / second
            - (knots[near].z - knots[knot].z) / first
        ) / fabs(first + second)
        return INFINITY if isnan(bend) else bend
