"""Chooses the length of each step of the adaptive Taylor method.

The last terms of the series propose a length. They know nothing of what the equation
does away from the start, so the polynomial is then put into the equation at points
along the step, and the step is cut where it stops fitting.
"""

from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport (
    INFINITY, ceil, fabs, fmax, fmin, ilogb, isfinite, isinf, isnan, ldexp, pow, sqrt
)
from libcpp.vector cimport vector

from ._recurrence cimport Recurrence

import numpy as np

from . import _messages

# Shorter series say too little about their convergence.
cdef Py_ssize_t LEAST_ORDER = 8
cdef double SAFETY = 0.95, GROWTH = 4
# The equation is checked at least this many times along the whole interval. A record
# needs fewer checks, as its kinks and scales are known already.
cdef double CHECKS_PER_SPAN = 1000, CHECKS_PER_SPAN_OF_RECORD = 100
# An irrational offset keeps the checks off the zeros of a periodic term.
cdef double CHECK_OFFSET = 0.6180339887498949
# A step ends this share of its length past a kink, to start the next on the far side.
cdef double KINK_OVERSHOOT = 1e-9
# The share of the tolerance that passing a jump may cost.
cdef double JUMP_ERROR = 0.01
cdef double RESCALING = 2.0 ** -20
cdef double MAX_STRICTNESS = 1e4
# Bounds the checks in one step, which grow with the factors of a product.
cdef double MAX_FACTORS = 1e6
# A singular point takes a few steps without a series. The errors of many add up to far
# more than the tolerance.
cdef Py_ssize_t MAX_WITHOUT_SERIES = 36
# The first step, as a share of the shortest time scale at the start.
cdef double FIRST_SHARE = 0.1
# Within a step, a component may go out and back by this share of its range so far. It
# is followed at this many points.
cdef double EXCURSION = 0.1
cdef Py_ssize_t EXCURSION_POINTS = 8


cdef struct Misfit:
    # The defect times the length so far, in tolerances, of the worst component.
    double size
    # How far that component has moved, in tolerances.
    double motion


cdef struct Course:
    # The extremes of a component in the run, and in this step.
    double least, greatest, low, high
    # Its greatest moves up and down in this step.
    double rise, fall


cdef inline double least_step(double t) noexcept:
    return fmax(8 * DBL_EPSILON * fabs(t), DBL_MIN)


cdef class StepControl:
    """Takes steps of the given `degree` with the series from `expansion`.

    After a step, the solution on it is the polynomial with the rows of `coefficients`
    in ``(time - start) / scale``, and it ends at `t` and `y`.
    """

    cdef readonly double t, scale
    cdef readonly object y, coefficients
    # Whether the step was cut so short that it only crossed a jump.
    cdef readonly bint was_idle

    cdef object expansion
    cdef Recurrence recurrence
    cdef const double[::1] rtol, atol
    cdef const double[:, ::1] rows
    cdef double t0, t_bound, direction, first_step, max_step, accuracy
    # The length of a recent step that nothing cut; 0 at first.
    cdef double stride
    # `order` terms are computed, `degree` are wanted, and `used` serve in this step.
    cdef Py_ssize_t n, order, degree, used, idle_in_a_row, without_series
    # The polynomial at the latest check, its derivative, and its variation so far.
    cdef vector[double] value, rate, spread, slope
    # The polynomial fits at the time `good`, and has this misfit at `bad`.
    cdef double good, bad
    cdef Misfit misfit
    # The checks divide the tolerance by this, which is more than 1 after idle steps.
    cdef double strictness
    cdef vector[Course] courses

    def __init__(
        self, expansion, t0, t_bound, degree, rtol, atol, first_step, max_step
    ):
        self.expansion = expansion
        self.t0, self.t_bound = t0, t_bound
        self.direction = 1 if t_bound > t0 else -1
        self.degree, self.order = degree, max(degree, LEAST_ORDER)
        self.rtol, self.atol = rtol, atol
        self.accuracy = np.min(rtol, initial=1e-3)
        self.first_step, self.max_step = first_step, max_step
        self.n, self.strictness = len(rtol), 1
        self.value.resize(self.n)
        self.rate.resize(self.n)
        self.spread.resize(self.n)
        self.slope.resize(self.n)
        self.courses.assign(self.n, Course(INFINITY, -INFINITY, 0, 0, 0, 0))

    def advance(self, double t, y):
        """Take a step from (t, y), or return the reason why there is none."""
        cdef double least = least_step(t), length = INFINITY, proposal, kink
        cdef Py_ssize_t known = self._expand(t, y)
        if known == 0:
            return _messages.UNDEFINED
        if self.max_step < least:
            return _messages.STEP_TOO_SMALL
        self.without_series = self.without_series + 1 if known < self.degree else 0
        if self.without_series > MAX_WITHOUT_SERIES:
            return _messages.no_series(self.expansion.reason)
        # At a point without a series, such as sqrt at 0, the checks alone set the
        # length. A line also leaves a point at which the series keeps turning back.
        cdef bint is_regular = known == self.order and not self._is_escaping()
        self.used = 1 if self._is_escaping() else min(known, self.degree)
        if is_regular:
            length = self._length_from_tail(0)
            if length < least and self._length_from_tail(least) < least:
                return _messages.SINGULAR
        length = self._limit(t, length)
        if not isfinite(t + self.direction * length):
            return _messages.ENDLESS
        proposal = length
        if is_regular and self.recurrence is not None:
            length = proposal = fabs(self.scale) * self.recurrence.resolved_until(
                length / fabs(self.scale),
                fmax(least, least_step(t - self.t0)) / fabs(self.scale),
                self.accuracy,
            )
            kink = self.recurrence.first_kink(length / fabs(self.scale))
            kink = kink * fabs(self.scale) + fmax(KINK_OVERSHOOT * length, least)
            length = fmin(length, kink)
        cdef double planned = self._end_of(t, length), end = self._fit(t, planned)
        if end == t:
            return _messages.SINGULAR
        cdef bint is_short = fabs(end - t) < proposal / 100
        self._note_idleness(
            known < self.degree
            or fabs(end - t) < fmax(1000 * KINK_OVERSHOOT * proposal, 10 * least)
            or (end != planned and self.misfit.motion < 10)
            or (end != planned and self.misfit.size < 10 and is_short)
        )
        end = self._before_return(t, end)
        self.stride = fmax(fabs(end - t), fmin(proposal, self.stride or proposal))
        self._evaluate((end - t) / self.scale)
        self.t, self.y = end, self._copy_value()
        self.coefficients = self.coefficients[:self.used + 1]
        return None

    cdef inline bint _is_escaping(self) noexcept:
        return self.idle_in_a_row % 4 == 3

    cdef void _note_idleness(self, bint is_idle) noexcept:
        """Steps that chatter shrink with the tolerance, and so stay idle if it does.

        Those between the jumps of a fast, weak forcing do not.
        """
        self.was_idle = is_idle
        self.idle_in_a_row = self.idle_in_a_row + 1 if is_idle else 0
        self.strictness *= 2 if is_idle else 0.9
        self.strictness = fmin(fmax(self.strictness, 1), MAX_STRICTNESS)

    cdef Py_ssize_t _expand(self, double t, y) except -1:
        """Expand in a unit of time that avoids overflow; return the finite degree."""
        cdef double unit = self.stride or fmin(
            fabs(self.t_bound - t), fmin(self.first_step, self.max_step)
        )
        cdef Py_ssize_t known, before = -1
        # A power of two scales without rounding.
        self.scale = self.direction * (ldexp(1, ilogb(unit)) if isfinite(unit) else 1)
        while True:
            self.coefficients = self.expansion.expand(t, y, self.scale, self.order)
            self.rows = self.coefficients
            self.recurrence = self.expansion.recurrence
            known = self._finite_degree()
            if known == self.order or fabs(self.scale) < least_step(t):
                return known
            if known == 0:
                if not np.isfinite(self.expansion.fun.slope(t, y)).all():
                    return 0
            elif known <= before and not self._is_overflowing(known):
                return known
            before = known
            self.scale *= RESCALING

    cdef Py_ssize_t _finite_degree(self) noexcept:
        cdef Py_ssize_t i, k
        for k in range(1, self.order + 1):
            for i in range(self.n):
                if not isfinite(self.rows[k, i]):
                    return k - 1
        return self.order

    cdef bint _is_overflowing(self, Py_ssize_t k) noexcept:
        cdef Py_ssize_t i
        for i in range(self.n):
            if fabs(self.rows[k, i]) * RESCALING > 1 + fabs(self.rows[0, i]):
                return True
        return False

    cdef double _length_from_tail(self, double ahead) noexcept:
        """Keep two terms within the tolerance that holds between now and `ahead`."""
        cdef Py_ssize_t i, k, last = min(self.degree + 2, self.order)
        cdef double room, x = INFINITY
        self._evaluate(ahead / fabs(self.scale))
        for k in range(last - 1, last + 1):
            room = INFINITY
            for i in range(self.n):
                if self.rows[k, i] != 0:
                    room = fmin(room, self._tolerance(i) / fabs(self.rows[k, i]))
            x = fmin(x, pow(room / k, 1.0 / k))
        return SAFETY * x * fabs(self.scale)

    cdef inline double _tolerance(self, Py_ssize_t i) noexcept:
        cdef double size = fmax(fabs(self.rows[0, i]), fabs(self.value[i]))
        return fmax(self.atol[i] + self.rtol[i] * size, DBL_MIN)

    cdef double _limit(self, double t, double length) noexcept:
        cdef double remaining = fabs(self.t_bound - t)
        if self.stride:
            length = fmin(length, GROWTH * self.stride)
        elif isfinite(self.first_step):
            length = fmin(length, self.first_step)
        else:
            length = fmin(length, self._first_length(t, length))
        return fmin(fmax(length, least_step(t)), fmin(self.max_step, remaining))

    cdef double _first_length(self, double t, double length) noexcept:
        """Start short, as SciPy's solvers do: events are sought between steps only.

        The time scales are those in which y and its slope change by their own size.
        """
        cdef double remaining = fabs(self.t_bound - t), tolerance, x = INFINITY
        cdef double size = 0, slope = 0, bend = 0
        cdef Py_ssize_t i
        for i in range(self.n):
            tolerance = self.atol[i] + self.rtol[i] * fabs(self.rows[0, i])
            if tolerance > 0:
                size = fmax(size, fabs(self.rows[0, i]) / tolerance)
                slope = fmax(slope, fabs(self.rows[1, i]) / tolerance)
                bend = fmax(bend, 2 * fabs(self.rows[2, i]) / tolerance)
        if slope > 0 and size > 1:
            x = size / slope
        if slope > 0 and bend > 0:
            x = fmin(x, slope / bend)
        if isinf(x):
            length = fmin(
                FIRST_SHARE * length,
                remaining / CHECKS_PER_SPAN if isfinite(remaining) else 1e-6,
            )
        else:
            length = FIRST_SHARE * fmin(x * fabs(self.scale), length)
        # Shorter steps would count as idle.
        return fmax(length, 100 * least_step(t))

    cdef double _before_return(self, double t, double end) noexcept:
        """Cut a step in which a component goes far and comes back, hiding two events.

        Ending at every turning point would cost a large system a step for each.
        """
        cdef double x = (end - t) / self.scale, value, allowed
        cdef Py_ssize_t i, point
        cdef Course* c
        if fabs(end - t) < EXCURSION_POINTS * least_step(t):
            return end
        for i in range(self.n):
            c = &self.courses[i]
            c.low = c.high = self.rows[0, i]
            c.rise = c.fall = 0
        for point in range(1, EXCURSION_POINTS + 1):
            self._evaluate(x * point / EXCURSION_POINTS)
            for i in range(self.n):
                c, value = &self.courses[i], self.value[i]
                c.low, c.high = min(c.low, value), max(c.high, value)
                c.least, c.greatest = min(c.least, c.low), max(c.greatest, c.high)
                c.rise, c.fall = max(c.rise, value - c.low), max(c.fall, c.high - value)
                allowed = EXCURSION * (c.greatest - c.least)
                if min(c.rise, c.fall) > allowed + self._tolerance(i):
                    return t + (end - t) * (point - 1) / EXCURSION_POINTS
        return end

    cdef double _end_of(self, double t, double length) noexcept:
        if length >= fabs(self.t_bound - t):
            return self.t_bound
        return t + self.direction * length

    cdef double _fit(self, double t, double end) except? -1:
        """Return how far towards `end` the polynomial fits the equation."""
        cdef double checked = end
        while not self._passes_checks(t, checked):
            end = self._bisect(t)
            # Checks that were spread over a much longer step may have missed a jump.
            if fabs(self.good - t) > fabs(checked - t) / 2 or self.good == t:
                break
            checked = self.good
        return end

    cdef bint _passes_checks(self, double t, double end) except -1:
        """If not, set `good`, `bad` and `misfit`."""
        cdef double share = (end - t) / (self.t_bound - self.t0), factors
        cdef Py_ssize_t check, count
        if self.recurrence is None:
            count = <Py_ssize_t>fmax(self.order, ceil(share * CHECKS_PER_SPAN))
        else:
            count = <Py_ssize_t>fmax(1, ceil(share * CHECKS_PER_SPAN_OF_RECORD))
            # A pulse of m factors is sqrt(m) times narrower than they are, and a step
            # spans more of their width at a higher order.
            factors = self.recurrence.unresolved_factors((end - t) / self.scale)
            factors = fmin(factors, MAX_FACTORS)
            count = max(count, <Py_ssize_t>(self.order * sqrt(factors) / 2))
        cdef double good = t, time
        cdef Misfit misfit
        for check in range(count + 1):
            time = end
            if check < count:
                time = t + (end - t) * ((check + CHECK_OFFSET) / count)
            if time != good:
                misfit = self._misfit(t, time)
                if misfit.size > 1:
                    self.good, self.bad, self.misfit = good, time, misfit
                    return False
                good = time
        return True

    cdef double _bisect(self, double t) except? -1:
        """Close in on where the fit ends, and go just past it if the equation does."""
        cdef double middle, share
        cdef Misfit misfit
        while True:
            middle = self.good + (self.bad - self.good) / 2
            share = (self.bad - self.good) / (self.bad - t)
            if middle == self.good or middle == self.bad:
                share = 0
            if isinf(self.misfit.size):
                if share < JUMP_ERROR:
                    return self.good
            elif share * self.misfit.size < JUMP_ERROR:
                return self.bad
            misfit = self._misfit(t, middle)
            if misfit.size > 1:
                self.bad, self.misfit = middle, misfit
            else:
                self.good = middle

    cdef Misfit _misfit(self, double t, double time) except *:
        cdef double length = time - t, x = length / self.scale
        cdef double strictness = 1 if self._is_escaping() else self.strictness
        cdef double allowed, size
        cdef Misfit worst = Misfit(0, 0), undefined = Misfit(INFINITY, INFINITY)
        cdef const double[::1] slope
        cdef Py_ssize_t i
        self._evaluate(x)
        for i in range(self.n):
            if not isfinite(self.value[i]):
                return undefined
        # A record may overflow where its function does not.
        if self.recurrence is None or not self.recurrence.evaluate(
            time, self.value.data(), self.slope.data()
        ):
            slope = self.expansion.fun.probe(time, self._copy_value())
            for i in range(self.n):
                self.slope[i] = slope[i]
        for i in range(self.n):
            allowed = self._tolerance(i) / strictness
            # No step makes up for the rounding of y and of t in the equation.
            allowed += 32 * DBL_EPSILON * (fabs(self.rows[0, i]) + self.spread[i])
            allowed += 4 * DBL_EPSILON * fabs(t / length) * self.spread[i]
            size = fabs(x * self.rate[i] - length * self.slope[i]) / allowed
            if isnan(size):
                return undefined
            if size > worst.size:
                worst = Misfit(size, self.spread[i] / allowed)
        return worst

    cdef void _evaluate(self, double x) noexcept:
        cdef Py_ssize_t i, k
        for i in range(self.n):
            self.value[i], self.rate[i], self.spread[i] = self.rows[self.used, i], 0, 0
        for k in range(self.used - 1, -1, -1):
            for i in range(self.n):
                self.spread[i] = (self.spread[i] + fabs(self.rows[k + 1, i])) * x
                self.rate[i] = self.rate[i] * x + self.value[i]
                self.value[i] = self.value[i] * x + self.rows[k, i]

    cdef object _copy_value(self):
        y = np.empty(self.n)
        cdef double[::1] target = y
        cdef Py_ssize_t i
        for i in range(self.n):
            target[i] = self.value[i]
        return y
