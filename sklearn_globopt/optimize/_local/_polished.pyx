"""Lends the end of a global search's budget to a local polish."""

cimport cython
from libc.math cimport INFINITY
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport NOTHING, Score, Search, Trial
from sklearn_globopt.optimize._local._local_search cimport LocalSearch

from sklearn_globopt.optimize._local._simplex import SimplexSearch

cdef enum Turn:
    EXPLORE
    MODEL
    # A model also stops at a kink or at the edge of the domain; a simplex goes on.
    SIMPLEX

cdef double MAX_RADIUS = 0.1
cdef double SIMPLEX_RADIUS_IN_TOLS = 100
cdef Py_ssize_t FIRST_POLISH_PER_VARIABLE = 50


@cython.final
cdef class PolishedSearch(Search):
    """Runs `explorer`, polishes its record, and hands back the trials left over.

    If `may_end_early`, the record is also polished whenever the trials have doubled.
    """

    fills_batches = adopts_late = True

    cdef Search explorer
    cdef LocalSearch model, simplex
    cdef Turn turn
    cdef Py_ssize_t n_proposed, n_observed
    # From this trial on, each new record is polished at once.
    cdef Py_ssize_t final_stretch
    cdef Py_ssize_t next_polish
    cdef vector[double] record
    cdef double record_value
    cdef bint is_polished

    def __init__(
        self,
        Search explorer not None,
        LocalSearch model not None,
        Py_ssize_t maxfev,
        bint may_end_early,
    ):
        cdef Py_ssize_t n = explorer.n_variables
        self.explorer, self.n_variables = explorer, n
        self.model, self.simplex = model, SimplexSearch(n, model.tol)
        self.final_stretch = maxfev - min(maxfev // 3, 200 * n + 50 * n * n)
        self.next_polish = self.final_stretch
        if may_end_early:
            self.next_polish = min(self.next_polish, FIRST_POLISH_PER_VARIABLE * n)
        self.record_value = INFINITY

    def conclude(self):
        return self.explorer.conclude()._replace(locally_converged=self.is_polished)

    cdef int propose(self, double* point) except -1 nogil:
        cdef int request = self.ask(point)
        while request == NOTHING and self.n_proposed == self.n_observed:
            if not self.pass_turn():
                break
            request = self.ask(point)
        if request != NOTHING:
            self.n_proposed += 1
        return request

    cdef int observe(self, const Trial* trial) except -1 nogil:
        if self.turn == EXPLORE:
            self.explorer.observe(trial)
        elif self.turn == MODEL:
            self.model.observe(trial)
        else:
            self.simplex.observe(trial)
        self.iterations = (
            self.explorer.iterations + self.model.iterations + self.simplex.iterations
        )
        return self.note(trial)

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        self.explorer.adopt(trial)
        self.n_proposed += 1
        return self.note(trial)

    cdef int note(self, const Trial* trial) except -1 nogil:
        self.n_observed += 1
        if trial.score.value < self.record_value:
            self.record.assign(trial.point, trial.point + self.n_variables)
            self.record_value, self.is_polished = trial.score.value, False
        return 0

    cdef bint needs_polish(self) noexcept nogil:
        return self.record_value < INFINITY and not self.is_polished

    cdef int ask(self, double* point) except -1 nogil:
        if self.turn == MODEL:
            return self.model.propose(point)
        if self.turn == SIMPLEX:
            return self.simplex.propose(point)
        if self.n_proposed >= self.next_polish and self.needs_polish():
            return NOTHING
        return self.explorer.propose(point)

    cdef bint pass_turn(self) except -1 nogil:
        """Start the next part, and return false if all have finished."""
        cdef Score score = Score(0, self.record_value)
        cdef double radius
        if self.turn == EXPLORE:
            if not self.needs_polish():
                return False
            # A quarter of the spacing that the trials would have on a grid.
            radius = 0.25 * (<double>self.n_observed) ** (-1.0 / self.n_variables)
            radius = min(max(radius, self.model.tol), MAX_RADIUS)
            self.model.start(self.record.data(), score, radius)
            self.turn = MODEL
        elif self.turn == MODEL:
            radius = min(SIMPLEX_RADIUS_IN_TOLS * self.simplex.tol, MAX_RADIUS)
            self.simplex.start(self.record.data(), score, radius)
            self.turn = SIMPLEX
        else:
            self.next_polish = min(2 * self.n_observed, self.final_stretch)
            self.turn, self.is_polished = EXPLORE, True
        return True
