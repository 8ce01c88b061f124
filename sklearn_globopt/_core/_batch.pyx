"""Evaluates points: first the constraints, then the objective where they allow it."""

cimport cython
from libc.math cimport INFINITY, NAN, fabs, isfinite, isnan

from sklearn_globopt._core._search cimport (
    CONSTRAINTS_ONLY,
    FEASIBILITY_TOL,
    VALUE,
    VALUE_AND_GRADIENT,
    VALUE_EVEN_IF_INFEASIBLE,
    Score,
)
from sklearn_globopt._core._trial cimport plain_trial


@cython.final
cdef class Batch:
    def __init__(
        self,
        Objective objective not None,
        Gradient gradient,
        Constraints constraints,
        bint vectorized,
    ):
        self._objective, self._gradient = objective, gradient
        self._constraints = constraints
        self._pairs_calls = gradient is not None and not vectorized
        self.needs_gil = any(
            [
                part is not None and part.needs_gil
                for part in (objective, gradient, constraints)
            ]
        )

    def outcomes(self, points, wants_gradient):
        """Return the value and the gradient, or None, at each point."""
        cdef Py_ssize_t i, j, n = self._objective.n_features, count = len(points)
        cdef vector[double] point
        self.points.clear()
        self.rows.clear()
        for i in range(count):
            point = points[i]
            if <Py_ssize_t>point.size() != n:
                raise ValueError(f"A point must have {n} numbers; got {points[i]}.")
            self.add_row(point.data())
            self.rows[i].request = VALUE_AND_GRADIENT if wants_gradient[i] else VALUE
        with nogil:
            self.evaluate(count)
        return [
            (
                self.rows[i].value,
                [self.gradients[i * n + j] for j in range(n)]
                if self.rows[i].has_gradient
                else None,
            )
            for i in range(count)
        ]

    def read_constraints(self, point):
        return {} if self._constraints is None else self._constraints.read(point)

    def calls_objective(self, int request, readings):
        """Whether a request reaches the objective where the constraints read so."""
        if self._constraints is None:
            return True
        cdef Row row
        row.request = request
        self._constraints.restore(readings)
        return self._check_constraints(&row)

    cdef int add_row(self, const double* point) except -1 nogil:
        cdef Py_ssize_t j
        for j in range(self._objective.n_features):
            self.points.push_back(point[j])
        if self._gradient is not None:
            self.gradients.resize(self.points.size())
        self.rows.push_back(Row(VALUE, NAN, 0.0, 0.0, self.rows.size(), False))
        self._values.push_back(NAN)
        return 0

    cdef int evaluate(self, Py_ssize_t count) except -1 nogil:
        cdef Py_ssize_t i, n = self._objective.n_features, n_calls = count
        cdef const double* called = self.points.data()
        cdef Row* row
        if self._constraints is not None:
            n_calls = self._screen(count)
            called = self._called_points.data()
        if n_calls and not self._pairs_calls:
            self._objective.evaluate(called, n_calls, self._values.data())
        for i in range(count):
            row = &self.rows[i]
            if row.call >= 0 and self._pairs_calls:
                self._objective.evaluate(
                    &self.points[i * n], 1, &self._values[row.call]
                )
            row.value = self._values[row.call] if row.call >= 0 else NAN
            row.has_gradient = row.request == VALUE_AND_GRADIENT and isfinite(row.value)
            if row.has_gradient:
                self._gradient.evaluate(&self.points[i * n], &self.gradients[i * n])
        return 0

    cdef int load(self, outcome) except -1:
        cdef Py_ssize_t j, n = self._objective.n_features
        cdef Row* row = &self.rows[0]
        cdef bint is_spared = outcome.value is None
        row.request = CONSTRAINTS_ONLY if is_spared else VALUE_EVEN_IF_INFEASIBLE
        row.value = NAN if is_spared else self._objective.map_value(outcome.value)
        row.has_gradient = self._gradient is not None and outcome.gradient is not None
        for j in range(n):
            self.points[j] = outcome.point[j]
            if row.has_gradient:
                self.gradients[j] = outcome.gradient[j]
        if self._constraints is not None:
            self._constraints.restore(outcome.readings)
            self._constraint_values = self._constraints.values
            self._check_constraints(row)
        return 0

    cdef Trial trial(self, Py_ssize_t row) noexcept nogil:
        cdef const Row* outcome = &self.rows[row]
        cdef Trial trial = plain_trial(NULL, Score(outcome.violation, INFINITY))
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

    cdef Py_ssize_t _screen(self, Py_ssize_t count) except -1 nogil:
        """Evaluate the constraints, and gather the points that the objective gets."""
        cdef Py_ssize_t i, j, n = self._objective.n_features, n_calls = 0
        self._constraint_values.clear()
        self._called_points.clear()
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
        return n_calls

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
