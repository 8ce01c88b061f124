"""The default in one variable: local tuning and parabolic steps in one partition."""

cimport cython
from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport INFINITY, NAN, copysign, fabs, isnan
from libcpp.vector cimport vector

from sklearn_globopt.optimize._univariate._line_search cimport LineSearch, Step
from sklearn_globopt.optimize._univariate._minorants cimport Knot, is_defined
from sklearn_globopt.optimize._univariate._partition cimport (
    LEFT_END,
    RIGHT_END,
    Partition,
)

cdef size_t OPENING_TRIALS = 5
# Off-centre, so that a symmetric or periodic function does not look flat.
cdef double SPLIT_SHARE = 0.447
cdef double GOLDEN_SHARE = 0.382
cdef double MAX_SHARE_OF_SIDE = 0.9
# Two such steps, one to each side, enclose the record within tol.
cdef double MIN_STEP_IN_TOLS = 0.45
# Global steps keep out of a minimum's valley, up to this share of the longest interval.
cdef double SETTLED_SHARE = 0.25
# A rise under this share of the range of values does not separate two valleys.
cdef double NOISE_SHARE = 0.01
# No interval is left longer than this, however unpromising.
cdef double MAX_FINAL_LENGTH = 1.0 / 24


cdef inline bint is_inner(int knot) noexcept nogil:
    return knot != LEFT_END and knot != RIGHT_END


cdef inline double vertex_offset(
    const Knot* origin, const Knot* a, const Knot* b
) noexcept nogil:
    """From `origin` to the vertex of the parabola; NaN unless it is convex."""
    if not (is_defined(a) and is_defined(b)):
        return NAN
    cdef double to_a = a.x - origin.x, to_b = b.x - origin.x
    cdef double slope_a = (a.z - origin.z) / to_a, slope_b = (b.z - origin.z) / to_b
    cdef double curvature = (slope_b - slope_a) / (to_b - to_a)
    return 0.5 * (to_a - slope_a / curvature) if curvature > 0 else NAN


@cython.final
cdef class ParabolicScheme(LineSearch):
    """Refines each new record at once, and then explores for a lower one."""

    # The knot that is being refined, or -1; and the lengths of its last two steps.
    cdef int focus
    cdef double last_step, step_before_last
    # The record when it was last put in focus, and the intervals closed since then.
    cdef int known_record
    cdef vector[int] settled

    def __init__(self, rules, certificate, double tol):
        super().__init__(Partition(rules), certificate, tol)
        self.focus = self.known_record = -1

    cdef int restart(self) except -1 nogil:
        self.focus = self.known_record = -1
        self.settled.clear()
        return LineSearch.restart(self)

    cdef int choose(self, Step* step) except -1 nogil:
        step.interval = -1
        if self.partition.knots.size() < OPENING_TRIALS:
            self.split_longest(step, 0.0)
            return 0
        self.move_focus()
        if self.focus >= 0:
            self.refine(step)
        else:
            self.explore(step)
        if step.interval < 0:
            self.split_longest(step, MAX_FINAL_LENGTH)
        if step.interval < 0 and self.partition.has_record():
            self.probe_bound(step)
        return 0

    cdef void split_longest(self, Step* step, double max_length) noexcept nogil:
        cdef int interval = self.partition.longest()
        cdef const Knot* a = &self.partition.knots[interval]
        cdef const Knot* b = &self.partition.knots[a.right]
        cdef double h = b.x - a.x
        if h > max_length:
            step.interval = interval
            step.x = a.x + SPLIT_SHARE * h if a.z <= b.z else b.x - SPLIT_SHARE * h

    cdef void move_focus(self) noexcept nogil:
        """Follow the descent, or turn to a new record; let go of a refined minimum."""
        cdef int interval, record = self.partition.record
        if self.focus >= 0:
            self.focus = self.lowest_around(self.focus)
        if record != self.known_record and self.partition.has_record():
            self.known_record = record
            for interval in self.settled:
                self.partition.reopen(interval)
            self.settled.clear()
            if self.focus != record:
                self.focus_on(record)
        if self.focus >= 0 and not self.needs_refining(self.focus):
            self.focus = -1

    cdef void focus_on(self, int knot) noexcept nogil:
        self.focus, self.last_step, self.step_before_last = knot, INFINITY, INFINITY

    cdef int lowest_around(self, int knot) noexcept nogil:
        cdef const Knot* knots = self.partition.knots.data()
        cdef int lowest = knot, left = knots[knot].left, right = knots[knot].right
        if left >= 0 and knots[left].z < knots[lowest].z:
            lowest = left
        if right >= 0 and knots[right].z < knots[lowest].z:
            lowest = right
        return lowest

    cdef bint needs_refining(self, int knot) noexcept nogil:
        return is_inner(knot) and self.wider_side(knot) > self.tol

    cdef double wider_side(self, int knot) noexcept nogil:
        return max(
            self.partition.length(self.partition.knots[knot].left),
            self.partition.length(knot),
        )

    cdef void refine(self, Step* step) noexcept nogil:
        """Take a parabolic step, with safeguards in the manner of Brent."""
        cdef const Knot* knot = &self.partition.knots[self.focus]
        cdef double left = self.partition.length(knot.left)
        cdef double right = self.partition.length(self.focus)
        cdef double larger_side = right if right >= left else -left
        cdef double offset = self.parabolic_offset(knot, left, right)
        cdef double min_step = MIN_STEP_IN_TOLS * self.tol
        # A run of least steps that all gain would creep along for ever.
        if (
            not fabs(offset) < 0.5 * self.step_before_last
            or max(self.last_step, self.step_before_last) <= min_step
        ):
            offset = GOLDEN_SHARE * larger_side
        if fabs(offset) < min_step or (right if offset > 0 else left) <= self.tol:
            offset = copysign(min_step, larger_side)
        offset = max(-MAX_SHARE_OF_SIDE * left, min(offset, MAX_SHARE_OF_SIDE * right))
        self.step_before_last, self.last_step = self.last_step, fabs(offset)
        step[0] = Step(self.focus if offset > 0 else knot.left, knot.x + offset)

    cdef double parabolic_offset(
        self, const Knot* knot, double left, double right
    ) noexcept nogil:
        """Fit the knot's two nearest trials, or else its two neighbours."""
        cdef const Knot* knots = self.partition.knots.data()
        cdef const Knot* a = &knots[knot.left]
        cdef const Knot* b = &knots[knot.right]
        cdef double offset = NAN
        if a.left >= 0 and knot.x - knots[a.left].x < right:
            offset = vertex_offset(knot, a, &knots[a.left])
        elif b.right >= 0 and knots[b.right].x - knot.x < left:
            offset = vertex_offset(knot, b, &knots[b.right])
        if isnan(offset) or not -left < offset < right:
            offset = vertex_offset(knot, a, b)
        return offset if -left < offset < right else NAN

    cdef int explore(self, Step* step) except -1 nogil:
        """Take a global step if some interval may hold a value below the record."""
        cdef int bottom, interval = self.partition.best()
        while interval >= 0 and self.may_beat_record(interval):
            bottom = self.nearby_minimum(interval)
            if bottom < 0:
                step[0] = self.step_into(interval)
                break
            if self.needs_refining(bottom):
                # Global steps would close in on this rival of the record far slower.
                self.focus_on(bottom)
                self.refine(step)
                break
            self.partition.close(interval)
            self.settled.push_back(interval)
            interval = self.partition.best()
        return 0

    cdef bint may_beat_record(self, int interval) noexcept nogil:
        if not self.partition.has_record():
            return True
        cdef double record = self.partition.knots[self.partition.record].z
        # The margin keeps rounding noise on a plateau from looking like a slope.
        cdef double margin = 16 * DBL_EPSILON * fabs(record)
        margin += self.partition.rules.r * DBL_MIN
        return self.partition.dip(interval).characteristic < record - margin

    cdef int nearby_minimum(self, int interval) noexcept nogil:
        """A close local minimum in whose valley the interval lies; or -1."""
        if not self.partition.has_record() or (
            self.certificate is not None and not self.certificate.is_refuted
        ):
            return -1
        cdef const Knot* knots = self.partition.knots.data()
        cdef double longest = self.partition.length(self.partition.longest())
        cdef double radius = SETTLED_SHARE * longest
        cdef double low = knots[knots[interval].right].x - radius
        cdef double high = knots[interval].x + radius
        cdef int record = self.partition.record
        if low <= knots[record].x <= high and self.shares_valley(interval, record):
            return record
        cdef int lower, knot = interval
        if knots[knots[interval].right].z < knots[interval].z:
            knot = knots[interval].right
        while low <= knots[knot].x <= high and is_defined(&knots[knot]):
            lower = self.lowest_around(knot)
            if lower == knot:
                if not self.is_bracketed(knot, radius):
                    break
                return knot if self.shares_valley(interval, knot) else -1
            knot = lower
        return -1

    cdef bint shares_valley(self, int interval, int bottom) noexcept nogil:
        """Whether the knots between them lie under the chord, as if f were convex."""
        cdef const Knot* knots = self.partition.knots.data()
        cdef bint rightwards = knots[interval].x < knots[bottom].x
        cdef int knot = interval if rightwards else knots[interval].right
        cdef double x = knots[bottom].x, z = knots[bottom].z
        cdef double noise = NOISE_SHARE * (self.partition.highest - z)
        cdef double chord = (knots[knot].z - z) / (knots[knot].x - x)
        while knot != bottom:
            if knots[knot].z > z + chord * (knots[knot].x - x) + noise:
                return False
            knot = knots[knot].right if rightwards else knots[knot].left
        return True

    cdef bint is_bracketed(self, int knot, double radius) noexcept nogil:
        if not is_inner(knot) or self.wider_side(knot) > radius:
            return False
        cdef const Knot* knots = self.partition.knots.data()
        return not self.needs_refining(knot) or (
            knots[knot].z < min(knots[knots[knot].left].z, knots[knots[knot].right].z)
        )

    cdef void probe_bound(self, Step* step) noexcept nogil:
        """Try just inside a bound that holds the record."""
        cdef int last = self.partition.knots[RIGHT_END].left
        cdef double offset = MAX_SHARE_OF_SIDE * self.tol
        if self.partition.record == LEFT_END:
            if self.partition.length(LEFT_END) > self.tol:
                step[0] = Step(LEFT_END, offset)
        elif self.partition.record == RIGHT_END:
            if self.partition.length(last) > self.tol:
                step[0] = Step(last, 1 - offset)
