"""Pen-AL: a search that sees the objective plus a penalty on the largest violation."""

cimport cython
from libc.math cimport INFINITY, isnan

from sklearn_globopt._core._search cimport (
    FEASIBILITY_TOL,
    NOTHING,
    VALUE_EVEN_IF_INFEASIBLE,
    Score,
    Search,
    Trial,
)
from sklearn_globopt.optimize._univariate._line_search cimport LineSearch

# At a minimizer on the feasible set's edge, the lowest trial may lie just outside. The
# best feasible one is then higher by what the function can rise in a few times tol.
cdef double EDGE_WIDTH = 4


@cython.final
cdef class PenalizedSearch(Search):
    """No feasible value is below the penalized minimum, so `inner`'s bound holds."""

    cdef LineSearch inner
    cdef double penalty
    cdef double lowest, lowest_feasible
    cdef bint is_waiting, is_finished

    def __init__(self, LineSearch inner not None, double penalty):
        self.n_variables, self.inner, self.penalty = 1, inner, penalty
        self.lowest = self.lowest_feasible = INFINITY

    def conclude(self):
        conclusion = self.inner.conclude()
        slack = EDGE_WIDTH * self.inner.tol * self.inner.partition.rules.constant
        if (
            conclusion.contradiction
            or not self.is_finished
            or self.lowest_feasible <= self.lowest + slack
        ):
            return conclusion
        return conclusion._replace(
            contradiction="The penalized function is least at an infeasible point: "
            "raise `penalty`. The point is the best feasible trial."
        )

    cdef int propose(self, double* point) except -1 nogil:
        if self.is_waiting:
            return NOTHING
        self.is_finished = self.inner.propose(point) == NOTHING
        self.is_waiting = not self.is_finished
        return NOTHING if self.is_finished else VALUE_EVEN_IF_INFEASIBLE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        cdef Trial penalized = self.penalize(trial)
        self.inner.observe(&penalized)
        self.is_waiting, self.iterations = False, self.inner.iterations
        return 0

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        if trial.score.violation > 0:
            return 0  # The objective was spared, so the penalized value is unknown.
        cdef Trial penalized = self.penalize(trial)
        return self.inner.adopt(&penalized)

    cdef Trial penalize(self, const Trial* trial) noexcept nogil:
        cdef Trial penalized = trial[0]
        cdef double excess = 0
        cdef Py_ssize_t i
        for i in range(trial.n_constraints):
            if isnan(trial.constraints[i]):
                excess = INFINITY
            else:
                # What counts as feasible is free, or the bound could pass `fun`.
                excess = max(excess, trial.constraints[i] - FEASIBILITY_TOL)
        penalized.score = Score(0, trial.score.value + self.penalty * excess)
        self.lowest = min(self.lowest, penalized.score.value)
        if trial.score.violation == 0:
            self.lowest_feasible = min(self.lowest_feasible, trial.score.value)
        return penalized
