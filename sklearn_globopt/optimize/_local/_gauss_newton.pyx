"""The method of Levenberg and Marquardt, as a trust region in the unit cube."""

cimport cython
from libc.math cimport INFINITY, isfinite, sqrt
from libc.string cimport memcpy
from libcpp.vector cimport vector
from scipy.linalg.cython_lapack cimport dgesvd

from sklearn_globopt._core._search cimport NOTHING, VALUE, Score, Trial
from sklearn_globopt.optimize._local._local_search cimport LocalSearch
from sklearn_globopt.optimize._local._spacing cimport forward_offset, least_spacing
from sklearn_globopt.optimize._local._vectors cimport add_multiple, clip_to_unit, dot

cdef enum Stage:
    FINISHED
    FIRST  # the starting point, for its residuals
    DIFFERENCES
    STEP

# Singular values below this share of the largest are lost in the differences' error.
cdef double MIN_SINGULAR = 1e-13
cdef double LEAST_GAIN = 1e-14
cdef double REACH_PER_GAIN = 0.1


@cython.final
cdef class GaussNewtonSearch(LocalSearch):
    """For trials with residuals. `resolution` is the distance that rounding blurs."""

    cdef Stage stage
    cdef Py_ssize_t n_proposed, n_observed  # within the stage
    cdef double spacing, radius, step_length, promised_gain
    cdef vector[double] point, step
    cdef double value
    cdef vector[double] residuals
    # Column by column, and divided by the norm of the residuals, against overflow.
    cdef vector[double] jacobian
    # The SVD of its columns that no bound holds, and the residuals in that basis.
    cdef vector[double] left, singular, right, loads
    cdef vector[double] work

    def __init__(self, Py_ssize_t n_variables, double tol, double resolution):
        super().__init__(n_variables, tol)
        self.spacing = least_spacing(resolution)
        self.step.resize(n_variables)

    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        LocalSearch.start(self, point, score, radius)
        self.point.assign(point, point + self.n_variables)
        self.stage, self.radius = FIRST, radius
        self.n_proposed = self.n_observed = 0
        return 0

    cdef int propose(self, double* point) except -1 nogil:
        cdef Py_ssize_t i = self.n_proposed
        if self.stage == FINISHED or self.n_proposed == self.stage_size():
            return NOTHING
        self.n_proposed += 1
        memcpy(point, self.point.data(), self.n_variables * sizeof(double))
        if self.stage == DIFFERENCES:
            point[i] += forward_offset(point[i], self.spacing)
        elif self.stage == STEP:
            for i in range(self.n_variables):
                point[i] = clip_to_unit(point[i] + self.step[i])
        return VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        self.note(trial)
        if self.stage == DIFFERENCES:
            self.take_difference(self.n_observed, trial)
        self.n_observed += 1
        if self.n_observed < self.stage_size():
            return 0
        self.n_proposed = self.n_observed = 0
        if self.stage == DIFFERENCES:
            return self.plan() if self.decompose() else self.finish()
        if self.stage == FIRST:
            return self.move_to(trial)
        self.iterations += 1
        cdef double share = (1 - trial.score.value / self.value) / self.promised_gain
        if share < 0.25:
            self.radius = (0.5 if share > 0 else 0.25) * self.step_length
        elif share > 0.75:
            self.radius = max(self.radius, 3 * self.step_length)
        if not share > 0:
            return self.plan()
        # Long steps that gain little only wander on a plateau.
        self.reach = min(
            max(self.step_length, 0.5 * self.reach),
            max(REACH_PER_GAIN * share * self.promised_gain, 0.1 * self.reach),
        )
        return self.move_to(trial)

    cdef Py_ssize_t stage_size(self) noexcept nogil:
        return self.n_variables if self.stage == DIFFERENCES else 1

    cdef int finish(self) noexcept nogil:
        self.stage = FINISHED
        return 0

    cdef int move_to(self, const Trial* trial) except -1 nogil:
        if trial.residuals == NULL or not 0 < trial.score.value < INFINITY:
            return self.finish()
        self.point.assign(trial.point, trial.point + self.n_variables)
        self.residuals.assign(trial.residuals, trial.residuals + trial.n_residuals)
        self.jacobian.assign(trial.n_residuals * self.n_variables, 0.0)
        self.value, self.stage = trial.score.value, DIFFERENCES
        return 0

    cdef void take_difference(self, Py_ssize_t axis, const Trial* trial) noexcept nogil:
        cdef Py_ssize_t i, m = self.residuals.size()
        cdef double* column = &self.jacobian[axis * m]
        cdef double unit = (trial.point[axis] - self.point[axis]) * sqrt(self.value)
        if trial.residuals == NULL or not isfinite(trial.score.value / self.value):
            return
        for i in range(m):
            column[i] = (trial.residuals[i] - self.residuals[i]) / unit

    cdef bint decompose(self) except -1 nogil:
        cdef int m = self.residuals.size(), n = self.n_variables, k = min(m, n)
        cdef int info, n_work = 5 * (m + n)
        cdef Py_ssize_t i, j
        cdef double slope
        self.left.assign(self.jacobian.begin(), self.jacobian.end())
        for j in range(n):
            slope = dot(&self.jacobian[j * m], self.residuals.data(), m)
            if self.point[j] == (0 if slope > 0 else 1):
                for i in range(m):
                    self.left[j * m + i] = 0
        self.singular.resize(k)
        self.loads.resize(k)
        self.right.resize(<Py_ssize_t>k * n)
        self.work.resize(n_work)
        dgesvd(
            "O", "S", &m, &n, self.left.data(), &m, self.singular.data(), NULL, &m,
            self.right.data(), &k, self.work.data(), &n_work, &info,
        )
        for j in range(k):
            self.loads[j] = dot(&self.left[j * m], self.residuals.data(), m)
            self.loads[j] /= sqrt(self.value)
        return info == 0 and self.singular[0] > 0

    cdef int plan(self) except -1 nogil:
        """Shrink the region until a step within the bounds promises a gain."""
        self.stage = STEP
        while True:
            self.write_step(self.damping())
            if not self.step_length > self.tol:
                return self.finish()
            self.promised_gain = self.predict_gain()
            if self.promised_gain > LEAST_GAIN:
                return 0
            self.radius = 0.25 * self.step_length

    cdef double component(self, size_t j, double damping) noexcept nogil:
        cdef double singular = self.singular[j]
        if singular <= MIN_SINGULAR * self.singular[0]:
            return 0
        return self.loads[j] / (singular + damping / singular)

    cdef double damping(self) noexcept nogil:
        """Newton's method on 1 / |step|, which rises to the root from the left."""
        cdef double damping = 0, squares, slope, component
        cdef size_t j
        for _ in range(30):
            squares = slope = 0
            for j in range(self.singular.size()):
                component = self.component(j, damping)
                if component != 0:
                    squares += component * component
                    slope += component * component / (self.singular[j] ** 2 + damping)
            if not sqrt(squares) > 1.1 * self.radius:
                break
            damping += (sqrt(squares) / self.radius - 1) * squares / slope
        return damping

    cdef void write_step(self, double damping) noexcept nogil:
        cdef Py_ssize_t i, j, n = self.n_variables, k = self.singular.size()
        cdef double* step = self.step.data()
        for i in range(n):
            step[i] = 0
            for j in range(k):
                step[i] -= self.component(j, damping) * self.right[i * k + j]
        # Overflow may have spoilt the damping; the step must still shrink.
        cdef double share = min(1.0, 1.1 * self.radius / sqrt(dot(step, step, n)))
        for i in range(n):
            step[i] = clip_to_unit(self.point[i] + share * step[i]) - self.point[i]
        self.step_length = sqrt(dot(step, step, n))

    cdef double predict_gain(self) noexcept nogil:
        """As a share of the present value."""
        cdef Py_ssize_t i, m = self.residuals.size()
        cdef double* change = self.work.data()
        for i in range(m):
            change[i] = 0
        for i in range(self.n_variables):
            add_multiple(change, self.step[i], &self.jacobian[i * m], m)
        return (
            -2 * dot(change, self.residuals.data(), m) / sqrt(self.value)
            - dot(change, change, m)
        )
