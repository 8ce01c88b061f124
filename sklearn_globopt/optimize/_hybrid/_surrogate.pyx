"""A model on which CMA-ES can run generations that cost no evaluation."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy

from sklearn_globopt._core._search cimport Score
from sklearn_globopt.optimize._hybrid._ordering cimport ranked, sort_ranked
from sklearn_globopt.optimize._local._cholesky cimport row_start, solve_lower

cdef double MIN_TRIALS_PER_TERM = 1.2
cdef double MAX_TRIALS_PER_TERM = 2.5
cdef Py_ssize_t MAX_JUDGED = 30
cdef double WEIGHT_RANGE = 20


@cython.final
cdef class Surrogate:
    def __init__(self, Py_ssize_t n):
        self._n, self._regression = n, QuadraticRegression(n)
        self._capacity = <Py_ssize_t>(
            MAX_TRIALS_PER_TERM * self._regression.n_terms(True)
        )
        self._points.resize(self._capacity * n)
        self._values.resize(self._capacity)
        self._whitened.resize(n)

    cdef void clear(self) noexcept nogil:
        self.exists, self.agreement, self._n_added = False, 0.5, 0

    cdef int learn(
        self, const double* points, const double* values, Py_ssize_t count
    ) except -1 nogil:
        cdef Py_ssize_t i, j, n = self._n, judged = min(count, MAX_JUDGED), agreeing = 0
        if self.exists:
            self._predictions.resize(judged)
            for i in range(judged):
                self._predictions[i] = self.predict(points + i * n)
                for j in range(i):
                    agreeing += (
                        (self._predictions[i] - self._predictions[j])
                        * (values[i] - values[j]) > 0
                    )
            self.agreement += 0.5 * (
                4.0 * agreeing / (judged * (judged - 1)) - 1 - self.agreement
            )
        for i in range(count):
            if values[i] < INFINITY:
                j = self._n_added % self._capacity
                memcpy(&self._points[j * n], points + i * n, n * sizeof(double))
                self._values[j] = values[i]
                self._n_added += 1
        return 0

    cdef int fit(
        self, const double* mean, const double* factor, double sigma
    ) except -1 nogil:
        cdef Py_ssize_t i, row, n = self._n, size = min(self._n_added, self._capacity)
        self.exists = size >= MIN_TRIALS_PER_TERM * self._regression.n_terms(False)
        if not self.exists:
            return 0
        self._mean.assign(mean, mean + n)
        self._factor.assign(factor, factor + row_start(n))
        for i in range(row_start(n)):
            self._factor[i] *= sigma
        self._order.clear()
        for i in range(size):
            self._order.push_back(ranked(Score(0, self._values[i]), i))
        sort_ranked(&self._order)
        cdef double weight, lowest = self._values[self._order[0].second]
        self._regression.begin(
            size >= MIN_TRIALS_PER_TERM * self._regression.n_terms(True)
        )
        self._weights.resize(size)
        for i in range(size):
            row, weight = self._order[i].second, 1 + WEIGHT_RANGE * (size - i) / size
            self._weights[i] = weight * weight
            self._regression.add(
                self._whiten(&self._points[row * n]), self._values[row] - lowest
            )
        return self._regression.fit(self._weights.data())

    cdef double predict(self, const double* point) noexcept nogil:
        cdef double value = self._regression.predict(self._whiten(point))
        return value if value < INFINITY else INFINITY

    cdef const double* _whiten(self, const double* point) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self._n):
            self._whitened[i] = point[i] - self._mean[i]
        solve_lower(self._factor.data(), self._whitened.data(), self._n)
        return self._whitened.data()
