"""The baselines whose members move: PSO, ABC and the firefly algorithm."""

from libc.math cimport exp
from libcpp.algorithm cimport copy_n, sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from sklearn_globopt.benchmark._baselines._population cimport Population

cdef double INERTIA = 0.6, COGNITIVE = 2, SOCIAL = 2


cdef class ParticleSwarm(Population):
    """The trials are the particles, and the members their best positions so far."""

    cdef vector[double] velocities, max_speeds

    def __init__(self, max_speeds, size, seed):
        super().__init__(len(max_speeds), size, seed)
        self.max_speeds = max_speeds
        for _ in range(size):
            for speed in max_speeds:
                self.velocities.push_back(speed * (2 * self.uniform() - 1))

    cdef Py_ssize_t breed(self) except -1 nogil:
        cdef Py_ssize_t i, k, leader = 0
        cdef double* x
        cdef double* v
        for i in range(self.size):
            if self.values[i] < self.values[leader]:
                leader = i
        for i in range(self.size):
            x, v = self.trial(i), &self.velocities[i * self.n_variables]
            for k in range(self.n_variables):
                v[k] *= INERTIA
                v[k] += COGNITIVE * self.uniform() * (self.member(i)[k] - x[k])
                v[k] += SOCIAL * self.uniform() * (self.member(leader)[k] - x[k])
                v[k] = max(-self.max_speeds[k], min(v[k], self.max_speeds[k]))
                x[k] += v[k]
                if not 0 <= x[k] <= 1:
                    # The Z of Reflect-Z: a reflected particle loses its velocity.
                    v[k] = 0
        return self.size


cdef enum Phase:
    EMPLOYED
    ONLOOKERS
    SCOUT


cdef class BeeColony(Population):
    """The members are food sources; each has one employed bee and one onlooker."""

    cdef Phase phase
    cdef vector[Py_ssize_t] sources  # the member that each trial may replace
    cdef vector[Py_ssize_t] failures  # of each member, since it last improved
    cdef vector[double] fitness

    def __init__(self, n_variables, size, seed):
        super().__init__(n_variables, size, seed)
        self.sources.resize(size)
        self.failures.resize(size)
        self.fitness.resize(size)

    cdef Py_ssize_t breed(self) except -1 nogil:
        cdef Py_ssize_t i, k, other
        cdef double* x
        if self.phase == SCOUT:
            for k in range(self.n_variables):
                self.trials[k] = self.uniform()
            return 1
        if self.phase == ONLOOKERS:
            self.assign_onlookers()
        for i in range(self.size):
            if self.phase == EMPLOYED:
                self.sources[i] = i
            x = self.trial(i)
            copy_n(self.member(self.sources[i]), self.n_variables, x)
            other = self.pick_other(self.sources[i])
            k = self.pick(self.n_variables)
            x[k] += (2 * self.uniform() - 1) * (x[k] - self.member(other)[k])
        return self.size

    cdef void assign_onlookers(self) noexcept nogil:
        """Draw sources in proportion to their fitness."""
        cdef Py_ssize_t i, source
        cdef double value, highest = 0
        for i in range(self.size):
            value = self.values[i]
            self.fitness[i] = 1 / (1 + value) if value >= 0 else 1 - value
            highest = max(highest, self.fitness[i])
        for i in range(self.size):
            # By rejection, as a sum of the fitnesses could overflow or be zero.
            source = self.pick(self.size)
            while self.fitness[source] < self.uniform() * highest:
                source = self.pick(self.size)
            self.sources[i] = source

    cdef bint select(self) except -1 nogil:
        cdef Py_ssize_t i, source, stalest = 0
        for i in range(self.n_trials):
            source = self.sources[i]
            self.failures[source] += 1
            if self.phase == SCOUT or self.trial_values[i] < self.values[source]:
                self.replace(source, i)
                self.failures[source] = 0
        if self.phase == EMPLOYED:
            self.phase = ONLOOKERS
            return False
        for i in range(self.size):
            if self.failures[i] > self.failures[stalest]:
                stalest = i
        # The `limit` of thesis 2.2.2; it is the 5 of 2.1.2 for ten bees on a line.
        cdef Py_ssize_t limit = self.size * self.n_variables
        if self.phase == ONLOOKERS and self.failures[stalest] >= limit:
            self.phase, self.sources[0] = SCOUT, stalest
            return False
        self.phase = EMPLOYED
        return True


cdef class Fireflies(Population):
    """Each firefly moves towards every brighter one, the brightest first.

    `alpha` is the width of a random step in the cube, and `scales` are the sides of
    the box times the square root of gamma.
    """

    cdef double alpha
    cdef vector[double] scales
    cdef vector[pair[double, Py_ssize_t]] ranking

    def __init__(self, scales, alpha, size, seed):
        super().__init__(len(scales), size, seed)
        self.scales, self.alpha = scales, alpha
        self.ranking.resize(size)

    cdef Py_ssize_t breed(self) except -1 nogil:
        cdef Py_ssize_t i, rank
        for i in range(self.size):
            self.ranking[i].first, self.ranking[i].second = self.values[i], i
        sort(self.ranking.begin(), self.ranking.end())
        self.trials = self.members
        for i in range(self.size):
            rank = 0
            while self.ranking[rank].first < self.values[i]:
                self.move(self.trial(i), self.member(self.ranking[rank].second))
                rank += 1
            if rank == 0:
                # Nothing attracts the brightest: it takes only the random step.
                self.move(self.trial(i), self.member(i))
        return self.size

    cdef void move(self, double* x, const double* light) noexcept nogil:
        cdef Py_ssize_t k
        cdef double offset, absorption = 0
        for k in range(self.n_variables):
            offset = self.scales[k] * (light[k] - x[k])
            absorption += offset * offset
        cdef double beta = exp(-absorption)
        for k in range(self.n_variables):
            x[k] += beta * (light[k] - x[k]) + self.alpha * (self.uniform() - 0.5)

    cdef bint select(self) except -1 nogil:
        self.replace_all()
        return True
