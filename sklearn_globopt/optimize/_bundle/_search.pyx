"""Algorithm 1 of section 3.3 of the thesis, as a state machine."""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, isfinite, sin
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport (
    NOTHING,
    VALUE,
    VALUE_AND_GRADIENT,
    Search,
    Trial,
)
from sklearn_globopt.optimize._bundle._aggregation cimport Model, Weights, best_weights
from sklearn_globopt.optimize._bundle._metric cimport grossone_metric, standard_metric

from sklearn_globopt._core._result import Conclusion

# The thesis' m, sigma and theta.
cdef double SUFFICIENT_DECREASE = 0.1
cdef double STEP_REDUCTION = 0.7
cdef double NULL_STEP_LENGTH = 1e-4
# A null step needs a subgradient that denies this share of the predicted decrease. On
# a convex function every one denies all but SUFFICIENT_DECREASE of it.
cdef double DENIED_SHARE = 0.5
# Two trials this near the last iterate test what its subgradients claim.
cdef double PROBE_DISTANCE = 1e-5
cdef double VALUE_ERROR = 64 * DBL_EPSILON


cdef enum Stage:
    RUNNING
    PROBING
    CONVERGED
    REFUTED
    UNDEFINED_START
    OVERFLOWED
    BLOCKED
    STALLED


_MESSAGES = {
    RUNNING: "",
    PROBING: "",
    CONVERGED: "The predicted decrease is below tol: the point is nearly stationary.",
    REFUTED: (
        "The objective falls beside a point that jac calls stationary. Either jac is "
        "wrong, fun is noisy, or the point is not a minimum."
    ),
    UNDEFINED_START: "The search cannot start, as jac is not finite at x0.",
    OVERFLOWED: (
        "The next step overflows. The objective is unbounded below, or needs rescaling."
    ),
    BLOCKED: (
        "The search is blocked short of tol: fun or jac is not finite just beyond the "
        "last iterate."
    ),
    STALLED: (
        "No step lowers the objective as jac predicts. Either jac is wrong, tol is "
        "too small for the rounding in fun, or the problem needs rescaling."
    ),
}


cdef bint are_finite(const double* numbers, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        if not isfinite(numbers[i]):
            return False
    return True


@cython.final
cdef class BundleSearch(Search):
    """Descends from the point that it adopts, in a space without bounds."""

    cdef bint grossone
    cdef double epsilon, tol

    cdef vector[double] centre, subgradient  # x and g
    cdef double value
    cdef vector[double] metric  # the diagonal of H
    cdef vector[double] aggregate, next_aggregate  # xi; the direction is -H xi
    cdef double error  # alpha, the aggregate's linearization error
    cdef double decrease  # -w
    cdef double step  # t

    cdef Stage stage
    cdef int probes_made
    cdef bint is_waiting, has_learnt_metric, met_undefined
    # The value when the stopping test last held in a learnt metric.
    cdef double value_when_settled
    # The latest serious steps, in a row, along which the slope did not rise.
    cdef readonly Py_ssize_t straight_steps

    def __init__(
        self, Py_ssize_t n_variables, bint grossone, double epsilon, double tol
    ):
        self.n_variables = n_variables
        self.grossone, self.epsilon, self.tol = grossone, epsilon, tol
        self.metric.assign(n_variables, 1.0)
        self.next_aggregate.resize(n_variables)
        self.value_when_settled = INFINITY
        self.stage = UNDEFINED_START

    def conclude(self):
        return Conclusion(_MESSAGES[self.stage], is_stalled=self.stage != CONVERGED)

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        if self.is_usable(trial):
            self.stage = RUNNING
            self.move_to(trial)
        return 0

    cdef int propose(self, double* point) except -1 nogil:
        while self.stage == RUNNING and not self.is_waiting:
            if not self.write_point(point):
                self.restart_or_end(BLOCKED if self.met_undefined else STALLED)
            elif not (isfinite(self.decrease) and are_finite(point, self.n_variables)):
                self.restart_or_end(OVERFLOWED)
            else:
                # A second trial for the subgradient would repeat the value.
                self.is_waiting = True
                return VALUE_AND_GRADIENT
        if self.stage != PROBING or self.is_waiting:
            return NOTHING
        self.write_probe(point)
        self.is_waiting = True
        return VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        self.is_waiting = False
        if self.stage == PROBING:
            self.judge_probe(trial)
        elif not self.is_usable(trial):
            self.met_undefined = True
            self.step *= STEP_REDUCTION
        elif self.falls_enough(trial.score.value):
            self.take_serious_step(trial)
        elif self.step <= NULL_STEP_LENGTH and self.takes_null_step(trial):
            self.iterations += 1
            self.start_line_search()
        else:
            self.step *= STEP_REDUCTION
        return 0

    cdef bint falls_enough(self, double value) noexcept nogil:
        """Step 10, but strictly, as rounding can absorb what it requires."""
        cdef double required = SUFFICIENT_DECREASE * self.step * self.decrease
        return value < self.value and value <= self.value - required

    cdef int take_serious_step(self, const Trial* trial) except -1 nogil:
        # Along the edge of the domain, steps of the size of rounding have no end.
        if (
            self.met_undefined
            and self.step <= NULL_STEP_LENGTH
            and self.value - trial.score.value <= self.tol
        ):
            self.restart_or_end(BLOCKED)
            return 0
        self.iterations += 1
        self.learn_metric(trial)
        return self.move_to(trial)

    cdef bint is_usable(self, const Trial* trial) noexcept nogil:
        return trial.gradient != NULL and are_finite(trial.gradient, self.n_variables)

    cdef bint write_point(self, double* point) noexcept nogil:
        """Write the line search's next point; say if it differs from the centre."""
        cdef bint moves = False
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            point[i] = self.centre[i] - self.step * (self.metric[i] * self.aggregate[i])
            moves |= point[i] != self.centre[i]
        # Rounding keeps the least of the floats from shrinking to 0.
        return moves and self.step * STEP_REDUCTION < self.step

    cdef void learn_metric(self, const Trial* trial) noexcept nogil:
        cdef double s, u, rise = 0
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            s = trial.point[i] - self.centre[i]
            u = trial.gradient[i] - self.subgradient[i]
            rise += s * u
            if self.grossone:
                self.metric[i] = grossone_metric(s, u, self.epsilon)
            else:
                self.metric[i] = standard_metric(s, u, self.epsilon)
        self.has_learnt_metric = True
        self.straight_steps = 0 if rise > 0 else self.straight_steps + 1

    cdef int move_to(self, const Trial* trial) except -1 nogil:
        self.centre.assign(trial.point, trial.point + self.n_variables)
        self.subgradient.assign(trial.gradient, trial.gradient + self.n_variables)
        self.aggregate.assign(trial.gradient, trial.gradient + self.n_variables)
        self.value, self.error = trial.score.value, 0
        self.start_line_search()
        return 0

    cdef bint takes_null_step(self, const Trial* trial) noexcept nogil:
        """Steps 18-21, unless the trial's subgradient cannot improve the direction."""
        cdef Model model = Model(0, 0, 0, 0, 0)
        cdef double to_centre, to_trial, descent, slope = 0
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            to_centre = self.subgradient[i] - self.aggregate[i]
            to_trial = trial.gradient[i] - self.aggregate[i]
            descent = self.metric[i] * self.aggregate[i]
            slope -= trial.gradient[i] * descent
            model.centre_slope += to_centre * descent
            model.trial_slope += to_trial * descent
            model.centre_curvature += to_centre * self.metric[i] * to_centre
            model.mixed_curvature += to_centre * self.metric[i] * to_trial
            model.trial_curvature += to_trial * self.metric[i] * to_trial
        # Only where f is not convex is the error negative.
        cdef double error = fabs(self.value - trial.score.value + self.step * slope)
        if not slope - error > -(1 - DENIED_SHARE) * self.decrease:
            return False
        model.centre_slope -= self.error
        model.trial_slope += error - self.error

        cdef Weights weights = best_weights(&model)
        cdef double kept = 1 - weights.trial - weights.centre
        for i in range(self.n_variables):
            self.next_aggregate[i] = (
                weights.centre * self.subgradient[i]
                + weights.trial * trial.gradient[i]
                + kept * self.aggregate[i]
            )
        error = weights.trial * error + kept * self.error
        if not self.predict(self.next_aggregate.data(), error) < self.decrease:
            return False
        self.aggregate.swap(self.next_aggregate)
        self.error = error
        return True

    cdef double predict(self, const double* aggregate, double error) noexcept nogil:
        """The decrease -w of Step 5."""
        cdef double total = 0
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            total += aggregate[i] * (self.metric[i] * aggregate[i])
        return total + 2 * error

    cdef void start_line_search(self) noexcept nogil:
        self.step, self.met_undefined = 1, False
        self.decrease = self.predict(self.aggregate.data(), self.error)
        if not self.decrease <= self.tol:
            return
        # A short step across a kink makes the metric tiny, and Step 6 then holds far
        # from the minimum. So it must hold again, after a restart that gains nothing.
        if self.value_when_settled - self.value <= self.tol:
            self.stage = PROBING
        else:
            self.value_when_settled = self.value
            self.restart_or_end(PROBING)

    cdef void restart_or_end(self, Stage end) noexcept nogil:
        """Go on with the identity for a metric, or end if that is what was used."""
        cdef Py_ssize_t i
        if not self.has_learnt_metric:
            self.stage = end
            return
        for i in range(self.n_variables):
            self.metric[i] = 1
        self.has_learnt_metric = False
        self.start_line_search()

    cdef void write_probe(self, double* point) noexcept nogil:
        cdef double distance = -PROBE_DISTANCE if self.probes_made else PROBE_DISTANCE
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            # The sines give a direction that no symmetry of f is likely to hide.
            point[i] = self.centre[i] + (
                distance * sin(i + 1.0) * max(fabs(self.centre[i]), 1.0)
            )

    cdef void judge_probe(self, const Trial* trial) noexcept nogil:
        """Near the centre, f must not lie below the aggregate's linear minorant."""
        cdef double allowed = self.error + self.tol + VALUE_ERROR * fabs(self.value)
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            allowed += fabs(self.aggregate[i] * (trial.point[i] - self.centre[i]))
        self.probes_made += 1
        if self.value - trial.score.value > 2 * allowed:
            self.stage = REFUTED
        elif self.probes_made == 2:
            self.stage = CONVERGED
