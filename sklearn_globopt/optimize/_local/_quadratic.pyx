"""A quadratic function, and its least value in a ball cut by the unit cube."""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt

from sklearn_globopt.optimize._local._vectors cimport add_multiple, dot, multiply

# Conjugate gradients stop when the squared gradient has fallen to this share.
cdef double CONVERGED_SHARE = 1e-16


@cython.final
cdef class Quadratic:
    def __init__(self, Py_ssize_t n):
        self.n = n
        self.gradient.resize(n)
        self.hessian.resize(n * n)
        self._residual.resize(n)
        self._direction.resize(n)
        self._product.resize(n)
        self._is_fixed.resize(n)

    cdef void clear(self) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.n):
            self.gradient[i] = 0
        for i in range(self.n * self.n):
            self.hessian[i] = 0

    cdef double at(self, const double* step) noexcept nogil:
        cdef double total = 0
        cdef Py_ssize_t i, n = self.n
        for i in range(n):
            total += step[i] * (
                self.gradient[i]
                + dot(&self.hessian[i * n], step, i)
                + 0.5 * self.hessian[i * n + i] * step[i]
            )
        return total

    cdef void recentre(self, const double* step) noexcept nogil:
        multiply(self.hessian.data(), step, self._product.data(), self.n)
        add_multiple(self.gradient.data(), 1, self._product.data(), self.n)

    cdef void descend(
        self, double sign, const double* origin, double radius, double* step
    ) noexcept nogil:
        """Truncated conjugate gradients, started anew at each bound that they meet."""
        cdef double steepest = 0, slope
        cdef Py_ssize_t i
        for i in range(self.n):
            step[i], slope = 0, sign * self.gradient[i]
            self._is_fixed[i] = (
                (origin[i] <= 0 and slope >= 0) or (origin[i] >= 1 and slope <= 0)
            )
            if not self._is_fixed[i]:
                steepest = max(steepest, fabs(slope))
        if not 0 < steepest < INFINITY:
            return
        # The division keeps squares of the gradient within range.
        while self._descend_on_face(sign / steepest, origin, radius, step):
            pass

    cdef bint _descend_on_face(
        self, double scale, const double* origin, double radius, double* step
    ) noexcept nogil:
        """Minimize scale * q over the free variables; return whether one got fixed."""
        cdef Py_ssize_t i, blocking, n = self.n
        cdef double* residual = self._residual.data()
        cdef double* direction = self._direction.data()
        cdef double* product = self._product.data()
        cdef double length, room, along, squared, curvature, previous
        multiply(self.hessian.data(), step, product, n)
        for i in range(n):
            residual[i] = -scale * (self.gradient[i] + product[i])
            if self._is_fixed[i]:
                residual[i] = 0
            direction[i] = residual[i]
        cdef double remaining = dot(residual, residual, n)
        # Rounding spoils conjugacy on ill-conditioned models, so n steps are too few.
        for _ in range(2 * n):
            room = radius * radius - dot(step, step, n)
            if not (CONVERGED_SHARE < remaining < INFINITY and room > 0):
                return False
            along, squared = dot(step, direction, n), dot(direction, direction, n)
            length = room / (along + sqrt(along * along + squared * room))
            multiply(self.hessian.data(), direction, product, n)
            curvature = scale * dot(direction, product, n)
            previous, blocking = remaining, -1
            if curvature * length > remaining:
                length = remaining / curvature
            else:
                remaining = 0
            for i in range(n):
                room = (direction[i] > 0) - origin[i] - step[i]
                if direction[i] != 0 and room / direction[i] < length:
                    length, blocking = max(room / direction[i], 0.0), i
            if not length < INFINITY:
                return False
            add_multiple(step, length, direction, n)
            if blocking >= 0:
                step[blocking] = (direction[blocking] > 0) - origin[blocking]
                self._is_fixed[blocking] = True
                return True
            if remaining == 0:
                return False
            for i in range(n):
                if not self._is_fixed[i]:
                    residual[i] -= length * scale * product[i]
            remaining = dot(residual, residual, n)
            for i in range(n):
                direction[i] = residual[i] + remaining / previous * direction[i]
        return False
