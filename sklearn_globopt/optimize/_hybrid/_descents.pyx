"""Decides how far a descent is worth following."""

cimport cython

from sklearn_globopt._core._search cimport NOTHING, Trial, precedes
from sklearn_globopt.optimize._hybrid._minima cimport Minimum
from sklearn_globopt.optimize._local._local_search cimport LARGEST_RADIUS

cdef double FINAL_REACH = 1e-4
cdef Py_ssize_t TRIALS_PER_VARIABLE = 100
cdef double KINK_ACCURACY = 0.01
cdef double SHARE_WHEN_BEHIND = 0.4
# Within this share of its first radius, a known minimum is where a descent will end.
cdef double CAPTURE_SHARE = 0.7
# Each time the reach has fallen by this factor, the descent is compared with the rival.
cdef double LEVEL_FACTOR = 0.4
cdef double FIRST_LEVEL = 0.2
# It goes on only if the gap is under this many times its gain since the last time.
cdef double HOPELESS_GAP = 0.5


@cython.final
cdef class WatchedDescent(LocalSearch):
    def __init__(self, LocalSearch search not None, Minima minima not None):
        super().__init__(search.n_variables, search.tol)
        self._search, self.minima = search, minima

    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        LocalSearch.start(self, point, score, radius)
        self.ending, self.found_new, self.is_persistent = RUNNING, False, False
        self.final_reach = max(FINAL_REACH, self.tol)
        self.n_trials, self._resumes_credible = 0, False
        self.max_trials = TRIALS_PER_VARIABLE * self.n_variables
        self._first_reach, self._level_reach = radius, FIRST_LEVEL * radius
        self._first_score, self._level_value = score, score.value
        self._search.start(point, score, radius)
        self._seen_iterations = self._search.iterations
        return 0

    cdef bint resume_rough(self, double reach) except -1 nogil:
        cdef Py_ssize_t index = self.minima.best_rough(reach)
        if index < 0:
            return False
        self.start(
            &self.minima.points[index * self.n_variables],
            self.minima.entries[index].score,
            min(self.minima.entries[index].reach, LARGEST_RADIUS),
        )
        self._resumes_credible = self.minima.entries[index].is_credible
        self.minima.remove(index)
        self.final_reach = reach
        return True

    cdef int propose(self, double* point) except -1 nogil:
        cdef int request
        if self.ending != RUNNING:
            return NOTHING
        self._search.width = self.width
        request = self._search.propose(point)
        if request != NOTHING:
            self._n_pending += 1
        elif self._n_pending == 0:
            self.reach = self.tol
            self._end(CONVERGED)
        return request

    cdef int observe(self, const Trial* trial) except -1 nogil:
        self._search.observe(trial)
        self.note(trial)
        self._n_pending -= 1
        self.n_trials += 1 - (self._search.n_guesses - self.n_guesses)
        self.n_guesses = self._search.n_guesses
        if self._n_pending or self._search.iterations == self._seen_iterations:
            return 0
        self._seen_iterations = self._search.iterations
        self.iterations += 1
        self.reach = self._search.reach
        cdef Ending ending = self._judge()
        return 0 if ending == RUNNING else self._end(ending)

    cdef void persist(self, Py_ssize_t max_trials) noexcept nogil:
        self.ending, self.found_new, self.is_persistent = RUNNING, False, True
        self.final_reach, self.n_trials, self.max_trials = 0, 0, max_trials

    cdef double capture(self) noexcept nogil:
        return CAPTURE_SHARE * self._first_reach

    cdef void give_way(self) noexcept nogil:
        if self.ending == RUNNING and not self.is_persistent:
            self.ending = KNOWN

    cdef Ending _judge(self) noexcept nogil:
        cdef bint is_behind = precedes(self.rival, self.best)
        cdef double share = SHARE_WHEN_BEHIND if is_behind else 1
        if self.n_trials >= share * self._search.effort * self.max_trials:
            return OUT_OF_TRIALS
        if self.best.violation > 0:
            return RUNNING
        # At a kink the error in value is linear in the distance, not quadratic.
        if self.reach < self.final_reach * (
            KINK_ACCURACY if self._search.is_at_kink and not is_behind else 1
        ):
            return ROUGH
        if self.is_persistent:
            return RUNNING
        if self.minima.covering(self.best_point.data(), self.best, self.capture()) >= 0:
            return KNOWN
        if self.reach < self._level_reach:
            if (
                is_behind
                and self.best.value - self.rival.value
                > HOPELESS_GAP * (self._level_value - self.best.value)
            ):
                return ROUGH
            self._level_reach = LEVEL_FACTOR * self.reach
            self._level_value = self.best.value
        return RUNNING

    cdef int _end(self, Ending ending) except -1 nogil:
        cdef bint is_credible = not self._search.is_at_kink and (
            self._resumes_credible or precedes(self.best, self._first_score)
        )
        self.ending = ending
        if ending == CONVERGED or ending == ROUGH:
            self.found_new = self.minima.add(
                self.best_point.data(), Minimum(self.best, self.reach, is_credible)
            )
        return 0
