"""A descent that takes turns between the integer and the real variables."""

cimport cython
from libc.math cimport floor
from libc.string cimport memcpy
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport NOTHING, VALUE, Score, Trial
from sklearn_globopt.optimize._local._lattice cimport cell_of, centre_of
from sklearn_globopt.optimize._local._local_search cimport LocalSearch

cdef enum Turn:
    FINISHED
    REAL
    SINGLE  # one integer moves by its stride, which grows on success
    PAIR  # two integers move by one, as along a diagonal valley or a constraint
    NESTED  # one integer moves by one, and the real variables follow it

cdef size_t MAX_INTEGERS_FOR_PAIRS = 20
# The reach is reported as no less while an integer move may still gain.
cdef double OPEN_REACH = 1e-3
# The real variables follow a nested move this far, unless it gains.
cdef double NESTED_REACH = 1e-3
cdef double NESTED_RADIUS = 0.03
cdef double EFFORT = 4


@cython.final
cdef class MixedIntegerSearch(LocalSearch):
    """`counts` has the number of values of each integer variable, and 0 for others."""

    cdef vector[double] counts
    cdef vector[Py_ssize_t] integers, reals
    cdef LocalSearch real_search  # None if all variables are integers
    cdef vector[double] base, real_point, real_gradient
    cdef double radius

    cdef Turn turn
    cdef bint is_waiting, has_moved, has_gained
    cdef bint is_following  # whether the real search is running
    cdef vector[double] strides
    cdef Py_ssize_t move  # numbers the moves of a turn
    cdef Py_ssize_t n_pending

    def __init__(self, counts, LocalSearch real_search, double tol):
        super().__init__(len(counts), tol)
        self.counts, self.real_search, self.effort = counts, real_search, EFFORT
        self.integers = [i for i, count in enumerate(counts) if count]
        self.reals = [i for i, count in enumerate(counts) if not count]
        self.real_point.resize(self.reals.size())
        self.real_gradient.resize(self.reals.size())
        self.strides.resize(self.integers.size())

    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        cdef size_t i
        LocalSearch.start(self, point, score, radius)
        self.radius, self.n_pending = radius, 0
        for i in range(self.integers.size()):
            self.strides[i] = max(1.0, floor(radius * self.counts[self.integers[i]]))
        self.is_waiting = self.is_following = self.has_moved = False
        return self.begin_real()

    cdef int propose(self, double* point) except -1 nogil:
        cdef int request
        cdef size_t i
        while self.turn != FINISHED and not self.is_waiting:
            if not self.is_following:
                if self.write_move(point):
                    self.is_waiting = True
                    return VALUE
                self.next_move()
                continue
            self.real_search.width = self.width
            request = self.real_search.propose(self.real_point.data())
            if request != NOTHING:
                memcpy(point, self.base.data(), self.n_variables * sizeof(double))
                for i in range(self.reals.size()):
                    point[self.reals[i]] = self.real_point[i]
                self.n_pending += 1
                return request
            if self.n_pending:
                break
            self.end_real()
        return NOTHING

    cdef int observe(self, const Trial* trial) except -1 nogil:
        cdef bint gains = self.note(trial)
        cdef Trial part = trial[0]
        cdef size_t i
        if self.is_following:
            for i in range(self.reals.size()):
                self.real_point[i] = trial.point[self.reals[i]]
                if trial.gradient != NULL:
                    self.real_gradient[i] = trial.gradient[self.reals[i]]
            part.point = self.real_point.data()
            if trial.gradient != NULL:
                part.gradient = self.real_gradient.data()
            self.n_pending -= 1
            self.real_search.observe(&part)
            self.n_guesses = self.real_search.n_guesses
            return self.watch_real(gains)
        self.is_waiting = False
        if self.turn == NESTED:
            self.follow(trial.point, trial.score, NESTED_RADIUS)
            return self.watch_real(gains)
        if not gains:
            return self.next_move()
        self.has_moved = self.has_gained = True
        if self.turn == SINGLE:
            self.strides[self.move // 2] *= 2
        return 0

    cdef int begin_real(self) except -1 nogil:
        if self.real_search is None:
            return self.begin_integers()
        self.turn = REAL
        return self.follow(self.best_point.data(), self.best, self.radius)

    cdef int follow(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        cdef size_t i
        self.is_following = True
        self.base.assign(point, point + self.n_variables)
        for i in range(self.reals.size()):
            self.real_point[i] = self.base[self.reals[i]]
        return self.real_search.start(self.real_point.data(), score, radius)

    cdef int watch_real(self, bint gains) except -1 nogil:
        if gains:
            self.turn = REAL
        if self.n_pending:
            return 0
        self.iterations += 1
        if self.turn == NESTED and self.real_search.reach < NESTED_REACH:
            return self.end_real()
        if self.has_moved and self.turn == REAL:
            self.reach = max(self.real_search.reach, OPEN_REACH)
        return 0

    cdef int end_real(self) except -1 nogil:
        self.is_following = False
        return self.next_move() if self.turn == NESTED else self.begin_integers()

    cdef int begin_integers(self) except -1 nogil:
        self.iterations += 1
        self.turn, self.move = SINGLE, 0
        self.has_moved = self.has_gained = False
        return 0

    cdef bint write_move(self, double* point) noexcept nogil:
        """Return false if the move leads nowhere new."""
        cdef Py_ssize_t k = self.integers.size(), pair = self.move // 4
        memcpy(point, self.best_point.data(), self.n_variables * sizeof(double))
        cdef double sign = -1 if self.move % 2 else 1
        if self.turn != PAIR:
            return self.shift(
                point, self.move // 2, sign * self.strides[self.move // 2]
            )
        return (
            pair // k < pair % k
            and self.shift(point, pair // k, sign)
            and self.shift(point, pair % k, -1 if self.move // 2 % 2 else 1)
        )

    cdef bint shift(self, double* point, Py_ssize_t integer, double by) noexcept nogil:
        cdef Py_ssize_t axis = self.integers[integer]
        cdef double count = self.counts[axis], old = cell_of(point[axis], count)
        cdef double new = max(0.0, min(old + by, count - 1))
        point[axis] = centre_of(new, count)
        return new != old

    cdef int next_move(self) except -1 nogil:
        cdef Py_ssize_t i, k = self.integers.size()
        cdef bint was_finest = True
        self.move += 1
        if self.move < (4 * k * k if self.turn == PAIR else 2 * k):
            return 0
        self.iterations += 1
        self.move = 0
        for i in range(k):
            was_finest &= self.strides[i] == 1
            self.strides[i] = max(1.0, floor(self.strides[i] / 4))
        if self.has_gained or not was_finest:
            self.turn, self.has_gained = SINGLE, False
        elif self.turn == SINGLE and self.integers.size() <= MAX_INTEGERS_FOR_PAIRS:
            self.turn = PAIR
        elif self.turn == NESTED or self.real_search is None:
            self.turn = FINISHED
        elif self.has_moved:
            return self.begin_real()
        else:
            self.turn = NESTED
        return 0
