"""The distinct local minimizers that the descents have found."""

cimport cython
from cython.operator cimport dereference, preincrement
from libc.math cimport cos, hypot

from sklearn_globopt.optimize._local._vectors cimport dot


@cython.final
cdef class Minimizers:
    def __init__(self, radii):
        self.radii, self.n = radii, len(radii)
        for i in range(self.n):
            # No simple ratios, or a lattice of minimizers would share projections.
            self._direction.push_back(cos(i + 1.0))
            self._reach = hypot(self._reach, self._direction[i] * self.radii[i])

    def apart_from(self, vector[double] point):
        """Return those whose cluster lacks `point`, best first, with their values."""
        cdef Py_ssize_t number, i
        cdef const double* row
        found = []
        for number in range(<Py_ssize_t>self.values.size()):
            if not self.is_within(number, point.data()):
                row = &self.points[number * self.n]
                found.append(([row[i] for i in range(self.n)], self.values[number]))
        return sorted(found, key=lambda minimum: minimum[1])

    cdef Py_ssize_t near(self, const double* point) noexcept nogil:
        cdef double centre = dot(self._direction.data(), point, self.n)
        cdef Py_ssize_t number, found = -1
        cdef ordered_set[pair[double, Py_ssize_t]].iterator entry = (
            self._order.lower_bound(pair[double, Py_ssize_t](centre - self._reach, -1))
        )
        while (
            entry != self._order.end()
            and dereference(entry).first <= centre + self._reach
        ):
            number = dereference(entry).second
            if self.is_within(number, point) and (
                found < 0 or self.values[number] < self.values[found]
            ):
                found = number
            preincrement(entry)
        return found

    cdef Py_ssize_t add(self, const double* point, double value) except -1 nogil:
        cdef Py_ssize_t number = self.near(point), i
        if number < 0:
            number = self.values.size()
            self.values.push_back(value)
            self.points.resize((number + 1) * self.n)
        elif value < self.values[number]:
            self._order.erase(self._key(number))
        else:
            return number
        self.values[number] = value
        for i in range(self.n):
            self.points[number * self.n + i] = point[i]
        self._order.insert(self._key(number))
        return number

    cdef bint is_within(self, Py_ssize_t number, const double* point) noexcept nogil:
        cdef double total = 0, offset
        cdef Py_ssize_t i
        for i in range(self.n):
            offset = (point[i] - self.points[number * self.n + i]) / self.radii[i]
            total += offset * offset
            if total > 1:
                return False
        return True

    cdef pair[double, Py_ssize_t] _key(self, Py_ssize_t number) noexcept nogil:
        return pair[double, Py_ssize_t](
            dot(self._direction.data(), &self.points[number * self.n], self.n), number
        )
