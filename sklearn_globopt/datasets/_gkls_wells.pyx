"""Where the wells of a GKLS function lie, how wide and how deep they are.

Well 0 stands for the paraboloid's vertex, and well 1 holds the global minimum.
"""

cimport cython
from libc.math cimport INFINITY, cos, fabs, sin, sqrt
from libcpp.vector cimport vector

from sklearn_globopt.datasets._gkls_function cimport PRECISION
from sklearn_globopt.datasets._lagged_fibonacci cimport BLOCK_SIZE, LaggedFibonacci

# The published functions depend on this truncated value.
cdef double PI = 3.14159265


@cython.final
cdef class Wells:
    """`centres` holds a row for each well; a row must fit in a block of the stream."""

    cdef readonly vector[double] centres, radii, minima
    cdef readonly double delta  # the curvature at a minimizer, for type D2

    cdef Py_ssize_t n_features, n_minima
    cdef LaggedFibonacci stream

    def __init__(
        self,
        Py_ssize_t n_features,
        Py_ssize_t number,
        Py_ssize_t n_minima,
        double distance,
        double radius,
        double f_min,
    ):
        self.n_features, self.n_minima = n_features, n_minima
        self.centres.resize(n_minima * n_features)
        self.stream = LaggedFibonacci(
            number - 1 + 100 * (n_minima - 1) + 1_000_000 * n_features
        )
        self.place_anywhere(0)
        self.place_global_minimizer(distance)
        self.delta = 10 * self.stream.at(n_features - 1)
        while True:
            self.place_other_minimizers(radius)
            if self.share_the_gaps():
                break
        self.widen(radius)
        self.choose_minima(f_min)

    cdef double gap(self, Py_ssize_t well, Py_ssize_t other) noexcept:
        cdef const double* a = &self.centres[well * self.n_features]
        cdef const double* b = &self.centres[other * self.n_features]
        cdef double total = 0
        cdef Py_ssize_t j
        for j in range(self.n_features):
            total += (a[j] - b[j]) * (a[j] - b[j])
        return sqrt(total)

    cdef void place_anywhere(self, Py_ssize_t well) noexcept:
        cdef Py_ssize_t j
        self.stream.next_block()
        for j in range(self.n_features):
            self.centres[well * self.n_features + j] = 2 * self.stream.at(j) - 1

    cdef void place_global_minimizer(self, double distance) noexcept:
        """By spherical coordinates around the vertex, mirrored into the box."""
        cdef Py_ssize_t j, n = self.n_features
        cdef double angle, step, sines = 1
        self.stream.next_block()
        for j in range(n):
            angle = (PI if j == 0 else 2 * PI) * self.stream.at(j) if j < n - 1 else 0
            step = distance * sines * cos(angle)
            if fabs(self.centres[j] + step) > 1 - PRECISION:
                step = -step
            self.centres[n + j] = self.centres[j] + step
            sines *= sin(angle)

    cdef void place_other_minimizers(self, double radius) noexcept:
        cdef Py_ssize_t well
        for well in range(2, self.n_minima):
            self.place_anywhere(well)
            while 2 * radius - self.gap(well, 1) > PRECISION:
                self.place_anywhere(well)

    cdef bint share_the_gaps(self) except -1:
        """Take each well halfway to the nearest; return false if two coincide."""
        cdef Py_ssize_t well, other
        cdef double gap
        self.radii.assign(self.n_minima, INFINITY)
        for well in range(1, self.n_minima):
            for other in range(well):
                gap = self.gap(well, other)
                if well > 1 and gap <= PRECISION:
                    return False
                self.radii[well] = min(self.radii[well], gap / 2)
                self.radii[other] = min(self.radii[other], gap / 2)
        return True

    cdef void widen(self, double radius) noexcept:
        """Give well 1 its radius, and each other in turn the room that is left."""
        cdef Py_ssize_t well, other
        cdef double room
        self.radii[1] = radius
        for well in range(2, self.n_minima):
            room = self.gap(well, 1) - radius - PRECISION
            self.radii[well] = min(self.radii[well], room)
        for well in range(self.n_minima):
            room = INFINITY
            for other in range(self.n_minima):
                if other != well:
                    room = min(room, self.gap(well, other) - self.radii[other])
            if well != 1 and room > self.radii[well] + PRECISION:
                self.radii[well] = room
        for well in range(self.n_minima):
            if well != 1:
                self.radii[well] *= 0.99

    cdef int choose_minima(self, double f_min) except -1:
        """The draws go on in the block that placed the last minimizer."""
        cdef Py_ssize_t well, index = self.n_features
        cdef double draw, lowest_on_rim
        self.minima = [0.0, f_min]
        for well in range(2, self.n_minima):
            if index == BLOCK_SIZE:
                self.stream.next_block()
                index = 0
            draw = self.stream.at(index)
            index += 1
            lowest_on_rim = (self.radii[well] - self.gap(well, 0)) ** 2
            self.minima.push_back(
                lowest_on_rim
                - min((1 + draw) * self.radii[well], draw * (lowest_on_rim - f_min))
            )
        return 0
