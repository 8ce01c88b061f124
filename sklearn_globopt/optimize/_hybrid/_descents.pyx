"""Decides how far a descent is worth following."""

cimport cython

from sklearn_globopt._core._search cimport NOTHING, Trial, precedes

import os
def T(name, default): return float(os.environ.get(name, default))
cdef double FINAL_REACH = T("FINAL", 1e-4)
cdef Py_ssize_t TRIALS_PER_VARIABLE = int(T("CAP", 100))
# Within this share of its first radius, a known minimum is where a descent will end.
cdef double CAPTURE_SHARE = T("CAPT", 0.7)
# Each time the reach has fallen by this factor, the descent is compared with the rival.
cdef double LEVEL_FACTOR = 0.2
cdef double FIRST_LEVEL = T("LEVEL", 0.2)
# It goes on only if the gap is under this many times its gain since the last time.
cdef double HOPELESS_GAP = T("GAP", 0.5)


@cython.final
cdef class WatchedDescent(LocalSearch):
    def __init__(self, LocalSearch search not None):
        super().__init__(search.n_variables, search.tol)
        self._search, self.minima = search, Minima(search.n_variables)

    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        LocalSearch.start(self, point, score, radius)
        self.ending, self.found_new, self.is_persistent = RUNNING, False, False
        self.final_reach = max(FINAL_REACH, self.tol)
        self.n_trials = 0
        self.max_trials = TRIALS_PER_VARIABLE * self.n_variables
        self._first_reach, self._level_reach = radius, FIRST_LEVEL * radius
        self._level_value = score.value
        self._search.start(point, score, radius)
        self._seen_iterations = self._search.iterations
        return 0

    cdef int propose(self, double* point) except -1 nogil:
        cdef int request
        if self.ending != RUNNING:
            return NOTHING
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
        self.n_trials += 1
        if self._n_pending or self._search.iterations == self._seen_iterations:
            return 0
        self._seen_iterations = self._search.iterations
        self.iterations += 1
        self.reach = self._search.reach
        cdef Ending ending = self._judge()
        return 0 if ending == RUNNING else self._end(ending)

    cdef Ending _judge(self) noexcept nogil:
        if self.n_trials >= self.max_trials * (0.4 if precedes(self.rival, self.best) else 1):
            return OUT_OF_TRIALS
        if self.best.violation > 0:
            return RUNNING
        if self.reach < self.final_reach:
            return ROUGH
        if self.is_persistent:
            return RUNNING
        cdef double capture = CAPTURE_SHARE * self._first_reach
        if self.minima.covering(self.best_point.data(), self.best, capture) >= 0:
            return KNOWN
        if self.reach < self._level_reach:
            if (
                precedes(self.rival, self.best)
                and self.best.value - self.rival.value
                > HOPELESS_GAP * (self._level_value - self.best.value)
            ):
                return ROUGH
            self._level_reach, self._level_value = 2 * LEVEL_FACTOR * self.reach, self.best.value
        return RUNNING

    cdef int _end(self, Ending ending) except -1 nogil:
        self.ending = ending
        if ending == CONVERGED or ending == ROUGH:
            self.found_new = self.minima.add(self.best_point.data(), self.best, self.reach)
        return 0
