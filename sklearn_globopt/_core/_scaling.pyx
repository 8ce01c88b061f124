"""Maps between the unit cube that a search sees and the user's box."""

cimport cython
from libc.math cimport floor
from libc.string cimport memcpy


@cython.final
cdef class Scaling:
    def __init__(self, box):
        self.lower, self._upper = box.lower.tolist(), box.upper.tolist()
        self._free = (box.upper > box.lower).nonzero()[0].tolist()
        self._integers = box.is_integer.nonzero()[0].tolist()
        self.n_features, self.n_free = self.lower.size(), self._free.size()
        self._is_bounded = box.is_bounded

    def locate(self, vector[double] unit_point):
        """Return the user's point that a point of the unit cube stands for."""
        cdef vector[double] point = self.lower
        if <Py_ssize_t>unit_point.size() != self.n_free:
            raise ValueError("unit_point must have a number for each free variable.")
        self.to_box(unit_point.data(), point.data())
        return tuple(point)

    cdef void to_box(self, const double* unit_point, double* point) noexcept nogil:
        cdef Py_ssize_t i, j
        cdef double x
        if not self._is_bounded:
            memcpy(point, unit_point, self.n_free * sizeof(double))
            return
        for i in range(self.n_free):
            j = self._free[i]
            x = self.lower[j] + unit_point[i] * (self._upper[j] - self.lower[j])
            # In floating point, lower + side may fall on either side of upper.
            if unit_point[i] >= 1 or x > self._upper[j]:
                x = self._upper[j]
            point[j] = x if x >= self.lower[j] else self.lower[j]
        for j in self._integers:
            point[j] = floor(point[j] + 0.5)

    cdef void to_unit(self, const double* point, double* unit_point) noexcept nogil:
        cdef Py_ssize_t i, j
        for i in range(self.n_free):
            j = self._free[i]
            unit_point[i] = (
                (point[j] - self.lower[j]) / (self._upper[j] - self.lower[j])
            )

    cdef void gradient_to_unit(
        self, const double* gradient, double* unit_gradient
    ) noexcept nogil:
        cdef Py_ssize_t i, j
        for i in range(self.n_free):
            j = self._free[i]
            unit_gradient[i] = gradient[j] * (self._upper[j] - self.lower[j])
