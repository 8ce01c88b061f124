"""A line search for when trials in the same batch cost no more time than one."""

cimport cython
from libc.string cimport memcmp, memcpy

from sklearn_globopt._core._search cimport Score, Trial
from sklearn_globopt._core._trial cimport plain_trial
from sklearn_globopt.optimize._local._spacing cimport forward_offset
from sklearn_globopt.optimize._local._vectors cimport clip_to_unit

# The likeliest first.
cdef vector[double] MULTIPLES = [1, 3, 0.3, 0.08, 9, 0.02]


@cython.final
cdef class Fan:
    def __init__(self, Py_ssize_t n):
        self._n = n
        self._probe.resize(n)

    cdef int spread(
        self, Linearization here, const double* step, double least, Py_ssize_t width
    ) except -1 nogil:
        cdef Py_ssize_t n = self._n, count = 0
        cdef Py_ssize_t n_gradients = n_gradients_within(width, n)
        cdef double multiple
        self.multiples.clear()
        self.values.clear()
        self._points.clear()
        for multiple in MULTIPLES:
            if multiple > least and count + n_gradients * n < width:
                count += self._add(here.point.data(), step, multiple)
        self._size = count + min(n_gradients, count) * n
        self._spacing, self._n_proposed = here.spacing, 0
        return 0

    cdef bint next_point(self, double* point) noexcept nogil:
        if self._n_proposed == self._size:
            return False
        self._write(self._n_proposed, point)
        self._n_proposed += 1
        return True

    cdef bint take(self, double value) except -1 nogil:
        self.values.push_back(value)
        return <Py_ssize_t>self.values.size() == self._size

    cdef Py_ssize_t lowest(self) noexcept nogil:
        return least_of(self.values.data(), self.multiples.size())

    cdef Py_ssize_t shortest(self) noexcept nogil:
        return least_of(self.multiples.data(), self.multiples.size())

    cdef Py_ssize_t pass_on(self, Py_ssize_t index, Linearization here) except -1 nogil:
        cdef Py_ssize_t i, first = self.multiples.size() + index * self._n
        cdef Trial trial = plain_trial(self._probe.data(), Score(0, 0))
        if first >= self._size:
            return 0
        for i in range(first, first + self._n):
            # Its own probe is along the same axis, but perhaps not as far.
            here.next_probe(self._probe.data())
            self._write(i, self._probe.data())
            trial.score.value = self.values[i]
            here.take_probe(&trial)
        return self._n

    cdef bint _add(
        self, const double* origin, const double* step, double multiple
    ) except -1 nogil:
        """Return false if the bounds make it a point that is there already."""
        cdef Py_ssize_t i, n = self._n
        for i in range(n):
            self._probe[i] = clip_to_unit(origin[i] + multiple * step[i])
        for i in range(<Py_ssize_t>self.multiples.size()):
            if not memcmp(&self._points[i * n], &self._probe[0], n * sizeof(double)):
                return False
        self._points.insert(self._points.end(), self._probe.begin(), self._probe.end())
        self.multiples.push_back(multiple)
        return True

    cdef void _write(self, Py_ssize_t trial, double* point) noexcept nogil:
        cdef Py_ssize_t n = self._n, probe = trial - self.multiples.size()
        cdef Py_ssize_t index = trial if probe < 0 else probe // n
        memcpy(point, &self._points[index * n], n * sizeof(double))
        if probe >= 0:
            point += probe % n
            point[0] += forward_offset(point[0], self._spacing)


cdef inline Py_ssize_t least_of(const double* numbers, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i, least = 0
    for i in range(1, count):
        if numbers[i] < numbers[least]:
            least = i
    return least
