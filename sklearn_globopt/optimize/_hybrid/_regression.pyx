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
        return 0

    cdef void add(
        self, const double* point, double value, double weight
    ) noexcept nogil:
        cdef const double* terms = self._terms.data()
        cdef Py_ssize_t i, size = self._terms.size()
        self._expand(point)
        add_multiple(self.coefficients.data(), weight * value, terms, size)
        for i in range(size):
            add_multiple(&self._factor[row_start(i)], weight * terms[i], terms, i + 1)

    cdef void finish(self) noexcept nogil:
        cdef Py_ssize_t i, size = self._terms.size()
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

    cdef void _expand(self, const double* point) noexcept nogil:
        cdef Py_ssize_t i, j, n = self.n, term = 2 * n + 1
        cdef double* terms = self._terms.data()
        terms[0] = 1
        for i in range(n):
            terms[1 + i], terms[1 + n + i] = point[i], point[i] * point[i]
            for j in range(i if self.has_cross_terms else 0):
                terms[term] = point[i] * point[j]
                term += 1
