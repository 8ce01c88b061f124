"""Evaluates points: first the constraints, then the objective where they allow it."""

cimport cython
from libc.math cimport INFINITY, NAN, fabs, isfinite, isnan

from sklearn_globopt._core._search cimport (
    CONSTRAINTS_ONLY,
    FEASIBILITY_TOL,
    VALUE,
    VALUE_EVEN_IF_INFEASIBLE,
    Score,
)


@cython.final
cdef class Batch:
    def __init__(self, Objective objective not None, Constraints constraints):
        self._objective, self._constraints = objective, constraints
        self.needs_gil = objective.needs_gil or (
            constraints is not None and constraints.needs_gil
        )

    cdef int add_row(self, const double* point) except -1 nogil:
        cdef Py_ssize_t j
        for j in range(self._objective.n_features):
            self.points.push_back(point[j])
        self.rows.push_back(Row(VALUE, NAN, 0.0, 0.0, self.rows.size()))
        self._values.push_back(NAN)
        return 0

    cdef int evaluate(self, Py_ssize_t count) except -1 nogil:
        cdef Py_ssize_t i, j, n = self._objective.n_features, n_calls = count
        cdef const double* called = self.points.data()
        if self._constraints is not None:
            self._constraint_values.clear()
            self._called_points.clear()
            n_calls = 0
            for i in range(count):
                self._constraints.evaluate(&self.points[i * n])
                for j in range(<Py_ssize_t>self._constraints.values.size()):
                    self._constraint_values.push_back(self._constraints.values[j])
                self.rows[i].call = -1
                if self._check_constraints(&self.rows[i]):
                    self.rows[i].call = n_calls
                    n_calls += 1
                    for j in range(n):
                        self._called_points.push_back(self.points[i * n + j])
            called = self._called_points.data()
        if n_calls:
            self._objective.evaluate(called, n_calls, self._values.data())
        for i in range(count):
            j = self.rows[i].call
            self.rows[i].value = self._values[j] if j >= 0 else NAN
        return 0

    cdef Trial trial(self, Py_ssize_t row) noexcept nogil:
        cdef const Row* outcome = &self.rows[row]
        cdef Trial trial = Trial(
            NULL, Score(outcome.violation, INFINITY), NULL, NULL, 0, 0, NULL, 0
        )
        if isfinite(outcome.value):
            trial.score.value = outcome.value
            trial.n_residuals = self._objective.n_residuals
            if trial.n_residuals:
                trial.residuals = self._objective.residuals(outcome.call)
        if self._constraints is not None:
            trial.n_constraints = self._constraints.values.size()
            trial.n_equalities = self._constraints.n_equalities
            trial.constraints = (
                self._constraint_values.data() + row * trial.n_constraints
            )
        return trial

    cdef bint _check_constraints(self, Row* row) noexcept nogil:
        """Fill in the row's violations, and return whether to call the objective."""
        cdef bint is_inside = True
        cdef double excess
        cdef Py_ssize_t i
        row.violation = row.maxcv = 0
        for i in range(<Py_ssize_t>self._constraints.values.size()):
            excess = self._constraints.values[i]
            if isnan(excess):
                excess, is_inside = INFINITY, False
            elif i < self._constraints.n_equalities:
                excess = fabs(excess)
            elif excess > 0:
                is_inside = False
            row.violation += max(excess, 0.0)
            row.maxcv = max(row.maxcv, excess)
        cdef bint calls = row.request == VALUE_EVEN_IF_INFEASIBLE or (
            is_inside and row.request != CONSTRAINTS_ONLY
        )
        if row.maxcv <= FEASIBILITY_TOL and calls:
            row.violation = 0
        elif self._constraints.in_order:
            # A point that passes more constraints is better, whatever its excess.
            excess = 1 if row.maxcv == INFINITY else row.maxcv / (1 + row.maxcv)
            row.violation = 2 * self._constraints.n_skipped + excess
        return calls
