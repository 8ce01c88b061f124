"""Nearest neighbours among the samples."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy

from sklearn_globopt._core._search cimport precedes
from sklearn_globopt.optimize._local._vectors cimport squared_distance

cdef extern from "<algorithm>" namespace "std" nogil:
    void nth_element[Iterator](Iterator first, Iterator nth, Iterator last)

cdef Py_ssize_t LEAF_SIZE = 24


@cython.final
cdef class NeighbourIndex:
    def __init__(self, Py_ssize_t n):
        self.n = n

    cdef int build(self, const double* points, Py_ssize_t count) except -1 nogil:
        cdef Py_ssize_t i, n = self.n
        self._entries.resize(count)
        self._points.resize(count * n)
        for i in range(count):
            self._entries[i].second = i
        self._divide(points, 0, count, 0)
        for i in range(count):
            memcpy(
                &self._points[i * n],
                points + self._entries[i].second * n,
                n * sizeof(double),
            )
        return 0

    cdef int find(self, const double* query, size_t count) except -1 nogil:
        self._query, self._wanted = query, min(count, self._entries.size())
        self.nearest.assign(self._wanted, Keyed(INFINITY, 0))
        self._visit(0, self._entries.size(), 0)
        return 0

    cdef bint has_lower(
        self, const double* query, double radius, const Score* scores, Score score
    ) noexcept nogil:
        self._query, self._radius = query, radius
        self._scores, self._score = scores, score
        return self._holds_lower(0, self._entries.size(), 0)

    cdef bint _holds_lower(
        self, Py_ssize_t first, Py_ssize_t last, Py_ssize_t axis
    ) noexcept nogil:
        cdef Py_ssize_t i, middle = (first + last) // 2
        if last - first <= LEAF_SIZE:
            for i in range(first, last):
                if self._is_lower(i):
                    return True
            return False
        cdef double gap = self._query[axis] - self._entries[middle].first
        axis = axis + 1 if axis + 1 < self.n else 0
        if gap < 0:
            if self._holds_lower(first, middle, axis):
                return True
            first = middle + 1
        else:
            if self._holds_lower(middle + 1, last, axis):
                return True
            last = middle
        return fabs(gap) <= self._radius and (
            self._is_lower(middle) or self._holds_lower(first, last, axis)
        )

    cdef bint _is_lower(self, Py_ssize_t place) noexcept nogil:
        cdef const double* point = &self._points[place * self.n]
        return (
            squared_distance(self._query, point, self.n) <= self._radius * self._radius
            and precedes(self._scores[self._entries[place].second], self._score)
        )

    cdef void _divide(
        self, const double* points, Py_ssize_t first, Py_ssize_t last, Py_ssize_t axis
    ) noexcept nogil:
        if last - first <= LEAF_SIZE:
            return
        cdef Keyed* entries = self._entries.data()
        cdef Py_ssize_t i, middle = (first + last) // 2
        for i in range(first, last):
            entries[i].first = points[entries[i].second * self.n + axis]
        nth_element(entries + first, entries + middle, entries + last)
        axis = axis + 1 if axis + 1 < self.n else 0
        self._divide(points, first, middle, axis)
        self._divide(points, middle + 1, last, axis)

    cdef void _visit(
        self, Py_ssize_t first, Py_ssize_t last, Py_ssize_t axis
    ) noexcept nogil:
        cdef Py_ssize_t i, middle = (first + last) // 2
        if last - first <= LEAF_SIZE:
            for i in range(first, last):
                self._consider(i)
            return
        cdef double gap = self._query[axis] - self._entries[middle].first
        axis = axis + 1 if axis + 1 < self.n else 0
        if gap < 0:
            self._visit(first, middle, axis)
            first = middle + 1
        else:
            self._visit(middle + 1, last, axis)
            last = middle
        if gap * gap <= self.nearest.back().first:
            self._consider(middle)
            self._visit(first, last, axis)

    cdef void _consider(self, Py_ssize_t place) noexcept nogil:
        cdef double squared = squared_distance(
            self._query, &self._points[place * self.n], self.n
        )
        if squared > self.nearest.back().first:
            return
        cdef Keyed found
        found.first, found.second = squared, self._entries[place].second
        cdef size_t hole = self._wanted - 1
        if not found < self.nearest[hole]:
            return
        while hole > 0 and found < self.nearest[hole - 1]:
            self.nearest[hole] = self.nearest[hole - 1]
            hole -= 1
        self.nearest[hole] = found
