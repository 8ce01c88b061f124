"""Steps 1 to 3 of the General Scheme: ordering, estimates and characteristics."""

cimport cython
from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, fabs, isfinite, isnan

from sklearn_globopt.optimize._univariate._minorants cimport (
    first_slope,
    geometric,
    information,
    is_defined,
    second_slope,
    smooth,
)
from sklearn_globopt.optimize._univariate._thresholds cimport (
    MAX_SLOPE,
    TIE_SHARE_OF_VALUE,
    VOID_LENGTH,
    VOID_LENGTH_WITHOUT_RECORD,
)

# Caps the tolerance of ties where a large constant is added to the objective.
cdef double TIE_SHARE_OF_RANGE = 1e-9
# See Rules.trusted_length.
cdef double MAX_DISTANT_RATIO = 4


@cython.final
cdef class Partition:
    def __init__(self, rules):
        self.rules = rules._asdict()
        self._constant_holds = self.rules.constant > 0
        self.highest = -INFINITY
        self._characteristics = KeySequence()
        self._negated_lengths = KeySequence()

    cdef int clear(self) except -1 nogil:
        self.knots.clear()
        self.record, self.highest, self.steepest = LEFT_END, -INFINITY, 0
        self._characteristics.clear()
        return self._negated_lengths.clear()

    cdef int start(self, Knot left, Knot right) except -1 nogil:
        left.left, left.right = -1, RIGHT_END
        right.left, right.right, right.slope = LEFT_END, -1, 0.0
        self.knots.push_back(left)
        self.knots.push_back(right)
        self._note_value(LEFT_END)
        self._note_value(RIGHT_END)
        self._measure(LEFT_END)
        self._negated_lengths.set_key(LEFT_END, -1.0)
        return self._rescan()

    cdef int insert(self, int interval, Knot knot) except -1 nogil:
        if self.knots.size() == <size_t>INT_MAX:
            raise MemoryError("A univariate search holds at most 2**31 - 1 trials.")
        cdef int new = self.knots.size()
        cdef bint had_record = self.has_record()
        knot.left, knot.right = interval, self.knots[interval].right
        self.knots.push_back(knot)
        self.knots[interval].right = self.knots[knot.right].left = new
        self._note_value(new)
        self._measure(interval)
        self._measure(new)
        self._characteristics.split(
            interval,
            self.dip(interval).characteristic,
            new,
            self.dip(new).characteristic,
        )
        if self._tunes_locally():
            self._negated_lengths.split(
                interval, -self.length(interval), new, -self.length(new)
            )
        if self._globals_changed() or (is_defined(&knot) and not had_record):
            self._rescan()
        elif self._tunes_locally():
            if interval != LEFT_END:
                self.reopen(self.knots[interval].left)
            if knot.right != RIGHT_END:
                self.reopen(knot.right)
        return new

    cdef int drop_constant(self) except -1 nogil:
        if self._constant_holds:
            self._constant_holds = False
            self._rescan()
        return 0

    cdef bint has_record(self) noexcept nogil:
        return self.highest > -INFINITY

    cdef int best(self) noexcept nogil:
        cdef double least = self._characteristics.least()
        if least == INFINITY:
            return -1
        return self._characteristics.first_at_most(self.tied_with(least))

    cdef double tied_with(self, double characteristic) noexcept nogil:
        if not (isfinite(characteristic) and self.highest > characteristic):
            return characteristic
        return characteristic + min(
            TIE_SHARE_OF_VALUE * fabs(characteristic),
            TIE_SHARE_OF_RANGE * (self.highest - characteristic),
        )

    cdef int longest(self) noexcept nogil:
        return self._negated_lengths.first_at_most(self._negated_lengths.least())

    cdef double length(self, int interval) noexcept nogil:
        return self.knots[self.knots[interval].right].x - self.knots[interval].x

    cdef Dip dip(self, int interval) noexcept nogil:
        cdef const Knot* a = &self.knots[interval]
        cdef const Knot* b = &self.knots[a.right]
        cdef double h = b.x - a.x, slope = self._estimate(interval)
        cdef Dip dip = Dip(INFINITY, 0.5 * h)
        if h <= self.rules.resolution:
            return dip
        if is_defined(a) and is_defined(b):
            if self.rules.characteristic == GEOMETRIC:
                dip = geometric(a, b, slope)
            elif self.rules.characteristic == INFORMATION:
                dip = information(a, b, slope)
            else:
                dip = smooth(a, b, slope)
        elif is_defined(a) or is_defined(b):
            # Bisect towards the edge of the domain while the defined end is promising.
            if self.rules.characteristic == SMOOTH:
                slope = 2 * fabs(a.dz if is_defined(a) else b.dz) + slope * h
            dip.characteristic = min(a.z, b.z) - 0.5 * slope * h
        else:
            dip.characteristic = self._void_characteristic(h)
        if isnan(dip.characteristic):
            dip.characteristic = min(a.z, b.z)
        # Additive tuning with r < 2, or an exact constant, can miss the interval.
        if not a.x < a.x + dip.offset < b.x:
            dip.offset = 0.5 * h
        return dip

    cdef void close(self, int interval) noexcept nogil:
        self._characteristics.set_key(interval, INFINITY)

    cdef void reopen(self, int interval) noexcept nogil:
        self._characteristics.set_key(interval, self.dip(interval).characteristic)

    cdef bint _tunes_locally(self) noexcept nogil:
        return self.rules.estimate != GLOBAL

    cdef double _estimate(self, int interval) noexcept nogil:
        """l_i of Step 2."""
        cdef double floor = max(self.rules.xi, DBL_MIN)
        if self._constant_holds:
            return self.rules.constant
        if self.rules.estimate == GLOBAL:
            return self.rules.r * max(self._used_steepest, floor)
        cdef const Knot* knot = &self.knots[interval]
        cdef double local = max(knot.slope, self.knots[knot.right].slope)  # (1.5)
        if knot.left >= 0:
            local = max(local, self.knots[knot.left].slope)
        cdef double h = self.length(interval)
        cdef double distant = self._used_steepest * (h / self._used_longest)  # (1.8)
        if h < self.rules.trusted_length:
            distant = min(distant, MAX_DISTANT_RATIO * local)
        if self.rules.estimate == MAXIMUM:
            return self.rules.r * max(local, distant, floor)  # (1.4)
        if self.rules.estimate == MAXIMUM_ADDITIVE:
            floor = max(floor, knot.slope)  # (1.12)
        return self.rules.r * max(0.5 * (local + distant), floor)  # (1.10)

    cdef double _void_characteristic(self, double length) noexcept nogil:
        if self.has_record():
            return -INFINITY if length > VOID_LENGTH else INFINITY
        return -length if length > VOID_LENGTH_WITHOUT_RECORD else INFINITY

    cdef void _measure(self, int interval) noexcept nogil:
        cdef Knot* a = &self.knots[interval]
        cdef const Knot* b = &self.knots[a.right]
        cdef double h = b.x - a.x
        if not (is_defined(a) and is_defined(b)):
            a.slope = 0
        elif self.rules.characteristic == SMOOTH:
            # G_i divides by h**2, so rounding in z would swamp it on short intervals.
            a.slope = second_slope(a, b, DBL_EPSILON * max(fabs(a.z), fabs(b.z)))
        else:
            a.slope = first_slope(a, b, 0)
        if not a.slope < MAX_SLOPE:
            a.slope = MAX_SLOPE
        # A split never lowers the larger slope, so (1.7) is a running maximum.
        if h < self.rules.min_global_length:
            self.steepest = max(
                self.steepest, a.slope * (h / self.rules.min_global_length)
            )
        else:
            self.steepest = max(self.steepest, a.slope)

    cdef void _note_value(self, int knot) noexcept nogil:
        cdef const Knot* new = &self.knots[knot]
        cdef const Knot* record = &self.knots[self.record]
        if new.z < record.z or (
            self.rules.leftmost_record and new.z == record.z and new.x < record.x
        ):
            self.record = knot
        if is_defined(new):
            self.highest = max(self.highest, new.z)

    cdef bint _globals_changed(self) noexcept nogil:
        if self._constant_holds or self.steepest <= self.rules.xi:
            return False
        cdef double slack = 1 + self.rules.rescan_slack
        return self.steepest > slack * self._used_steepest or (
            self._tunes_locally()
            and -slack * self._negated_lengths.least() < self._used_longest
        )

    cdef int _rescan(self) except -1 nogil:
        cdef int interval
        self._used_steepest = self.steepest
        self._used_longest = -self._negated_lengths.least()
        self._keys.resize(self.knots.size())
        for interval in range(<int>self.knots.size()):
            if interval != RIGHT_END:
                self._keys[interval] = self.dip(interval).characteristic
        self._characteristics.set_all(self._keys.data())
        return 0
