"""Puts a portfolio on a lattice, where no point is evaluated twice."""

cimport cython
from libc.math cimport INFINITY, floor
from libcpp.deque cimport deque
from libcpp.string cimport string
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport (
    CONSTRAINTS_ONLY,
    NOTHING,
    VALUE,
    VALUE_EVEN_IF_INFEASIBLE,
    Score,
    Search,
    Trial,
)
from sklearn_globopt.optimize._hybrid._portfolio cimport Portfolio
from sklearn_globopt.optimize._local._lattice cimport cell_of, centre_of

import math

from sklearn_globopt._core._result import Conclusion

cdef enum Origin:
    NEW
    REPEATED  # answered from memory, once the proposals before it are
    COUNTED  # found by counting through the lattice, unknown to the portfolio

cdef struct Pending:
    Py_ssize_t entry
    Origin origin

# After this many repeats in a row, few points are left, and counting finds one.
cdef Py_ssize_t MAX_REPEATS = 1000


@cython.final
cdef class DistinctPoints(Search):
    """`counts` has the number of values of each integer variable, and 0 for others.

    The portfolio sees an integer as a cell of [0, 1], so that all are equally likely.
    A real variable moves in steps above its `resolution`, which stay apart in the box.
    """

    fills_batches = adopts_late = True

    cdef Portfolio portfolio
    cdef vector[double] counts  # of the real variables too
    cdef vector[char] is_integer
    cdef double n_points
    cdef unordered_map[string, Py_ssize_t] entries
    cdef string key  # of the point last looked for
    # For each entry.
    cdef vector[double] points, constraints
    cdef vector[Score] scores
    cdef vector[int] requests
    cdef vector[char] is_stored
    cdef Py_ssize_t n_constraints, n_equalities
    cdef deque[Pending] pending
    cdef vector[double] counter

    def __init__(self, Portfolio portfolio not None, counts, resolution):
        self.portfolio, self.n_variables = portfolio, len(counts)
        self.is_integer = [count > 0 for count in counts]
        counts = [
            count or 1 + 2 ** max(0, math.floor(-math.log2(2 * blur)))
            for count, blur in zip(counts, resolution)
        ]
        self.counts, self.n_points = counts, min(math.prod(counts), 2**63)
        self.counter.assign(self.n_variables, 0.0)

    def conclude(self):
        cdef Py_ssize_t i
        conclusion = self.portfolio.conclude()
        for point, _ in conclusion.minima:
            point[:] = [self.to_box(i, point[i]) for i in range(self.n_variables)]
        if self.entries.size() < self.n_points or not self.pending.empty():
            return conclusion
        rule = "Every point of the box has been tried."
        return Conclusion(rule, minima=conclusion.minima)

    cdef int propose(self, double* point) except -1 nogil:
        cdef Py_ssize_t i, entry, n_repeats = 0
        cdef int request = NOTHING
        cdef Origin origin = NEW
        while request == NOTHING:
            if self.entries.size() == self.n_points:
                return NOTHING
            if n_repeats >= MAX_REPEATS:
                self.count_on(point)
                request, origin = VALUE, COUNTED
                break
            request = self.portfolio.propose(point)
            if request == NOTHING:
                return NOTHING
            for i in range(self.n_variables):
                point[i] = self.place(i, self.index(i, point[i]))
            entry = self.find(point)
            if entry >= 0 and self.answers(entry, request):
                self.repeat(entry)
                request, n_repeats = NOTHING, n_repeats + 1
        self.pending.push_back(Pending(self.enter(point, request), origin))
        for i in range(self.n_variables):
            point[i] = self.to_box(i, point[i])
        return request

    cdef int observe(self, const Trial* trial) except -1 nogil:
        cdef Pending first = self.pending.front()
        self.store(first.entry, trial)
        cdef Trial seen = self.recall(first.entry)
        # Only the slopes along real variables are used, and their scale is the same.
        seen.gradient = trial.gradient
        self.pending.pop_front()
        if first.origin == COUNTED:
            self.portfolio.observe_substitute(&seen)
        else:
            self.portfolio.observe(&seen)
        return self.answer_repeats()

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        cdef vector[double] point
        cdef Py_ssize_t i
        point.assign(trial.point, trial.point + self.n_variables)
        for i in range(self.n_variables):
            point[i] = self.place(i, floor(point[i] * (self.counts[i] - 1) + 0.5))
        cdef Py_ssize_t entry = self.enter(point.data(), VALUE)
        self.store(entry, trial)
        cdef Trial seen = self.recall(entry)
        return self.portfolio.adopt(&seen)

    cdef double index(self, Py_ssize_t axis, double x) noexcept nogil:
        if self.is_integer[axis]:
            return cell_of(x, self.counts[axis])
        return floor(x * (self.counts[axis] - 1) + 0.5)

    cdef double place(self, Py_ssize_t axis, double index) noexcept nogil:
        if self.is_integer[axis]:
            return centre_of(index, self.counts[axis])
        return index / (self.counts[axis] - 1)

    cdef double to_box(self, Py_ssize_t axis, double x) noexcept nogil:
        return self.index(axis, x) / (self.counts[axis] - 1)

    cdef Py_ssize_t find(self, const double* point) except -2 nogil:
        self.key.assign(<const char*>point, self.n_variables * sizeof(double))
        return self.entries[self.key] if self.entries.count(self.key) else -1

    cdef bint answers(self, Py_ssize_t entry, int request) noexcept nogil:
        """It does not if the objective was spared there, and is wanted now."""
        cdef Score score = self.scores[entry]
        if request == CONSTRAINTS_ONLY or request == self.requests[entry]:
            return True
        return self.requests[entry] != CONSTRAINTS_ONLY and not (
            request == VALUE_EVEN_IF_INFEASIBLE
            and score.violation > 0
            and score.value == INFINITY
        )

    cdef Py_ssize_t enter(self, const double* point, int request) except -1 nogil:
        cdef Py_ssize_t i, entry = self.scores.size()
        for i in range(self.n_variables):
            self.points.push_back(point[i])
        self.scores.push_back(Score(0, 0))
        self.requests.push_back(request)
        self.is_stored.push_back(False)
        self.find(point)
        self.entries[self.key] = entry
        return entry

    cdef int store(self, Py_ssize_t entry, const Trial* trial) except -1 nogil:
        cdef Py_ssize_t i, m = trial.n_constraints
        self.iterations += 1
        self.scores[entry], self.is_stored[entry] = trial.score, True
        self.n_constraints, self.n_equalities = m, trial.n_equalities
        self.constraints.resize(self.scores.size() * m)
        for i in range(m):
            self.constraints[entry * m + i] = trial.constraints[i]
        return 0

    cdef Trial recall(self, Py_ssize_t entry) noexcept nogil:
        return Trial(
            &self.points[entry * self.n_variables],
            self.scores[entry],
            NULL,
            self.constraints.data() + entry * self.n_constraints,
            self.n_constraints,
            self.n_equalities,
            NULL,
            0,
        )

    cdef int repeat(self, Py_ssize_t entry) except -1 nogil:
        """Settle the portfolio's newest proposal without a trial."""
        cdef Trial seen
        if self.portfolio.withdraw_newest():
            return 0
        self.portfolio.n_unpaid += 1
        if self.is_stored[entry]:
            seen = self.recall(entry)
            if self.portfolio.observe_newest(&seen):
                return 0
        self.pending.push_back(Pending(entry, REPEATED))
        return 0

    cdef int answer_repeats(self) except -1 nogil:
        cdef Trial seen
        while not self.pending.empty() and self.pending.front().origin == REPEATED:
            seen = self.recall(self.pending.front().entry)
            self.pending.pop_front()
            self.portfolio.observe(&seen)
        return 0

    cdef int count_on(self, double* point) except -1 nogil:
        """Write the first point that has not been tried; there must be one."""
        cdef Py_ssize_t i
        while True:
            for i in range(self.n_variables):
                point[i] = self.place(i, self.counter[i])
            if self.find(point) < 0:
                return 0
            i = 0
            while self.counter[i] == self.counts[i] - 1:
                self.counter[i] = 0
                i += 1
            self.counter[i] += 1
