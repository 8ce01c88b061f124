"""A robust quadratic trend through the samples.

A sample far below the trend lies in a well, even if its neighbours further down the
slope are lower still.
"""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport lower_bound, nth_element, sort

from sklearn_globopt._core._random cimport random_uniform
from sklearn_globopt.optimize._local._vectors cimport clip_to_unit

cdef Py_ssize_t MAX_TERMS = 120
cdef double MIN_SAMPLES_PER_TERM = 2
cdef Py_ssize_t MAX_SAMPLES_PER_TERM = 12
cdef int N_REWEIGHTINGS = 10
cdef Py_ssize_t N_LEVELS = 256
# As a share of the spread, so that rounding is not taken for a well.
cdef double LEAST_NOISE = 1e-6


@cython.final
cdef class Trend:
    def __init__(self, Py_ssize_t n):
        self._regression = QuadraticRegression(n)
        self._quadratic = Quadratic(n if 2 * n < MAX_TERMS else 0)
        self._centred.resize(n)
        self.bottom.resize(n)

    cdef void reopen(self) noexcept nogil:
        self._used.clear()

    cdef int fit(
        self, const double* points, const Score* scores, Py_ssize_t count
    ) except -1 nogil:
        cdef Py_ssize_t n = self._regression.n, i, row
        cdef Py_ssize_t n_terms = self._regression.n_terms(True)
        cdef size_t most = MAX_SAMPLES_PER_TERM * min(n_terms, MAX_TERMS)
        if self._used.size() == most:
            return 0
        self._used.clear()
        for i in range(count):
            if self._used.size() == most:
                break
            if scores[i].violation == 0 and scores[i].value < INFINITY:
                self._used.push_back(i)
        cdef Py_ssize_t size = self._used.size()
        cdef double affordable = min(size / MIN_SAMPLES_PER_TERM, <double>MAX_TERMS)
        self.exists = self._regression.n_terms(False) <= affordable
        if not self.exists:
            return 0
        self._offset = scores[self._used[0]].value
        self._regression.begin(n_terms <= affordable)
        for row in self._used:
            self._regression.add(
                self._centre(points + row * n), scores[row].value - self._offset
            )
        self._misses.assign(size, 0.0)
        self._weights.resize(size)
        self.noise = 1
        cdef double weight
        for _ in range(N_REWEIGHTINGS):
            for i in range(size):
                weight = 1 / (1 + (self._misses[i] / self.noise) ** 2)
                self._weights[i] = weight * weight
            self._regression.fit(self._weights.data())
            for i in range(size):
                self._misses[i] = fabs(self._regression.residual(i))
                if not self._misses[i] < INFINITY:
                    self.exists = False
                    return 0
            self.noise = self._median_miss()
            if self.noise == 0:
                break
        return self._survey()

    cdef double residual(self, const double* point, double value) noexcept nogil:
        return value - self._offset - self._regression.predict(self._centre(point))

    cdef double rank(self, const double* point) noexcept nogil:
        cdef double level = self._regression.predict(self._centre(point))
        cdef Py_ssize_t below = (
            lower_bound(self._levels.begin(), self._levels.end(), level)
            - self._levels.begin()
        )
        return <double>below / N_LEVELS

    cdef int _survey(self) except -1 nogil:
        cdef Py_ssize_t i, n = self._regression.n
        cdef uint64_t random_state = 0
        self._levels.clear()
        for _ in range(N_LEVELS):
            for i in range(n):
                self._centred[i] = random_uniform(&random_state) - 0.5
            self._levels.push_back(self._regression.predict(self._centred.data()))
            if not fabs(self._levels.back()) < INFINITY:
                self.exists = False
                return 0
        sort(self._levels.begin(), self._levels.end())
        cdef double spread = (
            self._levels[3 * N_LEVELS // 4] - self._levels[N_LEVELS // 4]
        )
        self.noise = max(self.noise, LEAST_NOISE * spread)
        self.strength = 1 - 2 * self.noise / spread if spread > 2 * self.noise else 0
        self._regression.write(self._quadratic)
        self._centred.assign(n, 0.5)
        self._quadratic.descend(1, self._centred.data(), n, self.bottom.data())
        for i in range(n):
            self.bottom[i] = clip_to_unit(self.bottom[i] + 0.5)
        return 0

    cdef const double* _centre(self, const double* point) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self._regression.n):
            self._centred[i] = point[i] - 0.5
        return self._centred.data()

    cdef double _median_miss(self) except? -1 nogil:
        self._sorted.assign(self._misses.begin(), self._misses.end())
        cdef size_t middle = self._sorted.size() // 2
        nth_element(
            self._sorted.begin(), self._sorted.begin() + middle, self._sorted.end()
        )
        return self._sorted[middle]
