"""Local steps to a root, and the tests that tell it from a pole, jump or near miss."""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, NAN, copysign, fabs, frexp, isnan, ldexp, pow
from libc.stdint cimport int64_t

from sklearn_globopt.optimize._univariate._minorants cimport Knot, is_defined
from sklearn_globopt.roots._chain cimport (
    BREAK,
    CROSSING,
    MISS,
    PLAIN,
    TOUCH,
    neighbour,
)

cdef int MANTISSA_BITS = 53
cdef double GOLDEN_SHARE = 0.382
# Multiplies the curvature beside a minimum of |f|, where a cusp can look shallow.
cdef double VALLEY_RELIABILITY = 256
# At a root, |f| at least doubles within a short reach; at a jump or a pole it does not.
cdef double MIN_GROWTH = 2
# That reach for a minimum, in steps of rounding.
cdef double TOUCH_REACH = 64
# f may round its argument more coarsely than we do, as sin(x + 1000) does. So the reach
# widens, up to a limit, while f is either quite flat or growing by a fair factor.
cdef double MAX_TOUCH_REACH = 1e-9
cdef double FAIR_GROWTH = 1.05
# For a sign change it is longer, since single precision or cancellation turns f into
# a staircase: a share of |x|, and at least a share of the interval.
cdef double CROSSING_REACH_OF_X = 1e-6
cdef double CROSSING_REACH = 1e4 * DBL_EPSILON
cdef double MAX_REACH = 1.0 / 16
# A minimum is a residue of cancellation if it is at most this many units of the grid
# that the values around it lie on, up to walls that are this many times higher.
cdef double RESIDUE_UNITS = 8
cdef double RESIDUE_DEPTH = 1e11


cdef inline double last_bit(double value) noexcept nogil:
    """The greatest power of two of which `value` is a multiple."""
    cdef int exponent
    cdef int64_t digits = <int64_t>ldexp(frexp(fabs(value), &exponent), MANTISSA_BITS)
    return ldexp(<double>(digits & -digits), exponent - MANTISSA_BITS)


@cython.final
cdef class Refiner:
    def __init__(self, Chain chain not None):
        self.chain, self.focus = chain, -1

    cdef bint has_crossing(self, int interval) noexcept nogil:
        if not self.chain.changes_sign(interval):
            return False
        cdef int right = self.chain.knots[interval].right
        return not self.chain.is_atom(interval) or not (
            self.chain.marks[interval] in (CROSSING, BREAK)
            or self.chain.marks[right] in (CROSSING, BREAK)
        )

    cdef bint has_valley(self, int knot) noexcept nogil:
        if self.chain.marks[knot] != PLAIN or not self.is_minimum(knot):
            return False
        cdef const Knot* knots = self.chain.knots.data()
        cdef const Knot* bottom = &knots[knot]
        cdef bint ends_left = self._is_edge(knot, -1)
        cdef bint ends_right = self._is_edge(knot, 1)
        if ends_left and ends_right:
            return False
        # Of a plateau, only the first knot counts.
        if not ends_left and knots[bottom.left].z == bottom.z:
            return False
        if not (ends_left or ends_right):
            return (
                self._is_doubtful(bottom.left)
                or self._is_doubtful(knot)
                or self._is_residue(knot)
            )
        cdef const Knot* inner = &knots[bottom.right if ends_left else bottom.left]
        cdef double reach = TOUCH_REACH * self.chain.resolution(knot)
        return fabs(bottom.z) <= fabs(inner.z) * (reach / fabs(inner.x - bottom.x))

    cdef void start(self, int focus, bint is_crossing) noexcept nogil:
        self.focus, self._is_crossing = focus, is_crossing
        self._last_step = self._step_before_last = INFINITY

    cdef double next_trial(self) noexcept nogil:
        cdef double x = self._cross() if self._is_crossing else self._descend()
        if isnan(x):
            self.focus = -1
        return x

    cdef double _cross(self) noexcept nogil:
        """Take a step of interpolation, with safeguards in the manner of Brent."""
        cdef const Knot* knots = self.chain.knots.data()
        if not self.chain.changes_sign(self.focus):
            self.focus = knots[self.focus].right
            if not self.chain.changes_sign(self.focus):
                return NAN
        cdef int best = self.focus, other = knots[best].right, side = 1
        if fabs(knots[other].z) < fabs(knots[best].z):
            best, other, side = other, best, -1
        if self.chain.is_atom(self.focus):
            return self._judge_crossing(best, other)
        cdef double h = self.chain.length(self.focus)
        cdef double least = min(self.chain.resolution(best), 0.5 * h)
        cdef double step = side * self._interpolate(best, other, side)
        if not (0 <= step < 0.75 * h and max(step, least) < self._step_before_last / 2):
            step = self._last_step = 0.5 * h
        return knots[best].x + self._note_step(side * max(step, least))

    cdef double _interpolate(self, int best, int other, int side) noexcept nogil:
        """From `best` to the zero of an inverse parabola, or else of the chord."""
        cdef const Knot* knots = self.chain.knots.data()
        cdef const Knot* a = &knots[best]
        cdef const Knot* b = &knots[other]
        cdef double share = a.z / (a.z - b.z), secant = share * (b.x - a.x)
        cdef double offset = NAN, to_third
        cdef int third = neighbour(a, -side), far = neighbour(b, side)
        if not isnan(a.dz):
            offset = share * secant - (1 - share) * (a.z / a.dz)
        else:
            if third < 0 or (
                far >= 0 and fabs(knots[far].x - a.x) < fabs(knots[third].x - a.x)
            ):
                third = far
            if third >= 0 and is_defined(&knots[third]):
                to_third = (knots[third].x - a.x) * (a.z / (a.z - knots[third].z))
                offset = secant + (to_third - secant) * (b.z / (b.z - knots[third].z))
        return offset if 0 <= offset / (b.x - a.x) < 1 else secant

    cdef double _judge_crossing(self, int best, int other) noexcept nogil:
        cdef double x, gap = fabs(self.chain.knots[other].z)
        cdef double reach = min(
            CROSSING_REACH_OF_X * min(self.chain.magnitude(best), 1.0)
            + CROSSING_REACH * max(self.chain.magnitude(best), 1.0),
            MAX_REACH,
        )
        cdef double peak = max(self._peak(best, -1, reach), self._peak(best, 1, reach))
        cdef int side
        if peak / MIN_GROWTH >= gap or reach < 8 * self.chain.resolution(best):
            self.chain.marks[best] = CROSSING
            return NAN
        for side in range(-1, 2, 2):
            x = self._probe(best, side, reach)
            if not isnan(x):
                return x
        self.chain.marks[best] = self.chain.marks[other] = BREAK
        return NAN

    cdef double _descend(self) noexcept nogil:
        cdef const Knot* knots = self.chain.knots.data()
        cdef int side, beside, knot = self.focus
        for side in range(-1, 2, 2):
            beside = neighbour(&knots[self.focus], side)
            if beside >= 0 and fabs(knots[beside].z) < fabs(knots[knot].z):
                knot = beside
        self.focus = knot
        if self.chain.marks[knot] != PLAIN or not self.is_minimum(knot):
            return NAN
        if self._is_edge(knot, -1) or self._is_edge(knot, 1):
            return self._judge_valley()
        if self._is_residue(knot):
            self.chain.marks[knot] = TOUCH
            return NAN
        cdef int before = knots[knot].left
        if not (self._is_doubtful(before) or self._is_doubtful(knot)):
            return self._judge_valley() if self._is_on_stair(knot) else NAN
        if self.chain.is_atom(before) and self.chain.is_atom(knot):
            return self._judge_valley()
        cdef double left = self.chain.length(before), right = self.chain.length(knot)
        cdef double larger_side = right if right >= left else -left
        if self.chain.is_atom(knot if larger_side > 0 else before):
            larger_side = -left if larger_side > 0 else right
        cdef double offset = self._valley_offset()
        cdef double least = self.chain.resolution(knot)
        if not max(fabs(offset), 0.25 * least) < self._step_before_last / 2:
            offset = GOLDEN_SHARE * larger_side
            self._last_step = fabs(larger_side)
        if fabs(offset) < least or self.chain.is_atom(knot if offset > 0 else before):
            offset = copysign(min(least, 0.5 * fabs(larger_side)), larger_side)
        offset = max(-0.9 * left, min(offset, 0.9 * right))
        if fabs(offset) > least:
            # Rounding must not carry the trial onto a neighbour.
            if offset < 0:
                offset = max(offset, least - left)
            else:
                offset = min(offset, right - least)
        return knots[knot].x + self._note_step(offset)

    cdef double _valley_offset(self) noexcept nogil:
        """From the focus to where its wall points, as |x - root|**power; or inf.

        The powers are those of a cusp, a kink, a tangent and a flatter tangent. The
        focus may lie on either wall. The guess that another pair of trials confirms
        best, on the same wall or across, is taken.
        """
        cdef const Knot* knots = self.chain.knots.data()
        cdef const Knot* bottom = &knots[self.focus]
        cdef double best = INFINITY, least_error = INFINITY
        cdef double power, gap, back, near, error, error_behind
        cdef int side, across, behind, doublings
        for side in range(-1, 2, 2):
            across, behind = neighbour(bottom, side), neighbour(bottom, -side)
            back = fabs(knots[behind].x - bottom.x)
            gap = fabs(knots[across].x - bottom.x)
            for doublings in range(-1, 3):
                power = ldexp(1.0, doublings)
                near = self._reach(self.focus, -side, power)
                error = fabs(near + self._reach(across, side, power) - gap)
                error_behind = fabs(near + back - self._reach(behind, -side, power))
                if error_behind < 0.5 * near and not error < error_behind:
                    error = error_behind
                if near < gap and error < min(least_error, 0.5 * gap):
                    best, least_error = side * near, error
        return best

    cdef double _reach(self, int knot, int side, double power) noexcept nogil:
        """How far past the knot the wall on `side` of it comes down to 0; or NaN."""
        cdef const Knot* a = &self.chain.knots[knot]
        if not isnan(a.dz):
            return power * fabs(a.z / a.dz) if side * (a.dz / a.z) > 0 else NAN
        cdef int outer = neighbour(a, side)
        if outer < 0 or not is_defined(&self.chain.knots[outer]):
            return NAN
        cdef const Knot* b = &self.chain.knots[outer]
        if not b.z / a.z > 1:
            return NAN
        return fabs(b.x - a.x) / (pow(b.z / a.z, 1 / power) - 1)

    cdef double _judge_valley(self) noexcept nogil:
        cdef int side, knot = self.focus
        cdef double x, depth = fabs(self.chain.knots[knot].z)
        cdef double reach, growth, known_growth
        cdef bint is_inner = not (self._is_edge(knot, -1) or self._is_edge(knot, 1))
        for side in range(-1, 2, 2):
            reach = min(TOUCH_REACH * self.chain.resolution(knot), MAX_REACH)
            # The stair across the root may be nearly level with this one by chance.
            known_growth = 1 if is_inner and self._is_on_stair(knot) else NAN
            while not self._is_edge(knot, side):
                growth = self._peak(knot, side, reach) / depth
                if growth >= MIN_GROWTH:
                    break
                x = self._probe(knot, side, reach)
                if not isnan(x):
                    return x
                reach *= 8
                if known_growth == 1:
                    known_growth = growth
                if not is_inner or reach > MAX_TOUCH_REACH or (
                    1 < growth < FAIR_GROWTH and growth != known_growth
                ):
                    self.chain.marks[knot] = MISS
                    return NAN
        self.chain.marks[knot] = TOUCH
        return NAN

    cdef bint _is_on_stair(self, int knot) noexcept nogil:
        """Whether a very near trial has the same value, perhaps by rounding."""
        cdef const Knot* knots = self.chain.knots.data()
        cdef int side, beside
        for side in range(-1, 2, 2):
            beside = neighbour(&knots[knot], side)
            if knots[beside].z == knots[knot].z and (
                fabs(knots[beside].x - knots[knot].x) < MAX_TOUCH_REACH
            ):
                return True
        return False

    cdef bint is_minimum(self, int knot) noexcept nogil:
        cdef const Knot* knots = self.chain.knots.data()
        cdef int side, beside
        if not is_defined(&knots[knot]):
            return False
        for side in range(-1, 2, 2):
            beside = neighbour(&knots[knot], side)
            if not self._is_edge(knot, side) and not (
                is_defined(&knots[beside]) and knots[beside].z / knots[knot].z >= 1
            ):
                return False
        return True

    cdef bint _is_edge(self, int knot, int side) noexcept nogil:
        """Whether the domain of f, or the interval, ends at that side of the knot."""
        cdef int beside = neighbour(&self.chain.knots[knot], side)
        return beside < 0 or (
            not is_defined(&self.chain.knots[beside])
            and self.chain.is_atom(knot if side > 0 else beside)
        )

    cdef bint _is_doubtful(self, int interval) noexcept nogil:
        return not (
            self.chain.proven_margin(interval) > 0
            or self.chain.looks_clear(interval, VALLEY_RELIABILITY)
        )

    cdef bint _is_residue(self, int knot) noexcept nogil:
        """Whether the knot's value is what is left when large terms cancel."""
        cdef const Knot* knots = self.chain.knots.data()
        cdef double depth = fabs(knots[knot].z), height
        cdef int side, wall, n_witnesses = 0
        if RESIDUE_UNITS * last_bit(depth) < depth:
            return False
        for side in range(-1, 2, 2):
            wall, height = knot, depth
            while height < RESIDUE_DEPTH * depth:
                wall = neighbour(&knots[wall], side)
                if wall < 0 or not is_defined(&knots[wall]):
                    return False
                height = fabs(knots[wall].z)
                if height != 0 and RESIDUE_UNITS * last_bit(height) < depth:
                    return False
                n_witnesses += depth < height < RESIDUE_DEPTH * depth
        # Few values can lie on a coarse grid by chance.
        return n_witnesses >= 3

    cdef double _peak(self, int knot, int side, double distance) noexcept nogil:
        """The greatest |f| within `distance` to one side."""
        cdef const Knot* knots = self.chain.knots.data()
        cdef double x = knots[knot].x, peak = 0
        while knot >= 0 and fabs(knots[knot].x - x) <= distance:
            if is_defined(&knots[knot]):
                peak = max(peak, fabs(knots[knot].z))
            knot = neighbour(&knots[knot], side)
        return peak

    cdef double _probe(self, int knot, int side, double distance) noexcept nogil:
        """A trial at most `distance` to one side; NaN if one is there, or no room."""
        cdef const Knot* knots = self.chain.knots.data()
        cdef double x = knots[knot].x
        if distance < 8 * self.chain.resolution(knot):
            return NAN
        while knot >= 0 and fabs(knots[knot].x - x) < 0.5 * distance:
            knot = neighbour(&knots[knot], side)
        if knot < 0 or fabs(knots[knot].x - x) <= distance:
            return NAN
        return x + side * 0.75 * distance

    cdef double _note_step(self, double offset) noexcept nogil:
        self._step_before_last, self._last_step = self._last_step, fabs(offset)
        return offset
