"""What all local searches share."""

from libc.string cimport memcpy

from sklearn_globopt._core._search cimport precedes

from sklearn_globopt._core._result import Conclusion

cdef double DEFAULT_RADIUS = 0.1


cdef class LocalSearch(Search):
    """Run alone, it descends from the trial that it adopts."""

    def __init__(self, Py_ssize_t n_variables, double tol):
        self.n_variables, self.tol, self.effort = n_variables, tol, 1
        self.best_point.resize(n_variables)

    def conclude(self):
        return Conclusion("The steps of the local search are below tol.")

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        return self.start(trial.point, trial.score, DEFAULT_RADIUS)

    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        self.best_point.assign(point, point + self.n_variables)
        self.best, self.reach, self.is_at_kink = score, radius, False
        return 0

    cdef bint note(self, const Trial* trial) noexcept nogil:
        if not precedes(trial.score, self.best):
            return False
        self.best = trial.score
        memcpy(self.best_point.data(), trial.point, self.n_variables * sizeof(double))
        return True
