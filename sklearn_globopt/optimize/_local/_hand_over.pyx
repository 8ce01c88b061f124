"""Descents that begin on a quadratic model and hand over to another search."""

cimport cython

from sklearn_globopt._core._search cimport NOTHING, Score, Trial
from sklearn_globopt.optimize._local._fan cimport n_gradients_within
from sklearn_globopt.optimize._local._local_search cimport (
    LARGEST_RADIUS,
    LocalSearch,
    checking_radius,
)

cdef double SIMPLEX_REACH_FACTOR = 100
cdef double OPENING_REACH = 0.01
cdef double OPENING_TRIALS_PER_VARIABLE = 3
cdef double SPRINT_RADIUS_IN_REACHES = 3


cdef class TwoStageSearch(LocalSearch):
    cdef LocalSearch model, successor
    cdef bint has_handed_over
    cdef Py_ssize_t n_pending

    def __init__(self, LocalSearch model not None, LocalSearch successor not None):
        super().__init__(model.n_variables, model.tol)
        self.model, self.successor, self.effort = model, successor, successor.effort

    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        LocalSearch.start(self, point, score, radius)
        self.has_handed_over = False
        return self.model.start(point, score, radius)

    cdef int propose(self, double* point) except -1 nogil:
        cdef int request
        self.model.width = self.successor.width = self.width
        if self.has_handed_over:
            request = self.successor.propose(point)
        else:
            request = self.model.propose(point)
        self.n_pending += request != NOTHING
        return request

    cdef int observe(self, const Trial* trial) except -1 nogil:
        self.note(trial)
        self.n_pending -= 1
        if self.has_handed_over:
            self.successor.observe(trial)
            self.reach = self.successors_reach()
        else:
            self.model.observe(trial)
            self.reach = self.model.reach
            if self.n_pending == 0:
                self.consider_handing_over()
        self.iterations = self.model.iterations + self.successor.iterations
        self.n_guesses = self.model.n_guesses + self.successor.n_guesses
        return 0

    cdef int hand_over(self, double radius) except -1 nogil:
        self.has_handed_over = True
        return self.successor.start(self.best_point.data(), self.best, radius)

    cdef double successors_reach(self) noexcept nogil:
        return self.successor.reach

    cdef int consider_handing_over(self) except -1 nogil:
        raise NotImplementedError


@cython.final
cdef class KinkFollower(TwoStageSearch):
    """The successor is a simplex, and takes over at a kink."""

    cdef double successors_reach(self) noexcept nogil:
        # A simplex may shrink for a while and then move on.
        return min(self.reach, SIMPLEX_REACH_FACTOR * self.successor.reach)

    cdef int consider_handing_over(self) except -1 nogil:
        self.is_at_kink = self.model.is_at_kink
        if self.is_at_kink:
            self.hand_over(checking_radius(self.reach))
        return 0


@cython.final
cdef class WideOpening(TwoStageSearch):
    """The model, whose wide steps ignore ripples, only opens the first descent."""

    cdef Py_ssize_t n_opening_trials
    cdef bint has_opened

    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        TwoStageSearch.start(self, point, score, radius)
        if self.has_opened:
            self.hand_over(radius)
        self.has_opened = True
        return 0

    cdef int consider_handing_over(self) except -1 nogil:
        self.n_opening_trials += 1
        if (
            self.reach < OPENING_REACH
            or self.n_opening_trials > OPENING_TRIALS_PER_VARIABLE * self.n_variables
        ):
            self.hand_over(min(10 * self.reach, LARGEST_RADIUS))
        return 0


@cython.final
cdef class Sprint(TwoStageSearch):
    """The model needs a batch for each trial. Given room, BFGS ends the descent."""

    cdef int propose(self, double* point) except -1 nogil:
        if not (self.has_handed_over or self.n_pending or self.model.is_at_kink) and (
            self.reach < OPENING_REACH
            and n_gradients_within(self.width, self.n_variables)
        ):
            self.hand_over(SPRINT_RADIUS_IN_REACHES * self.reach)
        return TwoStageSearch.propose(self, point)

    cdef int consider_handing_over(self) except -1 nogil:
        self.is_at_kink = self.model.is_at_kink
        return 0
