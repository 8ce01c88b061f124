"""A descent on a model that hands over to a simplex when it meets a kink."""

cimport cython

from sklearn_globopt._core._search cimport NOTHING, Score, Trial
from sklearn_globopt.optimize._local._local_search cimport LocalSearch

cdef double RADIUS_IN_REACHES = 100


@cython.final
cdef class KinkFollower(LocalSearch):
    cdef LocalSearch model, simplex
    cdef Py_ssize_t n_pending

    def __init__(self, LocalSearch model not None, LocalSearch simplex not None):
        super().__init__(model.n_variables, model.tol)
        self.model, self.simplex = model, simplex

    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        LocalSearch.start(self, point, score, radius)
        return self.model.start(point, score, radius)

    cdef int propose(self, double* point) except -1 nogil:
        cdef int request
        if self.is_at_kink:
            request = self.simplex.propose(point)
        else:
            request = self.model.propose(point)
        self.n_pending += request != NOTHING
        return request

    cdef int observe(self, const Trial* trial) except -1 nogil:
        self.note(trial)
        self.n_pending -= 1
        if self.is_at_kink:
            self.simplex.observe(trial)
            # A simplex may shrink for a while and then move on.
            self.reach = min(self.reach, RADIUS_IN_REACHES * self.simplex.reach)
        else:
            self.model.observe(trial)
            self.reach = self.model.reach
            if self.model.is_at_kink and self.n_pending == 0:
                self.is_at_kink = True
                self.simplex.start(
                    self.best_point.data(),
                    self.best,
                    min(RADIUS_IN_REACHES * self.reach, 0.1),
                )
        self.iterations = self.model.iterations + self.simplex.iterations
        return 0
