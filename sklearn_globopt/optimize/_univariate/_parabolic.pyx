"""The default in one variable: local tuning and parabolic steps in one partition."""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, NAN, copysign, fabs, isnan
from libcpp.vector cimport vector

from sklearn_globopt.optimize._univariate._line_search cimport LineSearch, Step
from sklearn_globopt.optimize._univariate._minorants cimport Knot, is_defined
from sklearn_globopt.optimize._univariate._partition cimport (
    LEFT_END,
    RIGHT_END,
    Partition,
)

import os
cdef size_t OPENING_TRIALS = int(os.environ.get("OPEN", 5))
# Off-centre, so that a symmetric or periodic function does not look flat.
cdef double SPLIT_SHARE = 0.447
cdef double GOLDEN_SHARE = 0.382
cdef double MAX_SHARE_OF_SIDE = 0.9
# Two such steps, one to each side, enclose the record within tol.
cdef double MIN_STEP_IN_TOLS = 0.45
# Parabolic steps have settled this much around the record; global steps keep out.
cdef double SETTLED_RADIUS = float(os.environ.get("RAD", 0.01))
# No interval is left longer than this, however unpromising.
cdef double MAX_FINAL_LENGTH = 1 / float(os.environ.get("LEN", 8))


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
    """Refines each new record at once, and explores while it is refined."""

    # The record after the last local step, and the lengths of the last two steps.
    cdef int refined_record
    cdef double last_step, step_before_last
    # Intervals that were closed for lying near `settled_record`.
    cdef vector[int] settled
    cdef int settled_record

    def __init__(self, rules, certificate, double tol):
        super().__init__(Partition(rules), certificate, tol)
        self.refined_record = -1

    cdef int choose(self, Step* step) except -1 nogil:
        step.interval = -1
        if self.partition.knots.size() < OPENING_TRIALS:
            self.split_longest(step, 0.0)
        if step.interval < 0 and self.partition.has_record():
            self.refine_record(step)
        if step.interval < 0:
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

    cdef void refine_record(self, Step* step) noexcept nogil:
        cdef int record = self.partition.record
        if record == LEFT_END or record == RIGHT_END:
            return
        cdef const Knot* knot = &self.partition.knots[record]
        cdef double left = self.partition.length(knot.left)
        cdef double right = self.partition.length(record)
        if max(left, right) <= self.tol:
            return
        if not self.continues_descent():
            self.last_step = self.step_before_last = INFINITY
        cdef double larger_side = right if right >= left else -left
        cdef double offset = self.parabolic_offset(knot, left, right)
        if not fabs(offset) < 0.5 * self.step_before_last:
            offset = GOLDEN_SHARE * larger_side
        cdef double min_step = MIN_STEP_IN_TOLS * self.tol
        if fabs(offset) < min_step or (right if offset > 0 else left) <= self.tol:
            offset = copysign(min_step, larger_side)
        offset = max(-MAX_SHARE_OF_SIDE * left, min(offset, MAX_SHARE_OF_SIDE * right))
        self.step_before_last, self.last_step = self.last_step, fabs(offset)
        self.refined_record = record
        step[0] = Step(record if offset > 0 else knot.left, knot.x + offset)

    cdef bint continues_descent(self) noexcept nogil:
        """Whether the record is where the last local step left it or took it."""
        cdef int record = self.partition.record
        cdef const Knot* knot = &self.partition.knots[record]
        return self.refined_record in (record, knot.left, knot.right)

    cdef double parabolic_offset(
        self, const Knot* record, double left, double right
    ) noexcept nogil:
        """Fit the record's two nearest trials, or else its two neighbours."""
        cdef const Knot* knots = self.partition.knots.data()
        cdef const Knot* a = &knots[record.left]
        cdef const Knot* b = &knots[record.right]
        cdef double offset = NAN
        if a.left >= 0 and record.x - knots[a.left].x < right:
            offset = vertex_offset(record, a, &knots[a.left])
        elif b.right >= 0 and knots[b.right].x - record.x < left:
            offset = vertex_offset(record, b, &knots[b.right])
        if isnan(offset) or not -left < offset < right:
            offset = vertex_offset(record, a, b)
        return offset if -left < offset < right else NAN

    cdef int explore(self, Step* step) except -1 nogil:
        """Take a global step if some interval may hold a value below the record."""
        cdef int interval
        if self.settled_record != self.partition.record:
            self.settled_record = self.partition.record
            for interval in self.settled:
                self.partition.reopen(interval)
            self.settled.clear()
        interval = self.partition.best()
        while interval >= 0 and self.may_beat_record(interval):
            if not self.is_settled(interval):
                step[0] = self.step_into(interval)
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
        return self.partition.dip(interval).characteristic < record - margin

    cdef bint is_settled(self, int interval) noexcept nogil:
        if not self.partition.has_record() or (
            self.certificate is not None and not self.certificate.is_refuted
        ):
            return False
        cdef double record = self.partition.knots[self.partition.record].x
        cdef const Knot* a = &self.partition.knots[interval]
        return (
            record - a.x <= SETTLED_RADIUS
            and self.partition.knots[a.right].x - record <= SETTLED_RADIUS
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
