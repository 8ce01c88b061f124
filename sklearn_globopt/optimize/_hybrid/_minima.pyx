"""The distinct local minima that descents have found."""

cimport cython
from libc.string cimport memcpy

from sklearn_globopt._core._search cimport precedes
from sklearn_globopt.optimize._hybrid._ordering cimport is_void
from sklearn_globopt.optimize._local._vectors cimport squared_distance

cdef size_t CAPACITY = 500
# Two minima are one if they are this close, or within a few of their own errors.
cdef double MIN_SEPARATION = 1e-4
cdef double SEPARATION_IN_REACHES = 3


@cython.final
cdef class Minima:
    def __init__(self, Py_ssize_t n):
        self.n = n

    def located_within(self, double reach, vector[double] left_out):
        """Return the feasible minima of that accuracy but `left_out`, best first."""
        cdef Py_ssize_t i, j, n = self.n
        found = [
            ([self.points[i * n + j] for j in range(n)], self.entries[i].score.value)
            for i in range(<Py_ssize_t>self.entries.size())
            if self.entries[i].reach <= reach
            and self.entries[i].is_credible
            and self.entries[i].score.violation == 0
            and squared_distance(&self.points[i * n], left_out.data(), n)
            > (MIN_SEPARATION + SEPARATION_IN_REACHES * self.entries[i].reach) ** 2
        ]
        return sorted(found, key=lambda minimum: minimum[1])

    cdef Py_ssize_t covering(
        self, const double* point, Score score, double distance
    ) noexcept nogil:
        cdef Py_ssize_t i, n = self.n
        for i in range(<Py_ssize_t>self.entries.size()):
            if not precedes(score, self.entries[i].score) and (
                squared_distance(point, &self.points[i * n], n) <= distance * distance
            ):
                return i
        return -1

    cdef bint add(self, const double* point, Minimum minimum) except -1 nogil:
        cdef Score score = minimum.score
        cdef Py_ssize_t i, n = self.n, worst = 0
        cdef double error, separation
        cdef bint is_new = True
        if is_void(score):
            return False
        for i in range(<Py_ssize_t>self.entries.size() - 1, -1, -1):
            error = max(minimum.reach, self.entries[i].reach)
            separation = MIN_SEPARATION + SEPARATION_IN_REACHES * error
            if squared_distance(point, &self.points[i * n], n) <= separation**2:
                if precedes(self.entries[i].score, score):
                    return False
                minimum.is_credible |= self.entries[i].is_credible
                self.remove(i)
                is_new = False
        self.entries.push_back(minimum)
        for i in range(n):
            self.points.push_back(point[i])
        if self.entries.size() > CAPACITY:
            for i in range(<Py_ssize_t>self.entries.size()):
                if precedes(self.entries[worst].score, self.entries[i].score):
                    worst = i
            self.remove(worst)
        return is_new

    cdef Py_ssize_t best_rough(self, double reach) noexcept nogil:
        cdef Py_ssize_t i, best = -1
        for i in range(<Py_ssize_t>self.entries.size()):
            if self.entries[i].reach <= reach or self.entries[i].score.violation > 0:
                continue
            if best < 0 or precedes(self.entries[i].score, self.entries[best].score):
                best = i
        return best

    cdef void remove(self, Py_ssize_t index) noexcept nogil:
        cdef Py_ssize_t n = self.n, last = self.entries.size() - 1
        if index < last:
            self.entries[index] = self.entries[last]
            memcpy(&self.points[index * n], &self.points[last * n], n * sizeof(double))
        self.entries.pop_back()
        self.points.erase(self.points.begin() + last * n, self.points.end())
