"""A paraboloid with polynomial wells cut into it: the GKLS function."""

cimport cython
from libc.math cimport sqrt
from libcpp.vector cimport vector

from sklearn_globopt._core._function cimport CompiledFunction


cdef struct Cubic:
    # A polynomial in q, the distance from a well's centre as a share of its radius.
    double c0, c1, c2, c3


cdef inline double at(Cubic p, double q) noexcept nogil:
    return p.c0 + q * (p.c1 + q * (p.c2 + q * p.c3))


cdef inline double slope_at(Cubic p, double q) noexcept nogil:
    return p.c1 + q * (2 * p.c2 + 3 * q * p.c3)


cdef inline double bend_at(Cubic p, double q) noexcept nogil:
    return 2 * p.c2 + 6 * q * p.c3


@cython.final
cdef class GKLSFunction(CompiledFunction):
    """Centre 0 is the paraboloid's vertex; the others are wells.

    At the distance t from the centre M of a well, the value is
    ``minimum + t**2 * radial(q) + t * <x - M, vertex - M> / radius * tilt(q)``.
    `order` is the number of continuous derivatives.
    """

    cdef vector[double] centres, radii, minima
    cdef int order
    cdef double delta
    cdef vector[Cubic] radial
    cdef Cubic tilt

    def __init__(self, centres, radii, minima, int order, double delta):
        if not (len(radii) == len(minima) > 0 and len(centres) % len(radii) == 0):
            raise ValueError("Each centre needs one radius and one minimum.")
        self.centres, self.radii, self.minima = centres, radii, minima
        self.order, self.delta = order, delta
        self.n_features = len(centres) // len(radii)
        self.has_gradient, self.has_hessian = order > 0, order > 1
        cdef double a, e = 1 - delta / 2
        cdef size_t well
        self.radial.resize(self.radii.size())
        for well in range(1, self.radii.size()):
            a = self.squared_distance(self.centres.data(), well) - self.minima[well]
            a /= self.radii[well] ** 2
            if order == 0:
                self.radial[well] = Cubic(1 + a, 0, 0, 0)
                self.tilt = Cubic(-2, 0, 0, 0)
            elif order == 1:
                self.radial[well] = Cubic(1 + 3 * a, -2 * a, 0, 0)
                self.tilt = Cubic(-4, 2, 0, 0)
            else:
                self.radial[well] = Cubic(
                    delta / 2, 10 * a + 3 * e, -15 * a - 3 * e, 6 * a + e
                )
                self.tilt = Cubic(0, -12, 16, -6)

    def __reduce__(self):
        return type(self), (
            self.centres, self.radii, self.minima, self.order, self.delta
        )

    def with_minima(self, minima):
        """Return the function with the same wells, at other depths."""
        return GKLSFunction(self.centres, self.radii, minima, self.order, self.delta)

    cdef double value(self, const double* x) noexcept nogil:
        cdef double t
        cdef size_t well = self.locate(x, &t)
        if well == 0:
            return self.squared_distance(x, 0)
        if t < PRECISION:
            return self.minima[well]
        cdef double q = t / self.radii[well]
        return (
            self.minima[well]
            + t * t * at(self.radial[well], q)
            + q * self.towards_vertex(x, well) * at(self.tilt, q)
        )

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        cdef double t, q, outward = 2, sideways = 0
        cdef size_t well = self.locate(x, &t)
        cdef const double* centre = &self.centres[well * self.n_features]
        cdef Py_ssize_t j
        if well != 0 and t < PRECISION:
            outward = 0
        elif well != 0:
            q = t / self.radii[well]
            sideways = q * at(self.tilt, q)
            outward = (
                2 * at(self.radial[well], q)
                + q * slope_at(self.radial[well], q)
                + self.towards_vertex(x, well) / (t * self.radii[well])
                * (at(self.tilt, q) + q * slope_at(self.tilt, q))
            )
        for j in range(self.n_features):
            out[j] = (
                outward * (x[j] - centre[j]) + sideways * (self.centres[j] - centre[j])
            )

    cdef void hessian(self, const double* x, double* out) noexcept nogil:
        # With y = x - M and v = vertex - M, the matrix is
        # diagonal * I + mixed * (y v' + v y') + outward * y y'.
        cdef double t, q, rate, lean, diagonal = 2, mixed = 0, outward = 0
        cdef size_t well = self.locate(x, &t)
        cdef const double* centre = &self.centres[well * self.n_features]
        cdef Cubic radial = self.radial[well]
        if well != 0 and t < PRECISION:
            diagonal = 2 * radial.c0
        elif well != 0:
            q, rate = t / self.radii[well], 1 / (t * self.radii[well])
            lean = self.towards_vertex(x, well)
            mixed = rate * (at(self.tilt, q) + q * slope_at(self.tilt, q))
            diagonal = 2 * at(radial, q) + q * slope_at(radial, q) + lean * mixed
            outward = rate * (3 * slope_at(radial, q) + q * bend_at(radial, q))
            outward += lean * (
                rate * rate * (2 * slope_at(self.tilt, q) + q * bend_at(self.tilt, q))
                - mixed / (t * t)
            )
        cdef Py_ssize_t i, j, n = self.n_features
        cdef double y_i, y_j, v_i, v_j
        for i in range(n):
            y_i, v_i = x[i] - centre[i], self.centres[i] - centre[i]
            for j in range(n):
                y_j, v_j = x[j] - centre[j], self.centres[j] - centre[j]
                out[i * n + j] = mixed * (y_i * v_j + v_i * y_j) + outward * (y_i * y_j)
            out[i * n + i] += diagonal

    cdef size_t locate(self, const double* x, double* distance) noexcept nogil:
        """Return the well that holds x, and its distance; or 0 if there is none."""
        cdef double squared
        cdef size_t well
        for well in range(1, self.radii.size()):
            squared = self.squared_distance(x, well)
            if squared <= self.radii[well] * self.radii[well]:
                distance[0] = sqrt(squared)
                return well
        return 0

    cdef double squared_distance(self, const double* x, size_t well) noexcept nogil:
        cdef const double* centre = &self.centres[well * self.n_features]
        cdef double total = 0
        cdef Py_ssize_t j
        for j in range(self.n_features):
            total += (x[j] - centre[j]) * (x[j] - centre[j])
        return total

    cdef double towards_vertex(self, const double* x, size_t well) noexcept nogil:
        cdef const double* centre = &self.centres[well * self.n_features]
        cdef double total = 0
        cdef Py_ssize_t j
        for j in range(self.n_features):
            total += (x[j] - centre[j]) * (self.centres[j] - centre[j])
        return total
