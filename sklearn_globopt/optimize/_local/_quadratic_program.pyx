"""A convex quadratic program, solved by an active-set method on its dual.

The dual is a least-squares problem with signs on the multipliers, and the method is
the one of Lawson and Hanson for such problems.
"""

cimport cython
from libc.math cimport fabs
from libc.string cimport memmove

from sklearn_globopt.optimize._local._cholesky cimport factor_row, row_start, solve_both
from sklearn_globopt.optimize._local._vectors cimport add_multiple, dot, multiply

# These make rows that conflict give way, and a bound much less than any other row.
cdef double ROW_RIDGE = 1e-10
cdef double BOUND_RIDGE = 1e-14
cdef double NEGLIGIBLE_EXCESS = 1e-15


@cython.final
cdef class QuadraticProgram:
    def __init__(self, Py_ssize_t n):
        self.n = n
        self.inverse_hessian.resize(n * n)
        self.step.resize(n)
        self.curved_step.resize(n)

    cdef int solve(self, const double* origin, const double* gradient) except -1 nogil:
        cdef Py_ssize_t n = self.n, m = self.limits.size(), i, row
        self._origin = origin
        self._rows.clear()
        self._weights.clear()
        self._is_working.assign(m + 2 * n, False)
        for i in range(n):
            self.curved_step[i] = -gradient[i]
        multiply(
            self.inverse_hessian.data(), self.curved_step.data(), self.step.data(), n
        )
        # Rounding could otherwise make a row enter and leave for ever.
        for _ in range(2 * (m + n) + 10):
            row = self._most_violated()
            if row < 0:
                break
            self._add(row)
            i = self._move_weights()
            while i >= 0:
                self._drop(i)
                i = self._move_weights()
        # One more pass removes what the ridge has left of the residuals.
        self._move_weights()
        self.multipliers.assign(m, 0.0)
        for i in range(<Py_ssize_t>self._rows.size()):
            row = self._rows[i]
            if row < m:
                self.multipliers[row] = self._weights[i]
                add_multiple(
                    self.curved_step.data(),
                    -self._weights[i],
                    &self.normals[row * n],
                    n,
                )
            else:
                self.curved_step[(row - m) // 2] -= (
                    self._weights[i] if (row - m) % 2 else -self._weights[i]
                )
                self.step[(row - m) // 2] = (row - m) % 2 - origin[(row - m) // 2]
        return 0

    cdef double _along(self, Py_ssize_t row, const double* direction) noexcept nogil:
        cdef Py_ssize_t bound = row - self.limits.size()
        if bound < 0:
            return dot(&self.normals[row * self.n], direction, self.n)
        return direction[bound // 2] if bound % 2 else -direction[bound // 2]

    cdef double _excess(self, Py_ssize_t row, const double* step) noexcept nogil:
        cdef Py_ssize_t bound = row - self.limits.size()
        if bound < 0:
            return self._along(row, step) - self.limits[row]
        return self._along(row, step) + self._along(row, self._origin) - bound % 2

    cdef Py_ssize_t _most_violated(self) noexcept nogil:
        cdef Py_ssize_t row, chosen = -1
        cdef double excess, largest = NEGLIGIBLE_EXCESS
        for row in range(<Py_ssize_t>self._is_working.size()):
            if not self._is_working[row]:
                excess = self._excess(row, self.step.data())
                if row < self.n_equalities:
                    excess = fabs(excess)
                if excess > largest:
                    largest, chosen = excess, row
        return chosen

    cdef int _add(self, Py_ssize_t row) except -1 nogil:
        cdef Py_ssize_t n = self.n, place = self._rows.size(), i
        self._rows.push_back(row)
        self._weights.push_back(0.0)
        self._is_working[row] = True
        self._changes.resize(place + 1)
        self._images.resize((place + 1) * n)
        self._factor.resize(row_start(place + 1))
        for i in range(n):
            self._images[place * n + i] = self._along(row, &self.inverse_hessian[i * n])
        self._factor_row(place)
        return 0

    cdef void _factor_row(self, Py_ssize_t place) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(place + 1):
            self._factor[row_start(place) + i] = self._along(
                self._rows[i], &self._images[place * self.n]
            )
        cdef bint is_bound = self._rows[place] >= <Py_ssize_t>self.limits.size()
        factor_row(self._factor.data(), place, BOUND_RIDGE if is_bound else ROW_RIDGE)

    cdef void _drop(self, Py_ssize_t place) noexcept nogil:
        cdef Py_ssize_t i, size = self._rows.size() - 1
        cdef double* image = &self._images[place * self.n]
        self._is_working[self._rows[place]] = False
        self._rows.erase(self._rows.begin() + place)
        self._weights.erase(self._weights.begin() + place)
        memmove(image, image + self.n, (size - place) * self.n * sizeof(double))
        for i in range(place, size):
            self._factor_row(i)

    cdef Py_ssize_t _move_weights(self) noexcept nogil:
        """Make the working rows hold; or stop where a weight is 0, and return that."""
        cdef Py_ssize_t size = self._rows.size(), i, blocking = -1
        cdef double* change = self._changes.data()
        cdef double share = 1
        for i in range(size):
            change[i] = self._excess(self._rows[i], self.step.data())
        solve_both(self._factor.data(), change, size)
        for i in range(size):
            if (
                self._rows[i] >= self.n_equalities
                and self._weights[i] + share * change[i] < 0
            ):
                share, blocking = -self._weights[i] / change[i], i
        add_multiple(self._weights.data(), share, change, size)
        for i in range(size):
            add_multiple(
                self.step.data(), -share * change[i], &self._images[i * self.n], self.n
            )
        return blocking
