"""The account of a run's trials: their number, the best, and whether they suffice."""

cimport cython
from libc.math cimport INFINITY, NAN, isnan

from sklearn_globopt._core._arrays cimport to_array
from sklearn_globopt._core._status cimport (
    F_TARGET,
    FINISHED,
    MAXFEV,
    MAXITER,
    RUNNING,
    UNBOUNDED,
)


@cython.final
cdef class Tally:
    def __init__(self, box, settings, Py_ssize_t maxfev):
        self._n_features, self._is_scalar = box.lower.size, box.is_scalar
        self._keeps_history = settings.history
        self._maxfev, self._maxiter = maxfev, settings.maxiter
        self._f_target = settings.f_target
        self.best.value = NAN
        self._best_point.assign(self._n_features, NAN)

    @property
    def best_value(self):
        return self.best.value

    @property
    def best_maxcv(self):
        return self.best.maxcv

    @property
    def is_feasible(self):
        return self.best.violation == 0

    def best_x(self):
        """Return a new copy of the best point, in the user's convention."""
        return self._best_point[0] if self._is_scalar else to_array(self._best_point)

    def history(self):
        """Return all trial points and their values."""
        points = to_array(self._point_history)
        if not self._is_scalar:
            points = points.reshape(-1, self._n_features)
        return points, to_array(self._value_history)

    cdef int count(self, const double* point, const Row* row) except -1 nogil:
        cdef Py_ssize_t j
        if self.nfev == 0 or row.violation < self.best.violation or (
            row.violation == self.best.violation
            and (
                row.value < self.best.value
                or (isnan(self.best.value) and not isnan(row.value))
            )
        ):
            self.best = row[0]
            self._best_point.assign(point, point + self._n_features)
        self.nfev += 1
        self.njev += row.has_gradient
        if self._keeps_history:
            self._value_history.push_back(row.value)
            for j in range(self._n_features):
                self._point_history.push_back(point[j])
        return 0

    cpdef Py_ssize_t n_left(self) noexcept nogil:
        return self._maxfev - self.nfev

    cpdef int judge_best(self) noexcept nogil:
        if self.best.violation == 0 and self.best.value <= self._f_target:
            return UNBOUNDED if self.best.value == -INFINITY else F_TARGET
        return RUNNING

    cpdef int reason_to_stop(
        self, bint is_finished, Py_ssize_t iterations
    ) noexcept nogil:
        cdef int stop = self.judge_best()
        if stop != RUNNING:
            return stop
        if is_finished:
            return FINISHED
        if self.n_left() <= 0:
            return MAXFEV
        return MAXITER if iterations >= self._maxiter else RUNNING
