"""Lends the end of a global search's budget to a local polish."""

cimport cython
from libc.math cimport INFINITY
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport NOTHING, Score, Search, Trial
from sklearn_globopt.optimize._local._local_search cimport LocalSearch, checking_radius
from sklearn_globopt.optimize._local._proposals cimport Proposals, Source

from sklearn_globopt.optimize._local._simplex import SimplexSearch

cdef enum Turn:
    EXPLORE
    MODEL
    # A model also stops at a kink or at the edge of the domain; a simplex goes on.
    SIMPLEX

cdef double MAX_RADIUS = 0.1
cdef Py_ssize_t FIRST_POLISH_PER_VARIABLE = 50


@cython.final
cdef class PolishedSearch(Search):
    """Runs `explorer`, polishes its record, and hands back the trials left over.

    If `may_end_early`, the record is also polished whenever the trials have doubled.
    The explorer fills what the polish leaves of a batch.
    """

    fills_batches = adopts_late = True

    cdef Search explorer
    cdef LocalSearch model, simplex
    cdef Turn turn
    cdef Proposals proposals
    cdef Source polisher
    cdef Py_ssize_t n_observed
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
        Py_ssize_t batch_size,
        bint may_end_early,
    ):
        cdef Py_ssize_t n = explorer.n_variables
        self.explorer, self.n_variables = explorer, n
        self.model, self.simplex = model, SimplexSearch(n, model.tol)
        self.proposals, self.polisher = Proposals(n), Source()
        self.model.width = self.simplex.width = batch_size
        cdef Py_ssize_t reserve = min(maxfev // 3, 200 * n + 50 * n * n)
        # A polish may take a batch for each trial, and costs the explorer little then.
        if reserve and batch_size > maxfev // reserve:
            self.final_stretch = 0
        else:
            self.final_stretch = maxfev - reserve * batch_size
        self.next_polish = self.final_stretch
        if may_end_early:
            self.next_polish = min(self.next_polish, FIRST_POLISH_PER_VARIABLE * n)
        self.record_value = INFINITY

    def conclude(self):
        return self.explorer.conclude()._replace(locally_converged=self.is_polished)

    cdef int propose(self, double* point) except -1 nogil:
        cdef int request = self.polish(point)
        if request != NOTHING:
            return request
        request = self.explorer.propose(point)
        if request != NOTHING:
            self.proposals.add_filler()
        elif self.proposals.size() == 0 and self.needs_polish():
            self.begin_model()
            return self.polish(point)
        return request

    cdef int observe(self, const Trial* trial) except -1 nogil:
        if self.proposals.pop_oldest() == NULL:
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
        return self.note(trial)

    cdef int note(self, const Trial* trial) except -1 nogil:
        self.n_observed += 1
        if trial.score.value < self.record_value:
            self.record.assign(trial.point, trial.point + self.n_variables)
            self.record_value, self.is_polished = trial.score.value, False
        return 0

    cdef bint needs_polish(self) noexcept nogil:
        return self.record_value < INFINITY and not self.is_polished

    cdef int polish(self, double* point) except -1 nogil:
        """Return NOTHING if no polish is due, or if it waits for a trial."""
        cdef int request
        if self.polisher.held_request != NOTHING:
            return self.proposals.readmit(self.polisher, point)
        if self.turn == EXPLORE:
            if self.n_observed < self.next_polish or not self.needs_polish():
                return NOTHING
            self.begin_model()
        while self.turn != EXPLORE:
            if self.turn == MODEL:
                request = self.model.propose(point)
            else:
                request = self.simplex.propose(point)
            if request != NOTHING or self.polisher.n_pending:
                return self.proposals.admit(self.polisher, request, point)
            self.pass_turn()
        return NOTHING

    cdef int begin_model(self) except -1 nogil:
        # A quarter of the spacing that the trials would have on a grid.
        cdef double radius = (
            0.25 * (<double>self.n_observed) ** (-1.0 / self.n_variables)
        )
        radius = min(max(radius, self.model.tol), MAX_RADIUS)
        self.turn = MODEL
        return self.model.start(self.record.data(), Score(0, self.record_value), radius)

    cdef int pass_turn(self) except -1 nogil:
        cdef Score reached = (
            self.model.best if self.turn == MODEL else self.simplex.best
        )
        cdef double radius = checking_radius(self.simplex.tol)
        if self.record_value < reached.value:
            return self.begin_model()
        if self.turn == MODEL:
            self.turn = SIMPLEX
            return self.simplex.start(self.record.data(), reached, radius)
        self.next_polish = min(2 * self.n_observed, self.final_stretch)
        self.turn, self.is_polished = EXPLORE, True
        return 0
