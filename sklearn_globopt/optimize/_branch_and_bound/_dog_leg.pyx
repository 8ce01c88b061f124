"""Powell's dog-leg method with a BFGS model, projected onto the unit cube."""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, copysign, fabs, isfinite, sqrt

from sklearn_globopt.optimize._local._cholesky cimport factor_row, row_start, solve_both
from sklearn_globopt.optimize._local._vectors cimport (
    add_multiple,
    clip_to_unit,
    dot,
    multiply,
)

# Shares of the predicted fall, below and above which the trust region changes.
cdef double POOR_GAIN = 0.25
cdef double GOOD_GAIN = 0.75
cdef double MIN_STEP = 16 * DBL_EPSILON
cdef double RIDGE = 1e-14
cdef double VALUE_ERROR = 4 * DBL_EPSILON
cdef Py_ssize_t MAX_STEPS = 1000
cdef Py_ssize_t MAX_STEPS_PER_VARIABLE = 100


cdef inline double remaining_share(double tol, double blur) noexcept nogil:
    """How much of its largest slope a descent may keep at a smooth minimizer."""
    return 10 * sqrt(max(tol, blur))


@cython.final
cdef class DogLeg:
    def __init__(self, Py_ssize_t n, double tol):
        self.n, self._tol = n, tol
        self.target.resize(n)
        self._slope.resize(n)
        self._step.resize(n)
        self._newton.resize(n)
        self._product.resize(n)
        self._change.resize(n)

    cdef int start(self, const Site* site, double radius) except -1 nogil:
        self.here, self.progress = site[0], DESCENDING
        self._radius, self._steepest = max(radius, self._tol), 0
        self._has_hessian = self._has_moved = False
        self._steepest_along.assign(self.n, 0.0)
        self._tested, self._short_step_failed = -1, False
        self._steps_left = MAX_STEPS + MAX_STEPS_PER_VARIABLE * self.n
        return self._plan()

    cdef int take(self, const Site* site, double blur) except -1 nogil:
        cdef double fall = self.here.value - site.value
        cdef double noise = VALUE_ERROR * fabs(self.here.value)
        if self._tested >= 0:
            if fall > 0:
                self.progress = STALLED
            else:
                self._test_next(blur)
            return 0
        cdef double gain = fall / self._scale / self._predicted
        if isfinite(fall):
            self._steepest = max(self._steepest, fabs(fall) / self._length)
        if not site.gradient.empty():
            self._update_hessian(site)
        if fall > 0:
            self.here, self._has_moved = site[0], True
        elif self._predicted * self._scale <= noise:
            self._test_next(blur)
            return 0
        elif self._is_shortest:
            if self._scale > remaining_share(self._tol, blur) * self._steepest:
                self.progress = STALLED
            else:
                self._test_next(blur)
            return 0
        elif self._length < self._tol:
            self._short_step_failed = True
        if not gain >= POOR_GAIN:
            # The least point of the parabola through both values, within limits.
            self._radius = self._length * max(0.5 / (1 - min(gain, 0.0)), 0.1)
        elif gain > GOOD_GAIN:
            self._radius = max(self._radius, 2 * self._length)
        self._steps_left -= 1
        if self._steps_left == 0:
            self.progress = STALLED
            return 0
        return self._plan()

    cdef void _test_next(self, double blur) noexcept nogil:
        """Try a step along each variable whose derivative has not died away.

        Beside a much stiffer variable, a descent can stop with one far from its best.
        """
        cdef double share = remaining_share(self._tol, blur), slope, x
        cdef Py_ssize_t i
        for i in range(self._tested + 1, self.n):
            slope, x = self._slope[i], self.here.point[i]
            if fabs(slope) * self._scale > share * self._steepest_along[i]:
                self._tested, self.target = i, self.here.point
                self.target[i] = clip_to_unit(x - copysign(0.1 * share, slope))
                return
        self.progress = CONVERGED

    cdef int _plan(self) except -1 nogil:
        self._load_slope()
        if self.progress != DESCENDING:
            return 0
        self._radius = max(self._radius, self._tol)
        if self._has_hessian:
            self._bend()
            self._aim()
            if self._predicted > 0:
                return 0
            # The cube has cut the step so that it climbs, or the model has overflowed.
            self._has_hessian = False
        self._descend(self._radius)
        self._aim()
        if not self._predicted > 0:
            self._test_next(0)  # The step is lost to rounding.
        return 0

    cdef int _load_slope(self) except -1 nogil:
        cdef double scale = 0, entry, x
        cdef Py_ssize_t i
        self._free.clear()
        for i in range(self.n):
            entry, x = self.here.gradient[i], self.here.point[i]
            self._steepest_along[i] = max(self._steepest_along[i], fabs(entry))
            if (entry > 0 and x == 0) or (entry < 0 and x == 1):
                self._slope[i] = 0
            else:
                self._slope[i], scale = entry, max(scale, fabs(entry))
                self._free.push_back(i)
        if scale == 0:
            if self._has_moved or <Py_ssize_t>self._free.size() < self.n:
                self.progress = CONVERGED
            else:
                self.progress = FLAT
            return 0
        for i in range(self.n):
            self._slope[i] /= scale
        if self._has_hessian:
            entry = self._scale / scale
            for i in range(self.n * self.n):
                self._hessian[i] *= entry
        self._scale, self._steepest = scale, max(self._steepest, scale)
        return 0

    cdef int _bend(self) except -1 nogil:
        """Step along the path from here to the Cauchy point and on to Newton's."""
        cdef Py_ssize_t n = self.n, size = self._free.size(), i, j
        cdef double* newton = self._newton.data()
        cdef double* step = self._step.data()
        self._factor.resize(row_start(size))
        for i in range(size):
            for j in range(i + 1):
                self._factor[row_start(i) + j] = (
                    self._hessian[self._free[i] * n + self._free[j]]
                )
            factor_row(self._factor.data(), i, RIDGE)
            step[i] = -self._slope[self._free[i]]
        solve_both(self._factor.data(), step, size)
        self._newton.assign(n, 0.0)
        for i in range(size):
            newton[self._free[i]] = step[i]
        cdef double length = sqrt(dot(newton, newton, n))
        if length <= self._radius:
            # A model that is too stiff proposes short steps far from any minimum, so
            # only the failure of a step of length tol ends a descent. Shorter ones are
            # taken until one fails: they settle the stiff directions, and teach the
            # model the floor of a narrow valley.
            self._is_shortest = length <= self._tol and (
                self._short_step_failed or length <= MIN_STEP
            )
            self._short_step_failed = False
            for i in range(n):
                step[i] = newton[i] * (self._tol / length if self._is_shortest else 1)
            return 0
        cdef double square = dot(self._slope.data(), self._slope.data(), n)
        cdef double cauchy = square * sqrt(square) / self._curvature(self._slope.data())
        if not (0 < cauchy < self._radius and length < INFINITY):
            self._descend(self._radius)
            return 0
        self._descend(cauchy)
        add_multiple(newton, -1, step, n)
        cdef double along = dot(step, newton, n)
        cdef double room = (self._radius - cauchy) * (self._radius + cauchy)
        cdef double root = sqrt(along * along + dot(newton, newton, n) * room)
        add_multiple(step, room / (along + root), newton, n)
        return 0

    cdef void _descend(self, double length) noexcept nogil:
        cdef double norm = sqrt(dot(self._slope.data(), self._slope.data(), self.n))
        cdef Py_ssize_t i
        for i in range(self.n):
            self._step[i] = -length / norm * self._slope[i]
        self._is_shortest = self._radius <= self._tol

    cdef void _aim(self) noexcept nogil:
        """Cut the step to the cube, and predict its fall."""
        cdef double* step = self._step.data()
        cdef Py_ssize_t i
        for i in range(self.n):
            self.target[i] = clip_to_unit(self.here.point[i] + step[i])
            step[i] = self.target[i] - self.here.point[i]
        self._length = sqrt(dot(step, step, self.n))
        self._predicted = -dot(self._slope.data(), step, self.n)
        if self._has_hessian and not self._is_shortest:
            self._predicted -= 0.5 * self._curvature(step)

    cdef double _curvature(self, const double* direction) noexcept nogil:
        multiply(self._hessian.data(), direction, self._product.data(), self.n)
        return dot(direction, self._product.data(), self.n)

    cdef int _update_hessian(self, const Site* site) except -1 nogil:
        cdef Py_ssize_t n = self.n, i
        cdef double* change = self._change.data()
        for i in range(n):
            change[i] = (site.gradient[i] - self.here.gradient[i]) / self._scale
        cdef double seen = dot(change, self._step.data(), n)
        if not self._has_hessian:
            if not 0 < seen < INFINITY:
                return 0
            self._hessian.assign(n * n, 0.0)
            for i in range(n):
                self._hessian[i * n + i] = seen / (self._length * self._length)
        cdef double expected = self._curvature(self._step.data()), share
        cdef double* product = self._product.data()
        if seen < 0.2 * expected:
            # Powell's damping keeps the model convex.
            share = 0.8 * expected / (expected - seen)
            for i in range(n):
                change[i] = share * change[i] + (1 - share) * product[i]
            seen = 0.2 * expected
        for i in range(n):
            add_multiple(&self._hessian[i * n], change[i] / seen, change, n)
            add_multiple(&self._hessian[i * n], -product[i] / expected, product, n)
        self._has_hessian = expected > 0 and isfinite(dot(change, change, n) / seen)
        return 0
