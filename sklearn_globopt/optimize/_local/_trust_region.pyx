"""A derivative-free trust-region search on quadratic models, after Powell's BOBYQA."""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memcpy
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport NOTHING, VALUE, Score, Trial
from sklearn_globopt.optimize._local._interpolation cimport Interpolation
from sklearn_globopt.optimize._local._local_search cimport LocalSearch
from sklearn_globopt.optimize._local._quadratic cimport Quadratic
from sklearn_globopt.optimize._local._vectors cimport clip_to_unit, dot

cdef enum Stage:
    FINISHED
    STENCIL  # two trials along each axis, from which the first model is made
    DESCENT  # the model's minimum in the trust region
    REPAIR  # a trial that replaces a remote one, for the model's sake

# Up to this many trials, the model may grow into a fully determined quadratic.
cdef Py_ssize_t MAX_FULL_MODEL = 66
# A step is poor, or good, when it gains this share of what the model promised.
cdef double POOR_GAIN = 0.1
cdef double GOOD_GAIN = 0.7
cdef double REACH_FACTOR = 0.1
# At a kink the curvature rises as the reach falls; on ripples, only for a while.
cdef double KINK_GROWTH = 3
cdef double KINK_REACH = 2e-3


@cython.final
cdef class TrustRegionSearch(LocalSearch):
    cdef Interpolation trials
    cdef Quadratic lagrange
    cdef Stage stage
    # Delta. Its floor rho is `reach`, and falls when the model can do no more above it.
    cdef double radius
    cdef vector[double] step, other_step
    cdef double step_length, promised_gain, value_at_stencil
    cdef double curvature  # of the model when the reach last fell
    # The model's errors at the last three descents, newest first.
    cdef double errors[3]
    cdef Py_ssize_t repaired
    cdef Py_ssize_t n_proposed, n_observed  # within the stage

    def __init__(self, Py_ssize_t n_variables, double tol):
        super().__init__(n_variables, tol)
        full = (n_variables + 1) * (n_variables + 2) // 2
        self.trials = Interpolation(
            n_variables, full if full <= MAX_FULL_MODEL else 2 * n_variables + 1
        )
        self.lagrange = Quadratic(n_variables)
        self.step.resize(n_variables)
        self.other_step.resize(n_variables)

    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        LocalSearch.start(self, point, score, radius)
        self.curvature = INFINITY
        if score.value == INFINITY:
            self.stage = FINISHED
            return 0
        return self.begin_stencil()

    cdef int propose(self, double* point) except -1 nogil:
        cdef Py_ssize_t i, n = self.n_variables
        if self.stage == FINISHED or self.n_proposed == self.stage_size():
            return NOTHING
        if self.stage == STENCIL:
            self.stencil_point(self.n_proposed, point)
        else:
            for i in range(n):
                point[i] = clip_to_unit(self.centre()[i] + self.step[i])
        self.n_proposed += 1
        return VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        self.note(trial)
        self.n_observed += 1
        if self.stage == STENCIL:
            self.trials.append(trial.point, trial.score.value)
        if self.n_observed < self.stage_size():
            return 0
        self.n_proposed = self.n_observed = 0
        self.iterations += 1
        if self.stage == STENCIL:
            return self.end_stencil()
        if self.stage == DESCENT:
            return self.end_descent(trial)
        cdef double value = self.tamed(trial.score.value)
        if not self.trials.replace(self.repaired, trial.point, value):
            return self.recover()
        return self.plan()

    cdef Py_ssize_t stage_size(self) noexcept nogil:
        return 2 * self.n_variables if self.stage == STENCIL else 1

    cdef const double* centre(self) noexcept nogil:
        return self.trials.point(self.trials.best)

    cdef int begin_stencil(self) except -1 nogil:
        self.stage, self.radius = STENCIL, self.reach
        self.n_proposed = self.n_observed = 0
        self.errors[0] = self.errors[1] = self.errors[2] = INFINITY
        self.value_at_stencil = self.best.value
        self.trials.clear()
        return self.trials.append(self.best_point.data(), self.best.value)

    cdef void stencil_point(self, Py_ssize_t index, double* point) noexcept nogil:
        memcpy(point, self.trials.point(0), self.n_variables * sizeof(double))
        cdef Py_ssize_t axis = index // 2
        cdef double offset = -self.radius if index % 2 else self.radius
        if not 0 <= point[axis] + offset <= 1:
            offset *= -2
        point[axis] += offset

    cdef int end_stencil(self) except -1 nogil:
        cdef double stand_in = self.tamed(INFINITY)
        cdef Py_ssize_t i
        for i in range(self.trials.size()):
            self.trials.values[i] = min(self.trials.values[i], stand_in)
        return self.plan() if self.trials.refit() else self.recover()

    cdef double tamed(self, double value) noexcept nogil:
        """Let the highest trial of the model stand in for an undefined value."""
        if value < INFINITY:
            return value
        cdef double highest = self.best.value
        for value in self.trials.values:
            if value < INFINITY:
                highest = max(highest, value)
        return highest

    cdef int recover(self) except -1 nogil:
        """Start a new model when this one is degenerate or has overflowed."""
        if self.best.value == self.value_at_stencil and not self.refine():
            return 0
        return self.begin_stencil()

    cdef int plan(self) except -1 nogil:
        """Choose the next trial, lowering the reach until there is one."""
        while True:
            self.trials.model.descend(1, self.centre(), self.radius, self.step.data())
            self.step_length = self.norm(self.step.data())
            self.promised_gain = -self.trials.model.at(self.step.data())
            if self.step_length >= 0.5 * self.reach and self.promised_gain > 0:
                self.stage = DESCENT
                return 0
            self.set_radius(0.1 * self.radius)
            self.trials.forget_if_misled(self.lagrange)
            if not self.is_accurate() and self.plan_repair():
                return 0
            if not self.refine():
                return 0

    cdef int end_descent(self, const Trial* trial) except -1 nogil:
        cdef double gain = self.trials.values[self.trials.best] - trial.score.value
        cdef double share = gain / self.promised_gain
        cdef bint was_finest = self.radius <= self.reach
        self.errors[2], self.errors[1] = self.errors[1], self.errors[0]
        self.errors[0] = fabs(gain - self.promised_gain)
        if not share > POOR_GAIN:
            self.set_radius(min(0.5 * self.radius, self.step_length))
        elif share <= GOOD_GAIN:
            self.set_radius(max(0.5 * self.radius, self.step_length))
        else:
            self.set_radius(max(0.5 * self.radius, 2 * self.step_length))
        cdef double value = self.tamed(trial.score.value)
        if not self.trials.absorb(trial.point, value, self.radius):
            return self.recover()
        if not POOR_GAIN < share < 1 / POOR_GAIN:
            self.trials.forget_if_misled(self.lagrange)
        if not share > POOR_GAIN:
            if self.plan_repair():
                return 0
            if was_finest and gain <= 0 and not self.refine():
                return 0
        return self.plan()

    cdef void set_radius(self, double radius) noexcept nogil:
        self.radius = radius if radius > 1.5 * self.reach else self.reach

    cdef bint is_accurate(self) noexcept nogil:
        """Whether recent errors are too small to hide a gain within this reach."""
        cdef double curvature = INFINITY
        cdef Py_ssize_t i, n = self.n_variables
        for i in range(n):
            curvature = min(curvature, self.trials.model.hessian[i * n + i])
        cdef double error = max(self.errors[0], self.errors[1], self.errors[2])
        return error < 0.01 * curvature * self.reach ** 2

    cdef bint refine(self) noexcept nogil:
        """Lower the reach; or finish, and return false, if it is at tol."""
        if self.reach <= self.tol:
            self.stage = FINISHED
            return False
        self.look_for_kink()
        self.radius = 0.5 * self.reach
        self.reach *= REACH_FACTOR
        if self.reach < 2 * self.tol:
            self.reach = self.tol
        self.set_radius(self.radius)
        return True

    cdef void look_for_kink(self) noexcept nogil:
        cdef double entry, before = self.curvature
        self.curvature = 0
        for entry in self.trials.model.hessian:
            self.curvature = max(self.curvature, fabs(entry))
        self.is_at_kink = (
            self.reach < KINK_REACH
            and self.curvature > KINK_GROWTH * before
            # Rounding also looks like a kink.
            and self.curvature * self.reach**2 > 1e-10 * fabs(self.best.value)
        )

    cdef bint plan_repair(self) noexcept nogil:
        """Replace a remote trial by a near one where its Lagrange function peaks."""
        cdef double distance
        self.repaired = self.trials.farthest(&distance)
        if distance <= max(2 * self.radius, 10 * self.reach):
            return False
        cdef double length = max(min(0.1 * distance, self.radius), self.reach)
        cdef const double* remote = self.trials.point(self.repaired)
        cdef Py_ssize_t i
        self.trials.lagrange(self.repaired, self.lagrange)
        # Towards the remote trial the function rises to 1, even where it starts flat.
        for i in range(self.n_variables):
            self.step[i] = (remote[i] - self.centre()[i]) * (length / distance)
        self.consider_repair(1, length)
        self.consider_repair(-1, length)
        self.stage = REPAIR
        return True

    cdef void consider_repair(self, double sign, double length) noexcept nogil:
        cdef double* other = self.other_step.data()
        self.lagrange.descend(sign, self.centre(), length, other)
        if fabs(self.lagrange.at(other)) > fabs(self.lagrange.at(self.step.data())):
            self.step.swap(self.other_step)

    cdef double norm(self, const double* step) noexcept nogil:
        return sqrt(dot(step, step, self.n_variables))
