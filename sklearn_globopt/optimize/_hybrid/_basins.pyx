"""Space-filling samples, and the ones from which a descent is worth its cost."""

cimport cython
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.math cimport INFINITY, pow

from sklearn_globopt._core._random cimport random_bits
from sklearn_globopt._core._search cimport NOTHING, VALUE, Trial, precedes
from sklearn_globopt.optimize._hybrid._ordering cimport is_void, ranked, sort_ranked

import math

from sklearn_globopt._core._result import Conclusion
from sklearn_globopt.optimize._hybrid._sobol import direction_numbers

cdef double FIRST_ROUND_PER_VARIABLE = 8
cdef double ROUND_GROWTH = 1.0 / 6
# Each round costs a pass over the whole set.
cdef double LEAST_GROWTH = 1.0 / 25
# A sample is in a well if it is this many median residuals below the trend.
cdef double WELL_DEPTH = 4
# A sample that starts no basin is looked at again when the set has grown so much.
cdef double REVISIT_GROWTH = 1.5
# Neighbours are dear to find. They are not sought if this many of them would be lower
# by chance.
cdef size_t HOPELESS_RANK = 6
cdef double NEARBY_SHARE = 0.7
# Samples are thinned where the trend is high: to half at this rank, and at most to
# this share. That costs up to 2.8 times the samples if the trend misleads.
cdef double HALVING_RANK = 0.25
cdef double LEAST_KEPT = 0.15
# One trial is adopted in each cell of a grid, as clusters would mislead the trend.
cdef double CELLS_PER_SIDE = 16


@cython.final
cdef class BasinSampler(Search):
    def __init__(self, Py_ssize_t n_variables, uint64_t seed):
        self.n_variables, self._random_state = n_variables, seed
        # A full set is dropped for a new one. In many variables a k-d tree is no
        # better than a scan, and a small set keeps the time linear.
        n_bits = 17 if n_variables <= 6 else 14 if n_variables <= 10 else 12
        self._capacity = 2**n_bits - 1
        # The last round and its fillers may run past the capacity.
        self._directions = direction_numbers(n_variables + 1, n_bits + 2)
        self._next_point.resize(n_variables + 1)
        self._index, self.trend = NeighbourIndex(n_variables), Trend(n_variables)
        self._radius_of_unit_volume = math.exp(
            math.lgamma(n_variables / 2.0 + 1) / n_variables
        ) / math.sqrt(math.pi)
        self._restart()

    def add_round(self):
        """Begin a round from Python."""
        self.end_round()
        self.begin_round(INFINITY)

    def starts(self):
        """After a round, return the samples that seem to lie in basins of their own."""
        cdef Py_ssize_t sample, n = self.n_variables
        found = []
        self.end_round()
        while (sample := self.next_start(False)) >= 0:
            found.append([self.points[sample * n + i] for i in range(n)])
        return found

    def conclude(self):
        return Conclusion("The round of samples is complete.", locally_converged=False)

    cdef int begin_round(self, double limit) except -1 nogil:
        if self._n_drawn >= self._capacity:
            self._restart()
        self._n_to_propose = self._n_to_observe = <Py_ssize_t>max(
            FIRST_ROUND_PER_VARIABLE * self.n_variables,
            min(ROUND_GROWTH * self._n_kept, limit),
            LEAST_GROWTH * self._n_kept,
        )
        return 0

    cdef Py_ssize_t end_round(self) except -1 nogil:
        cdef Py_ssize_t n_new = self._n_new
        self._n_new = 0
        if n_new and not self._n_to_observe:
            self._rank_samples()
        return n_new

    cdef int propose(self, double* point) except -1 nogil:
        if self._n_to_propose == 0:
            return NOTHING
        self._n_to_propose -= 1
        return self._sample(point)

    cdef int observe(self, const Trial* trial) except -1 nogil:
        self._n_to_observe -= 1
        return self.observe_filler(trial)

    cdef int propose_filler(self, double* point) except -1 nogil:
        return self._sample(point)

    cdef int observe_filler(self, const Trial* trial) except -1 nogil:
        self._n_pending -= 1
        if self._n_stale:
            self._n_stale -= 1
            return 0
        self._n_new += 1
        return self._append(trial.point, trial.score, 0)

    cdef void withdraw_filler(self) noexcept nogil:
        self._n_pending -= 1

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        cdef uint64_t cell = 0
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            cell += <uint64_t>(CELLS_PER_SIDE * trial.point[i])
            cell = random_bits(&cell)
        if self._n_adopted() >= self._capacity or not self._cells.insert(cell).second:
            return 0
        # The trials may come from a run with the same seed, which drew the same points.
        if self._n_drawn == 0:
            self._shift()
        self._n_new += 1
        return self._append(trial.point, trial.score, 0)

    cdef Py_ssize_t next_start(self, bint any_sample) except -2 nogil:
        cdef Py_ssize_t sample
        cdef size_t place
        if any_sample:
            for place in range(self._queue.size()):
                sample = self._queue[place].second
                if self._next_look[sample] < PY_SSIZE_T_MAX:
                    self._next_look[sample] = PY_SSIZE_T_MAX
                    return sample
            return -1
        while self._queue_head < self._queue.size():
            sample = self._queue[self._queue_head].second
            self._queue_head += 1
            if self._next_look[sample] > self._n_drawn:
                continue
            if self._starts_basin(sample, self._queue_head):
                self._next_look[sample] = PY_SSIZE_T_MAX
                return sample
            self._next_look[sample] = <Py_ssize_t>(REVISIT_GROWTH * self._n_drawn)
        return -1

    cdef int add_minimum(self, const double* point, Score score) except -1 nogil:
        return self._append(point, score, PY_SSIZE_T_MAX)

    cdef double spacing(self) noexcept nogil:
        return pow(1.0 + self._n_drawn + self._n_adopted(), -1.0 / self.n_variables)

    cdef Py_ssize_t _n_adopted(self) noexcept nogil:
        return self._cells.size()

    cdef int _sample(self, double* point) except -1 nogil:
        while True:
            if self._n_drawn >= 4 * self._capacity:
                self._restart()
            if self._draw(point):
                break
        self._n_kept += 1
        self._n_pending += 1
        return VALUE

    cdef bint _draw(self, double* point) noexcept nogil:
        """Write the next Sobol point, and return whether to keep it."""
        cdef Py_ssize_t i, n = self.n_variables, bit = 0
        # One more coordinate decides, so that the points kept are still even.
        cdef double lot = self._next_point[n] / 4294967296.0
        while (self._n_drawn >> bit) & 1:
            bit += 1
        for i in range(n):
            point[i] = (self._next_point[i] + 0.5) / 4294967296.0
        for i in range(n + 1):
            self._next_point[i] ^= self._directions[bit * (n + 1) + i]
        self._n_drawn += 1
        return lot < self._least_kept or lot < self._share_kept(point)

    cdef double _share_kept(self, const double* point) noexcept nogil:
        if not self.trend.exists or self._least_kept == 1:
            return 1
        cdef double height = self.trend.rank(point) / HALVING_RANK
        return max(self._least_kept, 1 / (1 + height * height * height))

    cdef bint _has_lower_nearby(self, Py_ssize_t sample) noexcept nogil:
        """Look in a ball that is expected to hold most of the sample's neighbours."""
        cdef double n = self.n_variables
        cdef const double* point = &self.points[sample * self.n_variables]
        cdef double volume = NEARBY_SHARE * (2 * n + 2) / (
            self._n_drawn * self._share_kept(point) + self._n_adopted()
        )
        cdef double radius = pow(volume, 1 / n) * self._radius_of_unit_volume
        return self._index.has_lower(
            point, radius, self.scores.data(), self.scores[sample]
        )

    cdef int _restart(self) except -1 nogil:
        self._n_drawn = self._n_kept = self._n_new = 0
        self._n_stale = self._n_pending
        self.points.clear()
        self.scores.clear()
        self._next_look.clear()
        self._queue.clear()
        self._cells.clear()
        self.trend.reopen()
        self._shift()
        return 0

    cdef void _shift(self) noexcept nogil:
        """Digitally: it keeps the sequence even, and away from the box's symmetries."""
        cdef Py_ssize_t i
        for i in range(self.n_variables + 1):
            self._next_point[i] = random_bits(&self._random_state) >> 32

    cdef int _append(
        self, const double* point, Score score, Py_ssize_t look
    ) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            self.points.push_back(point[i])
        self.scores.push_back(score)
        self._next_look.push_back(PY_SSIZE_T_MAX if is_void(score) else look)
        return 0

    cdef int _rank_samples(self) except -1 nogil:
        cdef Py_ssize_t i, n = self.n_variables, count = self.scores.size()
        self.iterations += 1
        self._index.build(self.points.data(), count)
        self.trend.fit(self.points.data(), self.scores.data(), count)
        # In few variables the whole box is cheap to cover.
        cdef double need = min(max(0.5 * (n - 2), 0.0), 1.0)
        self._least_kept = pow(LEAST_KEPT, need * self.trend.strength)
        self._residuals.assign(count, INFINITY)
        self._queue.clear()
        self._queue_head = 0
        for i in range(count):
            if self.trend.exists and self.scores[i].violation == 0:
                self._residuals[i] = self.trend.residual(
                    &self.points[i * n], self.scores[i].value
                )
            if self._next_look[i] < PY_SSIZE_T_MAX:
                self._queue.push_back(ranked(self.scores[i], i))
        sort_ranked(&self._queue)
        return 0

    cdef bint _starts_basin(self, Py_ssize_t sample, size_t rank) except -1 nogil:
        """Whether it is lowest among its neighbours, or lowest under the trend."""
        cdef Py_ssize_t n = self.n_variables, other
        cdef Score score = self.scores[sample]
        cdef double residual = self._residuals[sample]
        cdef size_t place, n_neighbours = 2 * n + 2
        cdef bint is_below_one = False
        cdef bint is_lowest = rank * n_neighbours <= HOPELESS_RANK * self.scores.size()
        cdef bint is_deepest = residual < -WELL_DEPTH * self.trend.noise
        if not is_deepest and (not is_lowest or self._has_lower_nearby(sample)):
            return False
        self._index.find(&self.points[sample * n], n_neighbours)
        for place in range(self._index.nearest.size()):
            other = self._index.nearest[place].second
            is_lowest &= not precedes(self.scores[other], score)
            is_below_one |= precedes(score, self.scores[other])
            is_deepest &= not self._residuals[other] < residual
        # On a plateau every sample is lowest.
        return is_deepest or (is_lowest and is_below_one)
