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
        cdef Py_ssize_t size = self.n_terms(with_cross_terms)
        self.has_cross_terms = with_cross_terms
        self.coefficients.assign(size, 0.0)
        self._factor.assign(row_start(size), 0.0)
        self._terms.resize(size)
        self._waiting_terms.resize(4 * size)
        self._n_waiting = 0
        return 0

    cdef void add(
        self, const double* point, double value, double weight
    ) noexcept nogil:
        cdef const double* terms = self._terms.data()
        cdef Py_ssize_t i, size = self._terms.size()
        self._expand(point)
        add_multiple(self.coefficients.data(), weight * value, terms, size)
        for i in range(size):
            self._waiting_terms[self._n_waiting * size + i] = terms[i]
        self._waiting_weights[self._n_waiting] = weight
        self._n_waiting += 1
        if self._n_waiting == 4:
            self._add_four()

    cdef void finish(self) noexcept nogil:
        cdef Py_ssize_t i, size = self._terms.size()
        if self._n_waiting:
            for i in range(self._n_waiting * size, 4 * size):
                self._waiting_terms[i] = 0
            for i in range(self._n_waiting, 4):
                self._waiting_weights[i] = 0
            self._add_four()
        for i in range(size):
            factor_row(self._factor.data(), i, RIDGE)
        solve_both(self._factor.data(), self.coefficients.data(), size)

    cdef double predict(self, const double* point) noexcept nogil:
        self._expand(point)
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

    cdef void _add_four(self) noexcept nogil:
        cdef Py_ssize_t i, j, size = self._terms.size()
        cdef const double* a = self._waiting_terms.data()
        cdef const double* b = a + size
        cdef const double* c = b + size
        cdef const double* d = c + size
        cdef const double* weights = self._waiting_weights
        cdef double p, q, r, s
        cdef double* row
        for i in range(size):
            row = &self._factor[row_start(i)]
            p, q = weights[0] * a[i], weights[1] * b[i]
            r, s = weights[2] * c[i], weights[3] * d[i]
            for j in range(i + 1):
                row[j] = row[j] + p * a[j] + q * b[j] + r * c[j] + s * d[j]
        self._n_waiting = 0

    cdef void _expand(self, const double* point) noexcept nogil:
        cdef Py_ssize_t i, j, n = self.n, term = 2 * n + 1
        cdef double* terms = self._terms.data()
        terms[0] = 1
        for i in range(n):
            terms[1 + i], terms[1 + n + i] = point[i], point[i] * point[i]
            for j in range(i if self.has_cross_terms else 0):
                terms[term] = point[i] * point[j]
                term += 1
