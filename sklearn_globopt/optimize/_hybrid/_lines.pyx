"""The univariate global search along each axis in turn, through the best point."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy

from sklearn_globopt._core._search cimport NOTHING, VALUE, Score, Trial

# A line that moves the point this far has found another basin.
cdef double JUMP_IN_TOLS = 5


cdef inline Trial trial_on_line(const double* place, Score score) noexcept nogil:
    cdef Score seen = Score(0, INFINITY if score.violation else score.value)
    return Trial(place, seen, NULL, NULL, 0, 0, NULL, 0)


@cython.final
cdef class AxisSweep(LocalSearch):
    def __init__(
        self,
        Py_ssize_t n_variables,
        LineSearch line not None,
        Py_ssize_t trials_per_line,
    ):
        super().__init__(n_variables, line.tol)
        self._line, self._trials_per_line = line, trials_per_line

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        return self.start(trial.point, trial.score, 1)

    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        LocalSearch.start(self, point, score, radius)
        self._pending, self._n_lines, self._n_misses = -1, 0, 0
        return self._begin_line()

    cdef int propose(self, double* point) except -1 nogil:
        while self._pending < 0 and self._goes_on():
            if (
                self._n_trials < self._trials_per_line
                and self._line.propose(&self._pending) != NOTHING
            ):
                memcpy(point, self._base.data(), self.n_variables * sizeof(double))
                point[self._axis] = min(self._low + self._pending * self._length, 1.0)
                return VALUE
            self._axis = (self._axis + 1) % self.n_variables
            self._n_lines += 1
            self._n_misses += not self._has_jumped
            self.iterations += 1
            if self._goes_on():
                self._begin_line()
        return NOTHING

    cdef int observe(self, const Trial* trial) except -1 nogil:
        cdef Trial seen = trial_on_line(&self._pending, trial.score)
        cdef double shift = fabs(trial.point[self._axis] - self._base[self._axis])
        if self.note(trial):
            self._has_jumped = shift > JUMP_IN_TOLS * self.tol * self._length
        self._line.observe(&seen)
        self._n_trials += 1
        self._pending = -1
        return 0

    cdef bint _goes_on(self) noexcept nogil:
        return 2 * self._n_misses <= self._n_lines < self.n_variables

    cdef int _begin_line(self) except -1 nogil:
        cdef double centre = self.best_point[self._axis]
        self._base.assign(self.best_point.begin(), self.best_point.end())
        self._low = max(centre - self.reach, 0.0)
        self._length = min(centre + self.reach, 1.0) - self._low
        self._n_trials, self._has_jumped = 0, False
        cdef double place = min((centre - self._low) / self._length, 1.0)
        cdef Trial known = trial_on_line(&place, self.best)
        self._line.restart()
        return self._line.adopt(&known)
