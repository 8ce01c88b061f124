"""Decides when the record is refined to tol, and when the other minima are."""

cimport cython

from sklearn_globopt._core._search cimport NOTHING, precedes
from sklearn_globopt.optimize._hybrid._descents cimport CONVERGED, ROUGH
from sklearn_globopt.optimize._hybrid._lanes cimport DESCEND, SIMPLEX
from sklearn_globopt.optimize._local._local_search cimport checking_radius

# Trials are for each variable. A record is polished once it has stood for so long.
cdef Py_ssize_t POLISH_WAIT = 40
cdef Py_ssize_t POLISH_TRIALS = 40
cdef Py_ssize_t SIMPLEX_TRIALS = 60
cdef double MAX_RESERVE_SHARE = 0.2
# A polish needs about so many batches, however large they are.
cdef double POLISH_BATCHES = 30
# The result lists the minima that are located this closely, with the last trials.
cdef double LISTED_REACH = 1e-6
cdef double LISTING_SHARE = 0.1


@cython.final
cdef class Polish:
    def __init__(
        self,
        Record record not None,
        Lanes lanes not None,
        LocalSearch simplex,
        Py_ssize_t maxfev,
        Py_ssize_t batch_size,
    ):
        cdef Py_ssize_t n = record.point.size()
        self._record, self._lanes, self._n, self._tol = record, lanes, n, lanes.tol
        self._maxfev, self._batch_size = maxfev, batch_size
        self.simplex, self.uses_simplex = simplex, simplex is not None
        if self.uses_simplex:
            simplex.width = batch_size // 2
        needed = 30 * n + 2 * n * n + POLISH_BATCHES * (batch_size - 1)
        self._reserve = int(min(MAX_RESERVE_SHARE * maxfev, needed))

    def other_minima(self):
        """Return those that are located closely enough, as a Conclusion lists them."""
        return self._lanes.minima.located_within(
            max(LISTED_REACH, self._tol), self._record.point
        )

    cdef bint is_urgent(self, Py_ssize_t n_left) noexcept nogil:
        return n_left <= self._reserve and self._is_needed()

    cdef bint interrupts(self, Lane lane, Py_ssize_t n_left) noexcept nogil:
        if lane.job == SIMPLEX:
            return self._is_needed() and not self._simplex_leads()
        return self.is_urgent(n_left) and not lane.leads(self._record.score)

    cdef bint is_record_in_hand(self) noexcept nogil:
        return self._lanes.any_leads(self._record.score) or (
            self._lanes.is_doing(SIMPLEX) and self._simplex_leads()
        )

    cdef bint begin(
        self, Lane lane, Py_ssize_t time, Py_ssize_t n_left, bint is_moving
    ) except -1 nogil:
        cdef bint is_due = not is_moving and time >= max(
            self._next_time, self._record.time + POLISH_WAIT * self._n
        )
        if self.is_urgent(n_left) or (is_due and self._is_needed()):
            if not self.is_record_in_hand():
                lane.descend(
                    self._record.point.data(),
                    self._record.score,
                    max(self._record.reach, 10 * self._tol),
                )
                self.take_over(lane, n_left)
        elif n_left <= LISTING_SHARE * self._maxfev and (
            lane.descent.resume_rough(max(LISTED_REACH, self._tol))
        ):
            lane.job = DESCEND
            lane.is_polishing = lane.descent.is_persistent = True
        return lane.is_polishing

    cdef bint wants(self, Lane lane) noexcept nogil:
        # Beside other lanes a polish delays little, and to begin anew costs batches.
        return (
            self._batch_size > 1
            and self._is_needed()
            and lane.leads(self._record.score)
            and (lane.descent.ending == ROUGH or lane.descent.ending == CONVERGED)
        )

    cdef void take_over(self, Lane lane, Py_ssize_t n_left) noexcept nogil:
        lane.job, lane.is_polishing, lane.n_trials = DESCEND, True, 0
        lane.descent.persist(
            self._maxfev if n_left <= self._reserve else POLISH_TRIALS * self._n
        )

    cdef int ask_simplex(self, Lane lane, double* point) except -1 nogil:
        if self._simplex_time(lane) > lane.deadline:
            return NOTHING
        return self.simplex.propose(point)

    cdef bint next_job(self, Lane lane) except -1 nogil:
        if lane.job == SIMPLEX:
            if self._simplex_leads():
                self._record.is_descended = True
                if self._simplex_time(lane) <= lane.deadline:
                    self._record.mark_polished()
            return False
        if (
            not (self.uses_simplex and self._record.is_polished)
            or lane.descent.final_reach > 0
            or not lane.leads(self._record.score)
            or self._lanes.is_doing(SIMPLEX)
        ):
            return False
        lane.job = SIMPLEX
        lane.deadline = self._simplex_time(lane) + SIMPLEX_TRIALS * self._n
        self.simplex.start(
            self._record.point.data(), self._record.score, checking_radius(self._tol)
        )
        return True

    cdef void end_turn(self, Lane lane, Py_ssize_t time) noexcept nogil:
        self._next_time = time + (
            4 * lane.n_trials if self._record.is_polished else time
        )

    cdef bint _is_needed(self) noexcept nogil:
        return self._record.is_usable() and not self._record.is_polished

    cdef bint _simplex_leads(self) noexcept nogil:
        return not precedes(self._record.score, self.simplex.best)

    cdef Py_ssize_t _simplex_time(self, Lane lane) noexcept nogil:
        """A count of the lane's trials that the simplex's guesses do not advance."""
        return lane.n_trials - self.simplex.n_guesses
