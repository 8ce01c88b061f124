"""Algorithm 1 of the univariate paper: rounds of levels, and descents between them."""

cimport cython
from libc.math cimport INFINITY

from sklearn_globopt._core._search cimport NOTHING, VALUE, Score, Search, Trial
from sklearn_globopt.optimize._bolzano._levels cimport Levels
from sklearn_globopt.optimize._bolzano._probes cimport Probes
from sklearn_globopt.optimize._bolzano._slope cimport SlopeBound
from sklearn_globopt.optimize._local._local_search cimport LocalSearch

from sklearn_globopt._core._result import Conclusion

cdef enum Stage:
    PROBING
    DESCENDING
    BISECTING
    BETWEEN
    ENDED

# A narrower gap would leave no room for a step that rounding cannot swallow.
cdef double LEAST_GAP_IN_NOISES = 16
# The last level lies a little inside the gap, so that its proof closes it.
cdef double LAST_DEPTH = 0.99
cdef double DESCENT_RADIUS = 0.02


@cython.final
cdef class Bisection(Search):
    """Each trial depends on the last. An iteration is the probing, or a round.

    With None for `descent`, only the rounds lower the record.
    """

    cdef SlopeBound slope
    cdef Probes probes
    cdef Levels levels
    cdef LocalSearch descent
    cdef Stage stage
    cdef bint is_pending
    cdef double tol
    cdef double gap  # tol, raised to what rounding allows
    cdef double f_lower  # -inf if not given, or contradicted
    cdef bint is_f_lower_refuted
    cdef double descended_to
    # Whether the search ended with the gap open, as the curve has no finer form.
    cdef bint is_stalled

    def __init__(
        self,
        Probes probes not None,
        Levels levels not None,
        LocalSearch descent,
        double tol,
        double f_lower,
    ):
        self.probes, self.levels, self.descent = probes, levels, descent
        self.slope = levels.slope
        self.n_variables = self.slope.sides.size()
        self.tol = self.gap = tol
        self.f_lower, self.descended_to, self.stage = f_lower, INFINITY, PROBING
        levels.restart(f_lower)

    def conclude(self):
        contradiction = self.slope.contradiction()
        if self.is_f_lower_refuted:
            contradiction = (
                "A trial lies below `f_lower`, which was set aside. "
                + (contradiction or "Nothing is proven; the point is the best found.")
            )
        bound = self.levels.bound if self.slope.holds else self.f_lower
        if contradiction or self.slope.saw_undefined:
            bound = -INFINITY
        return Conclusion(
            self.rule(),
            min(bound, self.slope.record),
            contradiction=contradiction,
            is_stalled=self.is_stalled,
        )

    cdef str rule(self):
        gap = max(self.slope.record - self.levels.bound, 0)
        if self.is_stalled:
            return (
                f"The gap stays at {gap:.3g}, above tol: that is the limit of the "
                f"curve in {self.n_variables} variables."
            )
        width = "tol" if gap <= self.tol else f"{gap:.3g}, the limit of rounding,"
        if self.levels.bound == self.f_lower:
            return f"The value is within {width} of `f_lower`."
        if self.slope.holds:
            return f"The value is within {width} of the minimum, if `lipschitz` holds."
        return (
            f"The value is within {width} of the minimum by an estimated Lipschitz "
            "constant; it is the best found, not a proof."
        )

    cdef int propose(self, double* point) except -1 nogil:
        if self.is_pending:
            return NOTHING
        cdef int request
        while self.stage == DESCENDING or self.stage == BETWEEN:
            if self.stage == DESCENDING:
                request = self.descent.propose(point)
                if request != NOTHING:
                    self.is_pending = True
                    return request
                self.descended_to = self.slope.record
            self.stage = <Stage>self.next_stage()
        if self.stage == ENDED:
            return NOTHING
        if self.stage == PROBING:
            self.probes.place(point)
        else:
            self.levels.place(point)
        self.is_pending = True
        return VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        cdef double value = trial.score.value
        cdef bint is_over = False
        self.is_pending = False
        self.adopt(trial)
        if self.stage == DESCENDING:
            self.descent.observe(trial)
        elif self.stage == PROBING:
            is_over = self.probes.take(value)
        elif self.stage == BISECTING:
            is_over = self.levels.take(value) or self.is_closed()
        if is_over:
            self.stage = BETWEEN
            self.iterations += 1
        return 0

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        """Test any trial against what is assumed, and start afresh if that fails."""
        cdef double value = trial.score.value
        cdef bint is_void = self.slope.note(trial.point, value)
        if value < self.levels.bound:
            value += self.slope.slack(value)
            if self.f_lower < self.levels.bound and value < self.levels.bound:
                self.slope.refute(self.slope.constant)
                is_void = True
            if value < self.f_lower:
                self.f_lower, self.is_f_lower_refuted, is_void = -INFINITY, True, True
        if is_void:
            self.levels.restart(self.f_lower)
            if self.stage == BISECTING:
                self.stage = BETWEEN
        return 0

    cdef bint is_closed(self) noexcept nogil:
        return self.slope.record - self.levels.bound <= self.gap

    cdef int next_stage(self) except -1 nogil:
        cdef double record = self.slope.record
        if record == INFINITY:
            return ENDED
        cdef double noise = self.slope.noise(record)
        # Among many equal minima, rounding alone would make a new record at each.
        if self.descent is not None and record + noise < self.descended_to:
            self.descent.start(
                self.slope.record_point.data(),
                Score(0, record),
                max(DESCENT_RADIUS, min(self.descent.tol, 0.25)),
            )
            return DESCENDING
        self.gap = max(self.tol, LEAST_GAP_IN_NOISES * noise)
        if self.is_closed():
            return ENDED
        if self.levels.begin(LAST_DEPTH * self.gap):
            return BISECTING
        self.is_stalled = not self.is_closed()
        return ENDED
