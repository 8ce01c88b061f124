"""A quadratic fitted by weighted least squares."""

cimport cython

from sklearn_globopt.optimize._local._cholesky cimport factor_row, row_start, solve_both
from sklearn_globopt.optimize._local._vectors cimport add_multiple, dot

cdef double RIDGE = 1e-11


@cython.final
cdef class QuadraticRegression:
    def __init__(self, Py_ssize_t n):
        self.n = n

    cdef Py_ssize_t n_terms(self, bint with_cross_terms) noexcept nogil:
        return (self.n + 1) * (self.n + 2) // 2 if with_cross_terms else 2 * self.n + 1

    cdef int begin(self, bint with_cross_terms) except -1 nogil:
        self.has_cross_terms = with_cross_terms
        self._terms.resize(self.n_terms(with_cross_terms))
        self._rows.clear()
        self._values.clear()
        return 0

    cdef int add(self, const double* point, double value) except -1 nogil:
        cdef size_t end = self._rows.size()
        self._rows.resize(end + self._terms.size())
        self._expand(point, &self._rows[end])
        self._values.push_back(value)
        return 0

    cdef int fit(self, const double* weights) except -1 nogil:
        cdef Py_ssize_t i, size = self._terms.size(), count = self._values.size()
        self.coefficients.assign(size, 0.0)
        self._factor.assign(row_start(size), 0.0)
        for i in range(count):
            add_multiple(
                self.coefficients.data(),
                weights[i] * self._values[i],
                &self._rows[i * size],
                size,
            )
        for i in range(0, count, 4):
            self._add_four(weights, i)
        for i in range(size):
            factor_row(self._factor.data(), i, RIDGE)
        solve_both(self._factor.data(), self.coefficients.data(), size)
        return 0

    cdef double residual(self, Py_ssize_t index) noexcept nogil:
        cdef Py_ssize_t size = self._terms.size()
        return self._values[index] - dot(
            self.coefficients.data(), &self._rows[index * size], size
        )

    cdef double predict(self, const double* point) noexcept nogil:
        self._expand(point, self._terms.data())
        return dot(self.coefficients.data(), self._terms.data(), self._terms.size())

    cdef void write(self, Quadratic out) noexcept nogil:
        cdef Py_ssize_t i, j, n = self.n, term = 2 * n + 1
        out.clear()
        for i in range(n):
            out.gradient[i] = self.coefficients[1 + i]
            out.hessian[i * n + i] = 2 * self.coefficients[1 + n + i]
            for j in range(i if self.has_cross_terms else 0):
                out.hessian[i * n + j] = self.coefficients[term]
                out.hessian[j * n + i] = self.coefficients[term]
                term += 1

    cdef void _add_four(self, const double* weights, Py_ssize_t first) noexcept nogil:
        """Four points enter the normal matrix in one pass over it."""
        cdef Py_ssize_t i, j, size = self._terms.size(), last = self._values.size() - 1
        cdef const double* a = &self._rows[first * size]
        cdef const double* b = &self._rows[min(first + 1, last) * size]
        cdef const double* c = &self._rows[min(first + 2, last) * size]
        cdef const double* d = &self._rows[min(first + 3, last) * size]
        cdef double[4] w
        cdef double p, q, r, s
        cdef double* row
        for i in range(4):
            w[i] = weights[first + i] if first + i <= last else 0
        for i in range(size):
            row = &self._factor[row_start(i)]
            p, q, r, s = w[0] * a[i], w[1] * b[i], w[2] * c[i], w[3] * d[i]
            for j in range(i + 1):
                row[j] = row[j] + p * a[j] + q * b[j] + r * c[j] + s * d[j]

    cdef void _expand(self, const double* point, double* terms) noexcept nogil:
        cdef Py_ssize_t i, j, n = self.n, term = 2 * n + 1
        terms[0] = 1
        for i in range(n):
            terms[1 + i], terms[1 + n + i] = point[i], point[i] * point[i]
            for j in range(i if self.has_cross_terms else 0):
                terms[term] = point[i] * point[j]
                term += 1
