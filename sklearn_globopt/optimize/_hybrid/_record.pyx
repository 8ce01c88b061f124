"""The best trial of a portfolio."""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt

from sklearn_globopt.optimize._local._local_search cimport STANDSTILL_IN_TOLS
from sklearn_globopt.optimize._local._vectors cimport squared_distance

# As shares of the value.
cdef double ROUNDING = 1e-14
cdef double LEAST_GAIN = 1e-10


@cython.final
cdef class Record:
    def __init__(self, Py_ssize_t n_variables, double tol):
        self.point.assign(n_variables, 0.5)
        self.score, self.is_descended = Score(INFINITY, INFINITY), True
        self._polished_point.assign(n_variables, INFINITY)
        self._tol = tol

    cdef int replace(
        self, const Trial* trial, Py_ssize_t time, double reach
    ) except -1 nogil:
        cdef Py_ssize_t n = self.point.size()
        if self.score.violation > 0 or (
            self.score.value - trial.score.value > ROUNDING * fabs(trial.score.value)
            and sqrt(squared_distance(trial.point, self._polished_point.data(), n))
            > min(STANDSTILL_IN_TOLS * self._tol, max(self._tol, 1e-4))
        ):
            self.is_polished = self.is_descended = False
            self.time, self.reach = time, reach
        self.score = trial.score
        self.point.assign(trial.point, trial.point + n)
        return 0

    cdef bint is_usable(self) noexcept nogil:
        return self.score.violation == 0 and self.score.value < INFINITY

    cdef bint gains_on(self, Score earlier) noexcept nogil:
        return self.score.violation < earlier.violation or (
            earlier.value - self.score.value > LEAST_GAIN * fabs(self.score.value)
        )

    cdef int mark_polished(self) except -1 nogil:
        self.is_descended = self.is_polished = True
        self._polished_point.assign(self.point.begin(), self.point.end())
        return 0
