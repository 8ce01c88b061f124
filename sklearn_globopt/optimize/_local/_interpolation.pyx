"""Quadratic interpolation whose Hessian changes as little as the trials allow.

The method is that of M. J. D. Powell, "The BOBYQA algorithm for bound constrained
optimization without derivatives". Here the inverse of its linear system is held
whole, and computed anew whenever rounding may have spoilt the updates.
"""

cimport cython
from libc.math cimport INFINITY, fabs, isfinite, sqrt
from libc.string cimport memcpy
from scipy.linalg.cython_lapack cimport dgesv

from sklearn_globopt.optimize._local._vectors cimport (
    add_multiple,
    dot,
    multiply,
    squared_distance,
)

# A smaller denominator means that the trials nearly lie on one quadric.
cdef double MIN_DENOMINATOR = 1e-10
# A trial enlarges the set only if it adds this much, relative to the trust region.
cdef double MIN_NEW_PIVOT = 1e-3
# The squared norm of a Hessian may exceed what the trials need by n times this.
cdef double MAX_REMEMBERED_CURVATURE = 1e3


@cython.final
cdef class Interpolation:
    def __init__(self, Py_ssize_t n, Py_ssize_t capacity):
        self.n, self.capacity = n, capacity
        self.model = Quadratic(n)
        cdef Py_ssize_t order = 1 + n + capacity
        self._base.resize(n)
        self._offset.resize(n)
        self._scaled.resize(capacity * n)
        self._matrix.resize(order * order)
        self._inverse.resize(order * order)
        self._column.resize(order)
        self._solution.resize(order)
        self._work.resize(order)
        self._pivots.resize(order)

    cdef void clear(self) noexcept nogil:
        self.points.clear()
        self.values.clear()
        self.model.clear()
        self.best = 0

    cdef Py_ssize_t size(self) noexcept nogil:
        return self.values.size()

    cdef const double* point(self, Py_ssize_t index) noexcept nogil:
        return &self.points[index * self.n]

    cdef int append(self, const double* point, double value) except -1 nogil:
        self.points.resize(self.points.size() + self.n)
        self.values.push_back(INFINITY)
        self._store(self.size() - 1, point, value)
        return 0

    cdef bint refit(self) except -1 nogil:
        cdef Py_ssize_t n = self.n, first = n + 1, i, j
        cdef int order = self._order(), info
        cdef double* matrix = self._matrix.data()
        cdef double* scaled = self._scaled.data()
        self.farthest(&self._scale)
        memcpy(self._base.data(), self.point(self.best), n * sizeof(double))
        for i in range(order * order):
            matrix[i] = self._inverse[i] = 0
        for i in range(order):
            self._inverse[i * (order + 1)] = 1
        for i in range(self.size()):
            matrix[first + i] = matrix[(first + i) * order] = 1
            for j in range(n):
                scaled[i * n + j] = (self.point(i)[j] - self._base[j]) / self._scale
                matrix[(1 + j) * order + first + i] = scaled[i * n + j]
                matrix[(first + i) * order + 1 + j] = scaled[i * n + j]
            for j in range(i + 1):
                matrix[(first + i) * order + first + j] = (
                    matrix[(first + j) * order + first + i]
                ) = 0.5 * dot(scaled + i * n, scaled + j * n, n) ** 2
        # Unlike dgetri, this makes each Lagrange function accurate at the trials.
        dgesv(
            &order, &order, matrix, &order, self._pivots.data(), self._inverse.data(),
            &order, &info,
        )
        self._updates = 0
        return info == 0 and self._correct_model()

    cdef bint absorb(
        self, const double* point, double value, double radius
    ) except -1 nogil:
        cdef bint improves = value < self.values[self.best]
        cdef const double* centre = point if improves else self.point(self.best)
        cdef double score, top_score = 0, remoteness
        cdef Py_ssize_t index, chosen = -1
        self._prepare(point)
        cdef double reach = radius / self._scale
        # beta is the pivot that one more row would add to the system.
        if self.size() < self.capacity and self._beta > MIN_NEW_PIVOT * reach ** 4:
            self.append(point, value)
            return self.refit()
        for index in range(self.size()):
            if index == self.best and not improves:
                continue
            remoteness = squared_distance(self.point(index), centre, self.n)
            remoteness = max(1.0, remoteness / (radius * radius))
            score = remoteness * remoteness * remoteness * self._denominator(index)
            if score > top_score:
                top_score, chosen = score, index
        return chosen >= 0 and self._exchange(chosen, point, value)

    cdef bint replace(
        self, Py_ssize_t index, const double* point, double value
    ) except -1 nogil:
        self._prepare(point)
        return self._exchange(index, point, value)

    cdef Py_ssize_t farthest(self, double* distance) noexcept nogil:
        cdef double squared, largest = 0
        cdef Py_ssize_t index, chosen = self.best
        for index in range(self.size()):
            squared = squared_distance(self.point(index), self.point(self.best), self.n)
            if squared > largest:
                largest, chosen = squared, index
        distance[0] = sqrt(largest)
        return chosen

    cdef void lagrange(self, Py_ssize_t index, Quadratic out) noexcept nogil:
        out.clear()
        self._accumulate(&self._inverse[(self.n + 1 + index) * self._order()], out)

    cdef void forget_if_misled(self, Quadratic spare) noexcept nogil:
        if self._is_determined():
            return
        self.model.gradient.swap(spare.gradient)
        self.model.hessian.swap(spare.hessian)
        self.model.clear()
        self._correct_model()
        cdef Py_ssize_t size = self.n * self.n
        cdef const double* fresh = self.model.hessian.data()
        cdef double limit = MAX_REMEMBERED_CURVATURE * self.n * dot(fresh, fresh, size)
        if dot(spare.hessian.data(), spare.hessian.data(), size) < limit:
            self.model.gradient.swap(spare.gradient)
            self.model.hessian.swap(spare.hessian)

    cdef Py_ssize_t _order(self) noexcept nogil:
        return 1 + self.n + self.size()

    cdef void _prepare(self, const double* point) noexcept nogil:
        """Solve the system for the column that `point` would bring."""
        cdef Py_ssize_t n = self.n, order = self._order(), i
        cdef double* column = self._column.data()
        column[0] = 1
        for i in range(n):
            column[1 + i] = (point[i] - self._base[i]) / self._scale
        for i in range(self.size()):
            column[n + 1 + i] = 0.5 * dot(&self._scaled[i * n], column + 1, n) ** 2
        multiply(self._inverse.data(), column, self._solution.data(), order)
        self._beta = 0
        if not self._is_determined():
            self._beta = (
                0.5 * dot(column + 1, column + 1, n) ** 2
                - dot(column, self._solution.data(), order)
            )

    cdef bint _is_determined(self) noexcept nogil:
        return 2 * self.size() == (self.n + 1) * (self.n + 2)

    cdef double _denominator(self, Py_ssize_t index) noexcept nogil:
        """sigma: the factor by which the exchange multiplies the determinant."""
        cdef Py_ssize_t row = self.n + 1 + index
        cdef double alpha = self._inverse[row * self._order() + row]
        return alpha * self._beta + self._solution[row] ** 2

    cdef bint _exchange(
        self, Py_ssize_t index, const double* point, double value
    ) except -1 nogil:
        """Put the prepared point in place of a trial."""
        cdef Py_ssize_t row = self.n + 1 + index
        cdef double sigma = self._denominator(index), spread
        self._store(index, point, value)
        self._updates += 1
        self.farthest(&spread)
        cdef double drift = squared_distance(
            self._base.data(), self.point(self.best), self.n
        )
        if (
            not sigma > max(MIN_DENOMINATOR, 0.5 * self._solution[row] ** 2)
            or self._updates > self._order()
            or drift > 4 * spread * spread
            or spread < 0.2 * self._scale
        ):
            return self.refit()
        if self._is_determined():
            self._pivot(row)
        else:
            self._update_inverse(row, sigma)
            memcpy(
                &self._scaled[index * self.n], &self._column[1], self.n * sizeof(double)
            )
        return self._correct_model()

    cdef void _pivot(self, Py_ssize_t row) noexcept nogil:
        """Update the Lagrange functions; the old basis spans all quadratics."""
        cdef Py_ssize_t order = self._order(), i
        cdef double* pivot = &self._inverse[row * order]
        cdef double factor = 1 / self._solution[row]
        for i in range(order):
            pivot[i] *= factor
        for i in range(self.n + 1, order):
            if i != row:
                add_multiple(
                    &self._inverse[i * order], -self._solution[i], pivot, order
                )

    cdef void _update_inverse(self, Py_ssize_t row, double sigma) noexcept nogil:
        """Powell's update of rank two."""
        cdef Py_ssize_t order = self._order(), i
        cdef double* u = self._solution.data()
        cdef double* v = self._work.data()
        memcpy(v, &self._inverse[row * order], order * sizeof(double))
        cdef double alpha = v[row] / sigma, beta = self._beta / sigma
        cdef double tau = u[row] / sigma
        u[row] -= 1
        for i in range(order):
            add_multiple(&self._inverse[i * order], alpha * u[i] - tau * v[i], u, order)
            add_multiple(&self._inverse[i * order], -beta * v[i] - tau * u[i], v, order)

    cdef void _store(
        self, Py_ssize_t index, const double* point, double value
    ) noexcept nogil:
        cdef Py_ssize_t i
        if value < self.values[self.best]:
            if self.size() > 1:
                for i in range(self.n):
                    self._offset[i] = point[i] - self.point(self.best)[i]
                self.model.recentre(self._offset.data())
            self.best = index
        memcpy(&self.points[index * self.n], point, self.n * sizeof(double))
        self.values[index] = value

    cdef bint _correct_model(self) noexcept nogil:
        """Add the least change that makes the model pass through every trial."""
        cdef Py_ssize_t n = self.n, order = self._order(), i, j
        cdef double* solution = self._solution.data()
        cdef double miss, total = 0
        for i in range(order):
            solution[i] = 0
        for i in range(self.size()):
            for j in range(n):
                self._offset[j] = self.point(i)[j] - self.point(self.best)[j]
            miss = (
                self.values[i] - self.values[self.best]
                - self.model.at(self._offset.data())
            )
            add_multiple(solution, miss, &self._inverse[(n + 1 + i) * order], order)
        self._accumulate(solution, self.model)
        for i in range(n):
            total += fabs(self.model.gradient[i]) + fabs(self.model.hessian[i * n + i])
        return isfinite(total)

    cdef void _accumulate(self, const double* solution, Quadratic out) noexcept nogil:
        """Add the quadratic that a solution of the system stands for."""
        cdef Py_ssize_t n = self.n, i, j
        cdef double* best = self._offset.data()
        cdef const double* y
        cdef double weight, shrink = 1 / self._scale
        for i in range(n):
            best[i] = (self.point(self.best)[i] - self._base[i]) * shrink
        add_multiple(out.gradient.data(), shrink, solution + 1, n)
        for i in range(self.size()):
            y, weight = &self._scaled[i * n], shrink * solution[n + 1 + i]
            add_multiple(out.gradient.data(), weight * dot(y, best, n), y, n)
            for j in range(n):
                add_multiple(&out.hessian[j * n], weight * shrink * y[j], y, j + 1)
        for i in range(n):
            for j in range(i):
                out.hessian[j * n + i] = out.hessian[i * n + j]
