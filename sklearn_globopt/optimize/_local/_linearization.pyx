"""First derivatives by differences, inside the box and the domain."""

cimport cython
from libc.math cimport INFINITY, fabs, isfinite, sqrt
from libc.string cimport memcpy

from sklearn_globopt.optimize._local._spacing cimport forward_offset, least_spacing
from sklearn_globopt.optimize._local._vectors cimport dot

cdef double ROOT_OF_ROUNDING = 1e-8
cdef double MAX_SPACING = 1e-4


@cython.final
cdef class Linearization:
    """`resolution` is the distance that rounding can blur."""

    def __init__(self, Py_ssize_t n, double resolution):
        self.n = n
        self._min_spacing = least_spacing(resolution)

    cdef void reset(self) noexcept nogil:
        self._steepest, self.is_central = 0, False

    cdef int move_to(self, const Trial* trial) except -1 nogil:
        cdef Py_ssize_t i, m = trial.n_constraints
        self.lacks_gradient = trial.gradient == NULL and trial.score.value < INFINITY
        # Where the value dwarfs the slopes, rounding calls for longer differences.
        self.spacing = self._min_spacing
        if self.lacks_gradient and self._steepest > 0:
            self.spacing = max(self.spacing, min(
                ROOT_OF_ROUNDING
                * sqrt(0.01 * fabs(trial.score.value) / self._steepest),
                MAX_SPACING,
            ))
        self.point.assign(trial.point, trial.point + self.n)
        self.constraints.assign(trial.constraints, trial.constraints + m)
        self.score, self.n_equalities = trial.score, trial.n_equalities
        self.gradient.assign(self.n, 0.0)
        self.normals.assign(m * self.n, 0.0)
        self.norms.assign(m, 0.0)
        if trial.gradient != NULL:
            for i in range(self.n):
                if isfinite(trial.gradient[i]):
                    self.gradient[i] = trial.gradient[i]
                else:
                    self.lacks_gradient = True
        self._probes.clear()
        self._has_slope.assign(self.n, 0)
        self._n_proposed = self._n_observed = 0
        if self.lacks_gradient or m:
            for i in range(self.n):
                self._probes.push_back(i)
        return self.go_central() if self.is_central else 0

    cdef int go_central(self) except -1 nogil:
        cdef Py_ssize_t i
        self.is_central = True
        for i in range(self.n):
            if self.spacing <= self.point[i] <= 1 - self.spacing:
                self._probes.push_back(self.n + i)
        return 0

    cdef bint next_probe(self, double* point) noexcept nogil:
        if self._n_proposed == self._probes.size():
            return False
        cdef Py_ssize_t probe = self._probes[self._n_proposed]
        self._n_proposed += 1
        memcpy(point, self.point.data(), self.n * sizeof(double))
        point[probe % self.n] += self._offset(probe)
        return True

    cdef int take_probe(self, const Trial* trial) except -1 nogil:
        cdef Py_ssize_t probe = self._probes[self._n_observed], axis = probe % self.n, i
        cdef double offset = trial.point[axis] - self.point[axis], slope
        self._n_observed += 1
        for i in range(trial.n_constraints):
            slope = (trial.constraints[i] - self.constraints[i]) / offset
            if isfinite(slope):
                self.normals[i * self.n + axis] = slope
        if self.lacks_gradient:
            slope = (trial.score.value - self.score.value) / offset
            if isfinite(slope):
                if self._has_slope[axis]:
                    slope = 0.5 * slope + 0.5 * self.gradient[axis]
                self.gradient[axis], self._has_slope[axis] = slope, True
                self._steepest = max(self._steepest, fabs(slope))
            elif (
                probe < self.n
                and not self.is_central
                and 0 <= self.point[axis] - offset <= 1
            ):
                self._probes.push_back(probe + self.n)
        if self.is_complete():
            self._normalize()
        return 0

    cdef bint is_complete(self) noexcept nogil:
        return self._n_observed == self._probes.size()

    cdef double distance(self, Py_ssize_t constraint, double amount) noexcept nogil:
        return amount / self.norms[constraint] if self.norms[constraint] > 0 else 0

    cdef double remoteness(self, const double* constraints) noexcept nogil:
        cdef double total = 0, excess
        cdef Py_ssize_t i
        for i in range(<Py_ssize_t>self.norms.size()):
            excess = self.distance(i, constraints[i])
            total += fabs(excess) if i < self.n_equalities else max(excess, 0.0)
        return total

    cdef double _offset(self, Py_ssize_t probe) noexcept nogil:
        cdef double offset = forward_offset(self.point[probe % self.n], self.spacing)
        return offset if probe < self.n else -offset

    cdef void _normalize(self) noexcept nogil:
        cdef Py_ssize_t i, j
        cdef double* normal
        for i in range(<Py_ssize_t>self.norms.size()):
            normal = &self.normals[i * self.n]
            self.norms[i] = sqrt(dot(normal, normal, self.n))
            if self.norms[i] == INFINITY:
                self.norms[i] = 0
            for j in range(self.n):
                normal[j] = self.distance(i, normal[j])
