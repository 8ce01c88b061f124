"""The univariate global search along each axis in turn, through the best point."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy

from sklearn_globopt._core._search cimport NOTHING, VALUE, precedes
from sklearn_globopt._core._trial cimport plain_trial

# A line that moves the point this far has found another basin.
cdef double JUMP_IN_TOLS = 5
# About as many points as any line needs. The inner ones are shifted by this share of
# their distance, so that a periodic function does not look flat.
cdef Py_ssize_t SURVEY_TRIALS = 27
cdef double SURVEY_SHIFT = 0.447


cdef inline Trial trial_on_line(const double* place, Score score) noexcept nogil:
    cdef Score seen = Score(0, INFINITY if score.violation else score.value)
    return plain_trial(place, seen)


@cython.final
cdef class Line:
    def __init__(self, LineSearch search not None, Py_ssize_t max_trials):
        self._search, self._max_trials = search, max_trials

    cdef int begin(
        self, LocalSearch sweep, Py_ssize_t axis, bint surveys
    ) except -1 nogil:
        cdef double centre = sweep.best_point[axis]
        self.axis, self.is_running, self.has_jumped = axis, True, False
        self._base.assign(sweep.best_point.begin(), sweep.best_point.end())
        self._low = max(centre - sweep.reach, 0.0)
        self._length = min(centre + sweep.reach, 1.0) - self._low
        self._best, self._n_trials = sweep.best, 0
        self._n_surveyed = SURVEY_TRIALS if surveys else 0
        cdef double place = min((centre - self._low) / self._length, 1.0)
        cdef Trial known = trial_on_line(&place, sweep.best)
        self._search.restart()
        return self._search.adopt(&known)

    cdef bint propose(self, double* point, double* place) except -1 nogil:
        cdef Py_ssize_t number = self._n_trials + self.n_pending
        # The search adopts trials only until it knows both ends, so those come later.
        if number < self._n_surveyed:
            place[0] = (number + SURVEY_SHIFT) / self._n_surveyed
        elif number >= self._max_trials or self._search.propose(place) == NOTHING:
            return False
        memcpy(point, self._base.data(), self._base.size() * sizeof(double))
        point[self.axis] = min(self._low + place[0] * self._length, 1.0)
        self.n_pending += 1
        return True

    cdef bint observe(self, const Trial* trial, double place) except -1 nogil:
        cdef Trial seen = trial_on_line(&place, trial.score)
        cdef double shift = fabs(trial.point[self.axis] - self._base[self.axis])
        if self._n_trials < self._n_surveyed:
            self._search.adopt(&seen)
        else:
            self._search.observe(&seen)
        self._n_trials += 1
        self.n_pending -= 1
        if not precedes(trial.score, self._best):
            return False
        self._best = trial.score
        self.has_jumped = shift > JUMP_IN_TOLS * self._search.tol * self._length
        return True


@cython.final
cdef class AxisSweep(LocalSearch):
    """It runs as many `lines` at once as it is given, if the batch has room."""

    def __init__(self, Py_ssize_t n_variables, lines):
        cdef Line line
        self._references = list(lines)
        for line in self._references:
            self._lines.push_back(<PyObject*>line)
        super().__init__(n_variables, (<Line?>self._references[0])._search.tol)

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        return self.start(trial.point, trial.score, 1)

    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        cdef PyObject* line
        LocalSearch.start(self, point, score, radius)
        self._n_running = self._n_lines = self._n_misses = 0
        self._combined.assign(point, point + self.n_variables)
        self._has_changed = False
        for line in self._lines:
            (<Line>line).is_running = False
        return 0

    cdef int propose(self, double* point) except -1 nogil:
        cdef PyObject* line
        cdef Py_ssize_t n_lines = -1
        while n_lines < self._n_lines:
            n_lines = self._n_lines
            for line in self._lines:
                if self._ask(<Line>line, point):
                    return VALUE
        if not self._has_changed or self._combined == self.best_point:
            return NOTHING
        self._has_changed = False
        memcpy(point, self._combined.data(), self.n_variables * sizeof(double))
        self._pending.push_back(Spot(NULL, 0))
        return VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        cdef Spot spot = self._pending.front()
        cdef Py_ssize_t axis
        self._pending.pop_front()
        self.note(trial)
        if spot.line != NULL and (<Line>spot.line).observe(trial, spot.place):
            axis = (<Line>spot.line).axis
            self._combined[axis], self._has_changed = trial.point[axis], True
        return 0

    cdef bint _ask(self, Line line, double* point) except -1 nogil:
        """Begin the line anew if it is free, and end it if it has finished."""
        cdef Py_ssize_t n = self.n_variables
        cdef double place
        if not line.is_running:
            if 2 * self._n_misses > self._n_lines or (
                self._n_lines + self._n_running == n
            ):
                return False
            line.begin(self, (self._axis + self._n_running) % n, self.width > 1)
            self._n_running += 1
        if line.propose(point, &place):
            self._pending.push_back(Spot(<PyObject*>line, place))
            return True
        if line.n_pending == 0:
            line.is_running, self._axis = False, (self._axis + 1) % n
            self._n_running -= 1
            self._n_lines += 1
            self._n_misses += not line.has_jumped
            self.iterations += 1
        return False
