"""Counts the trials of a run, and keeps the best one and the history."""

cimport cython
from libc.math cimport NAN, isnan

from sklearn_globopt._core._arrays cimport to_array


@cython.final
cdef class Tally:
    def __init__(self, box, bint keeps_history):
        self._n_features, self._is_scalar = box.lower.size, box.is_scalar
        self._keeps_history = keeps_history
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
