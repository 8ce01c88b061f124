"""Counts a solver's trials, and ends its run at the first success or the budget."""

cimport cython
from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, fabs, ilogb, ldexp
from libcpp.vector cimport vector

from sklearn_globopt._core._constraints cimport Constraints, Limits
from sklearn_globopt._core._objective cimport Objective
from sklearn_globopt._core._search cimport FEASIBILITY_TOL

from threading import get_ident

import numpy as np

from sklearn_globopt._core._checks import check_real_array


class Finished(BaseException):
    """Ends a run. It is no Exception, which a solver might catch and ignore."""


class FinishedInWorker(Exception):
    """The same in a thread of the solver's, where Finished could hang a pool."""


cdef class Goal:
    """A rule of success. It changes no state, so threads may share one."""

    cdef bint is_met(self, const double* x, double value) noexcept nogil:
        return False


@cython.final
cdef class ValueGoal(Goal):
    cdef double target

    def __init__(self, double target):
        self.target = target

    cdef bint is_met(self, const double* x, double value) noexcept nogil:
        return value <= self.target


@cython.final
cdef class BallGoal(Goal):
    cdef vector[vector[double]] centres
    # A power of two that keeps the squares in range, and the radius times it.
    cdef double scale, radius

    def __init__(self, centres, double radius):
        self.centres = centres
        self.scale = ldexp(1, -ilogb(max(radius, DBL_MIN)))
        self.radius = self.scale * radius

    cdef bint is_met(self, const double* x, double value) noexcept nogil:
        cdef size_t i, j
        cdef double squares, offset
        for i in range(self.centres.size()):
            squares = 0
            for j in range(self.centres[i].size()):
                offset = self.scale * (x[j] - self.centres[i][j])
                squares += offset * offset
            if squares <= self.radius * self.radius:
                return True
        return False


@cython.final
cdef class Referee(Objective):
    """The objective of one run: compiled for our driver, and callable for others.

    The objective and each constraint count their own calls. The number of trials is
    the largest count, so a point that all of them see is one trial.
    """

    cdef Objective objective
    cdef Constraints constraints  # not counted; None without any
    cdef Goal goal
    cdef vector[double] lower, upper
    cdef Py_ssize_t budget, n_calls
    cdef object thread  # the one that calls the solver
    cdef readonly Py_ssize_t nfev
    cdef readonly double best_value
    cdef readonly bint is_solved
    cdef readonly bint has_finished  # whether `finish` has raised

    def __init__(
        self,
        Objective objective not None,
        Constraints constraints,
        bounds,
        Goal goal not None,
        Py_ssize_t budget,
    ):
        self.objective, self.constraints = objective, constraints
        self.goal, self.budget = goal, budget
        self.n_features = objective.n_features
        if len(bounds) != self.n_features:
            raise ValueError("bounds must have a pair for each variable.")
        for lower, upper in bounds:
            self.lower.push_back(lower)
            self.upper.push_back(upper)
        self.needs_gil = objective.needs_gil or (
            constraints is not None and constraints.needs_gil
        )
        self.best_value = INFINITY
        self.thread = get_ident()

    def __call__(self, x):
        points = check_real_array("x", x)
        cdef const double[:, ::1] rows = as_rows(points, self.n_features)
        cdef double value
        if points.ndim < 2:
            self.evaluate(&rows[0, 0], 1, &value)
            return value
        values = np.empty(rows.shape[0])
        cdef double[::1] out = values
        self.evaluate(&rows[0, 0], rows.shape[0], &out[0])
        return values

    def __reduce__(self):
        raise TypeError(
            "The objective counts its calls in one process, and cannot be copied; "
            "use the n_jobs of compare in place of the solver's workers."
        )

    cdef int evaluate(
        self, const double* points, Py_ssize_t count, double* values
    ) except -1 nogil:
        cdef Py_ssize_t i
        cdef const double* x
        cdef bint is_met
        for i in range(count):
            x = points + i * self.n_features
            self.spend(&self.n_calls)
            self.objective.evaluate(x, 1, values + i)
            is_met = values[i] < INFINITY and self.goal.is_met(x, values[i])
            # Few trials pass this test, so the constraints are seldom evaluated twice.
            if (is_met or values[i] < self.best_value) and self.is_feasible(x):
                self.best_value = min(self.best_value, values[i])
                if is_met:
                    self.is_solved = True
                    self.finish()
        return 0

    cdef int spend(self, Py_ssize_t* n_calls) except -1 nogil:
        # A solver in another language may call again before it sees the exception.
        if self.is_solved or n_calls[0] >= self.budget:
            self.finish()
        n_calls[0] += 1
        self.nfev = max(self.nfev, n_calls[0])
        return 0

    cdef int finish(self) except -1 with gil:
        self.has_finished = True
        raise Finished if get_ident() == self.thread else FinishedInWorker

    cdef int is_feasible(self, const double* x) except -1 nogil:
        cdef Py_ssize_t i
        cdef double excess
        for i in range(self.n_features):
            if not self.lower[i] <= x[i] <= self.upper[i]:
                return False
        if self.constraints is None:
            return True
        self.constraints.evaluate(x)
        for i in range(<Py_ssize_t>self.constraints.values.size()):
            excess = self.constraints.values[i]
            if i < self.constraints.n_equalities:
                excess = fabs(excess)
            if not excess <= FEASIBILITY_TOL:
                return False
        return True


@cython.final
cdef class CountedLimits(Limits):
    """One constraint of a run, whose calls draw on the referee's budget."""

    cdef Limits limits
    cdef Referee referee
    cdef Py_ssize_t n_calls

    def __init__(self, Limits limits not None, Referee referee not None):
        self.limits, self.referee = limits, referee
        self.lower, self.upper = limits.lower, limits.upper
        self.needs_gil = limits.needs_gil

    @property
    def lb(self):
        return self.lower[0] if self.lower.size() == 1 else np.array(self.lower)

    @property
    def ub(self):
        return self.upper[0] if self.upper.size() == 1 else np.array(self.upper)

    def __call__(self, x):
        points = check_real_array("x", x)
        cdef const double[:, ::1] rows = as_rows(points, self.referee.n_features)
        cdef Py_ssize_t i
        outputs = []
        for i in range(rows.shape[0]):
            self.evaluate(&rows[i, 0])
            outputs.append(self.outputs)
        return np.array(outputs[0]) if points.ndim < 2 else np.transpose(outputs)

    cdef int evaluate(self, const double* point) except -1 nogil:
        self.referee.spend(&self.n_calls)
        self.limits.evaluate(point)
        self.outputs = self.limits.outputs
        return 0


cdef object as_rows(points, Py_ssize_t n_features):
    """Take one point or, as with SciPy's ``vectorized=True``, one in each column."""
    if points.ndim < 2 and points.size == n_features:
        return points.reshape(1, n_features)
    if points.ndim == 2 and len(points) == n_features:
        return np.ascontiguousarray(points.T)
    raise ValueError(
        f"x must have shape ({n_features},) or ({n_features}, n_points); got "
        f"{points.shape}."
    )
