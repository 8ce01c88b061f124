"""Sequential quadratic programming with BFGS, which keeps inside the inequalities.

Without constraints it is the BFGS method in a box. Derivatives are
differences, but for the objective's gradient if the user gives it.
"""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memcpy
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport (
    CONSTRAINTS_ONLY,
    FEASIBILITY_TOL,
    NOTHING,
    VALUE,
    VALUE_AND_GRADIENT,
    VALUE_EVEN_IF_INFEASIBLE,
    Score,
    Trial,
)
from sklearn_globopt._core._trial cimport plain_trial
from sklearn_globopt.optimize._local._bfgs cimport set_to_diagonal, update_inverse
from sklearn_globopt.optimize._local._fan cimport Fan
from sklearn_globopt.optimize._local._linearization cimport Linearization
from sklearn_globopt.optimize._local._local_search cimport LocalSearch
from sklearn_globopt.optimize._local._quadratic_program cimport QuadraticProgram
from sklearn_globopt.optimize._local._stretch cimport Stretch
from sklearn_globopt.optimize._local._vectors cimport add_multiple, clip_to_unit, dot

cdef enum Stage:
    FINISHED
    FIRST  # the starting point, for its constraints and gradient
    DIFFERENCES
    STEP
    STRETCH  # multiples of a step that has gained
    FAN  # in place of those two, several multiples in one batch
    LAST  # a step that gives up the margin
    VERY_LAST  # if that fails, the same without the Hessian

# Steps keep this many difference steps from an inequality, so differences are feasible.
cdef double MARGIN_IN_STEPS = 2
cdef double LAST_MARGIN_IN_STEPS = 1e-4
cdef double LAST_REACH_IN_STEPS = 300
# A corrected step aims this much further in than the curvature seen requires.
cdef double OVERCORRECTION = 1.1
cdef int MAX_CORRECTIONS = 3
cdef double MAX_GROWTH = 4
cdef double MIN_SHARE = 1e-12
cdef int MAX_RESTORATIONS = 50
cdef double EFFORT_PER_VARIABLE = 0.25


@cython.final
cdef class QuasiNewtonSearch(LocalSearch):
    cdef bint has_gradient, has_constraints
    cdef Linearization here
    cdef QuadraticProgram program
    cdef Stretch stretch
    cdef Fan fan
    cdef Score stretched
    cdef Stage stage
    cdef bint is_waiting
    # Set once the feasible set is found to have no interior.
    cdef bint ignores_inequalities
    cdef bint has_curvature
    cdef int n_restorations

    # The step in hand solves the program with this share of the gradient and of
    # the violations, and with these errors of the linear constraints allowed for.
    cdef double share
    cdef vector[double] errors
    cdef int n_corrections
    cdef double last_violation, step_length
    cdef vector[double] scaled_gradient, penalties
    # The gradient of the Lagrangian before the last step; empty if there is none.
    cdef vector[double] previous_gradient, change, image
    cdef vector[double] weights  # the multipliers in it

    def __init__(
        self,
        Py_ssize_t n_variables,
        double tol,
        double resolution,
        bint has_gradient,
        bint has_constraints,
    ):
        super().__init__(n_variables, tol)
        self.has_gradient, self.has_constraints = has_gradient, has_constraints
        # BFGS needs more iterations with more variables, and each costs N trials.
        self.effort = max(1.0, sqrt(EFFORT_PER_VARIABLE * n_variables))
        self.here = Linearization(n_variables, resolution)
        self.program, self.stretch = QuadraticProgram(n_variables), Stretch()
        self.fan = Fan(n_variables)
        self.scaled_gradient.resize(n_variables)
        self.change.resize(n_variables)
        self.image.resize(n_variables)

    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        LocalSearch.start(self, point, score, radius)
        self.stage, self.is_waiting = FIRST, False
        self.ignores_inequalities = self.has_curvature = False
        self.n_restorations = 0
        self.previous_gradient.clear()
        self.here.reset()
        if not self.is_plain():
            return 0
        cdef Trial first = plain_trial(point, score)
        return self.move_to(&first)

    cdef int propose(self, double* point) except -1 nogil:
        if self.stage == DIFFERENCES:
            if not self.here.next_probe(point):
                return NOTHING
            if not self.here.lacks_gradient:
                return CONSTRAINTS_ONLY
            return VALUE_EVEN_IF_INFEASIBLE if self.ignores_inequalities else VALUE
        if self.stage == FINISHED or self.is_waiting:
            return NOTHING
        if self.stage == STEP and self.width > 1 and self.is_plain():
            self.stage = FAN
            self.fan.spread(
                self.here,
                self.program.step.data(),
                min(self.tol / self.step_length, 0.5),
                self.width,
            )
        if self.stage == FAN:
            return VALUE if self.fan.next_point(point) else NOTHING
        self.is_waiting = True
        if self.stage == FIRST:
            memcpy(point, self.best_point.data(), self.n_variables * sizeof(double))
        else:
            self.write_step(self.stretch.next if self.stage == STRETCH else 1, point)
        if self.ignores_inequalities:
            return VALUE_EVEN_IF_INFEASIBLE
        return VALUE_AND_GRADIENT if self.has_gradient else VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        cdef bint gains = self.note(trial)
        self.is_waiting = False
        if self.stage == DIFFERENCES:
            self.here.take_probe(trial)
            return self.begin_steps() if self.here.is_complete() else 0
        if self.stage == FIRST:
            self.penalties.assign(trial.n_constraints, 0.0)
            return self.move_to(trial)
        if self.stage == LAST or self.stage == VERY_LAST:
            if self.correct(trial):
                return self.solve(LAST_MARGIN_IN_STEPS)
            if self.stage == LAST and not gains:
                return self.give_up_margin(VERY_LAST)
            self.stage = FINISHED
            return 0
        if self.stage == STRETCH:
            self.stretched.value = min(self.stretched.value, trial.score.value)
            if self.stretch.take(trial.score.value - self.here.score.value):
                return self.check_stretch()
            return self.end_stretch()
        if self.stage == FAN:
            return self.end_fan() if self.fan.take(trial.score.value) else 0
        return self.judge_step(trial)

    cdef bint is_plain(self) noexcept nogil:
        return not (self.has_gradient or self.has_constraints)

    cdef void write_step(self, double multiple, double* point) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            point[i] = clip_to_unit(
                self.here.point[i] + multiple * self.program.step[i]
            )

    cdef double slope(self) noexcept nogil:
        return dot(
            self.here.gradient.data(), self.program.step.data(), self.n_variables
        )

    cdef int check_stretch(self) except -1 nogil:
        """Go on, unless the bounds leave the point where it is."""
        self.write_step(self.stretch.best, self.image.data())
        self.write_step(self.stretch.next, self.change.data())
        self.stage = STRETCH
        return self.end_stretch() if self.image == self.change else 0

    cdef int end_stretch(self) except -1 nogil:
        return self.accept_multiple(self.stretch.best, self.stretched)

    cdef int end_fan(self) except -1 nogil:
        cdef Py_ssize_t index = self.fan.lowest()
        cdef double multiple
        self.n_guesses += self.fan.values.size() - 1
        if not self.fan.values[index] < self.here.score.value:
            index = self.fan.shortest()
            self.stage, multiple = STEP, self.fan.multiples[index]
            return self.shorten(self.backtrack(multiple, self.fan.values[index]))
        self.accept_multiple(
            self.fan.multiples[index], Score(0, self.fan.values[index])
        )
        self.n_guesses -= self.fan.pass_on(index, self.here)
        return self.begin_steps() if self.here.is_complete() else 0

    cdef int accept_multiple(self, double multiple, Score score) except -1 nogil:
        cdef Py_ssize_t i, n = self.n_variables
        cdef double* step = self.program.step.data()
        cdef double* curved_step = self.program.curved_step.data()
        self.write_step(multiple, self.image.data())
        for i in range(n):
            step[i] = self.image[i] - self.here.point[i]
            curved_step[i] *= multiple
        self.step_length = sqrt(dot(step, step, n))
        cdef Trial end = plain_trial(self.image.data(), score)
        return self.accept(&end)

    cdef int accept(self, const Trial* trial) except -1 nogil:
        self.previous_gradient.clear()
        if not self.is_restoring():
            self.reach = max(self.step_length, 0.5 * self.reach)
            self.remember_gradient()
        return self.move_to(trial)

    cdef bint is_restoring(self) noexcept nogil:
        """Whether the objective is unknown here, so that only feasibility counts."""
        return self.here.score.value == INFINITY

    cdef int move_to(self, const Trial* trial) except -1 nogil:
        self.iterations += 1
        self.here.move_to(trial)
        self.n_restorations += self.is_restoring()
        if self.here.score.violation == INFINITY or (
            self.is_restoring()
            and (trial.score.violation == 0 or self.n_restorations > MAX_RESTORATIONS)
        ):
            self.stage = FINISHED
            return 0
        self.stage = DIFFERENCES
        return self.begin_steps() if self.here.is_complete() else 0

    cdef int begin_steps(self) except -1 nogil:
        if not self.previous_gradient.empty():
            self.update_hessian()
        elif not self.has_curvature:
            self.guess_hessian()
        self.program.n_equalities = self.here.n_equalities
        self.program.normals.assign(self.here.normals.begin(), self.here.normals.end())
        self.program.limits.resize(self.here.constraints.size())
        self.share = 1
        self.forget_errors()
        self.solve(MARGIN_IN_STEPS)
        cdef double longest = MAX_GROWTH * max(self.reach, self.tol)
        if self.step_length > longest and not self.is_restoring():
            self.share = max(longest / self.step_length, 0.01)
        return self.plan()

    cdef void forget_errors(self) noexcept nogil:
        cdef size_t i
        self.n_corrections = 0
        for i in range(self.errors.size()):
            self.errors[i] = 0

    cdef int solve(self, double margin_in_steps) except -1 nogil:
        cdef Py_ssize_t i, n = self.n_variables, m = self.here.constraints.size()
        cdef double excess, margin = margin_in_steps * self.here.spacing
        self.errors.resize(m, 0.0)
        for i in range(m):
            excess = self.here.distance(i, self.here.constraints[i])
            if i >= self.here.n_equalities and not self.ignores_inequalities:
                excess += margin
            if excess > 0 or i < self.here.n_equalities:
                excess *= self.share
            self.program.limits[i] = -excess - self.errors[i]
            if self.here.norms[i] == 0:
                self.program.limits[i] = 0
        for i in range(n):
            self.scaled_gradient[i] = self.share * self.here.gradient[i]
        self.program.solve(self.here.point.data(), self.scaled_gradient.data())
        self.step_length = sqrt(
            dot(self.program.step.data(), self.program.step.data(), n)
        )
        return 0

    cdef int plan(self) except -1 nogil:
        cdef Py_ssize_t i
        cdef double needed
        self.stage = STEP
        self.solve(MARGIN_IN_STEPS)
        # A violated constraint may need a step that is far below tol.
        cdef double shortest = self.tol if self.here.score.violation == 0 else 1e-16
        if not (shortest < self.step_length < INFINITY and self.share > MIN_SHARE):
            return self.finish()
        for i in range(self.here.n_equalities):
            needed = self.here.distance(i, self.program.multipliers[i] / self.share)
            self.penalties[i] = max(2 * fabs(needed), 0.5 * self.penalties[i])
        return 0

    cdef int finish(self) except -1 nogil:
        self.stage = FINISHED
        if self.is_restoring():
            if self.best.violation <= FEASIBILITY_TOL and not self.ignores_inequalities:
                self.stage, self.ignores_inequalities = FIRST, True
        elif <Py_ssize_t>self.here.constraints.size() > self.here.n_equalities:
            self.give_up_margin(LAST)
        elif self.here.lacks_gradient and not (
            self.here.is_central or self.has_constraints
        ):
            # In a narrow valley the error of a forward difference exceeds the slope.
            self.here.go_central()
            self.previous_gradient.clear()
            self.stage = FINISHED if self.here.is_complete() else DIFFERENCES
        return 0

    cdef int give_up_margin(self, Stage stage) except -1 nogil:
        self.share = 1
        if stage == VERY_LAST:
            self.reach = LAST_REACH_IN_STEPS * self.here.spacing
            self.guess_hessian()
        self.forget_errors()
        self.solve(LAST_MARGIN_IN_STEPS)
        self.stage = stage if 0 < self.step_length < INFINITY else FINISHED
        return 0

    cdef double merit(self, double value, const double* constraints) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.here.n_equalities):
            value += self.penalties[i] * fabs(constraints[i])
        return value

    cdef bint improves(self, const Trial* trial) noexcept nogil:
        if self.is_restoring():
            return trial.score.value < INFINITY or (
                trial.score.violation < INFINITY
                and self.here.remoteness(trial.constraints)
                < 0.999 * self.here.remoteness(self.here.constraints.data())
            )
        cdef double before = self.merit(
            self.here.score.value, self.here.constraints.data()
        )
        # Close to the solution the merit is lost in rounding, and feasibility decides.
        return self.merit(trial.score.value, trial.constraints) < before or (
            self.step_length < 100 * self.tol
            and trial.score.value < INFINITY
            and trial.score.violation < 0.5 * self.here.score.violation
        )

    cdef int judge_step(self, const Trial* trial) except -1 nogil:
        if self.improves(trial):
            if self.is_plain() and self.stretch.begin(
                self.slope(), trial.score.value - self.here.score.value
            ):
                self.stretched = trial.score
                return self.check_stretch()
            return self.accept(trial)
        if not self.is_restoring() and self.correct(trial):
            return self.plan()
        return self.shorten(self.backtrack(1, trial.score.value))

    cdef int shorten(self, double factor) except -1 nogil:
        # A step into a corner of the constraints can ignore the share for a while.
        cdef double longest = sqrt(factor) * self.step_length
        self.forget_errors()
        while self.step_length > longest and self.stage == STEP:
            self.share *= factor
            self.plan()
        return 0

    cdef bint correct(self, const Trial* trial) noexcept nogil:
        """If curved constraints spoilt the step, allow for their curvature."""
        cdef Py_ssize_t i, n = self.n_variables
        cdef double error
        if not 0 < trial.score.violation < INFINITY:
            return False
        self.n_corrections += 1
        cdef int allowed = MAX_CORRECTIONS if trial.score.value == INFINITY else 1
        if self.n_corrections > allowed or (
            self.n_corrections > 1 and trial.score.violation > 0.5 * self.last_violation
        ):
            return False
        self.last_violation = trial.score.violation
        for i in range(trial.n_constraints):
            error = self.here.distance(
                i, trial.constraints[i] - self.here.constraints[i]
            ) - dot(&self.here.normals[i * n], self.program.step.data(), n)
            if not fabs(error) < 0.5 * self.step_length:
                if i < trial.n_equalities or trial.constraints[i] > 0:
                    return False
            elif i < trial.n_equalities:
                self.errors[i] = error
            else:
                self.errors[i] = max(self.errors[i], OVERCORRECTION * error)
        return True

    cdef double backtrack(self, double multiple, double value) noexcept nogil:
        """The multiple at which a parabola through a failed one is lowest."""
        cdef double slope = multiple * self.slope()
        cdef double share = 0.5 * slope / (slope - (value - self.here.score.value))
        share = min(max(share, 0.1), 0.5) if value < INFINITY and slope < 0 else 0.3
        return share * multiple

    cdef int remember_gradient(self) except -1 nogil:
        cdef size_t i
        self.weights.clear()
        for i in range(self.program.multipliers.size()):
            self.weights.push_back(
                self.here.distance(i, self.program.multipliers[i] / self.share)
            )
        self.previous_gradient.resize(self.n_variables)
        self.lagrangian_gradient(self.previous_gradient.data())
        return 0

    cdef void lagrangian_gradient(self, double* out) noexcept nogil:
        """With the multipliers of the last step, at the present point."""
        cdef Py_ssize_t i, n = self.n_variables
        memcpy(out, self.here.gradient.data(), n * sizeof(double))
        for i in range(<Py_ssize_t>self.weights.size()):
            add_multiple(
                out, self.weights[i] * self.here.norms[i], &self.here.normals[i * n], n
            )

    cdef void guess_hessian(self) noexcept nogil:
        """Make a step of steepest descent as long as the reach."""
        cdef double steepest = 0, scale
        for scale in self.here.gradient:
            steepest = max(steepest, fabs(scale))
        scale = self.reach / steepest
        set_to_diagonal(
            self.program.inverse_hessian.data(),
            scale if 0 < scale < INFINITY else 1,
            self.n_variables,
        )

    cdef void update_hessian(self) noexcept nogil:
        cdef double* change = self.change.data()
        self.lagrangian_gradient(change)
        add_multiple(change, -1, self.previous_gradient.data(), self.n_variables)
        update_inverse(
            self.program.inverse_hessian.data(),
            self.program.step.data(),
            self.program.curved_step.data(),
            change,
            self.image.data(),
            self.n_variables,
            not self.has_curvature,
        )
        self.has_curvature = True
