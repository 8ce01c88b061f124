"""What the baselines share: rounds of trials, the first of them, and Reflect-Z."""

from libc.math cimport fabs, fmod
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport copy_n

from sklearn_globopt._core._random cimport random_bits, random_uniform
from sklearn_globopt._core._search cimport NOTHING, VALUE, Search, Trial

from sklearn_globopt._core._result import Conclusion


cpdef double reflect(double x) noexcept nogil:
    """Reflect-Z: mirror a finite `x` in 0 and 1 until it lies between them."""
    x = fmod(fabs(x), 2)
    return 2 - x if x > 1 else x


cdef class Population(Search):
    """A search that keeps `size` points, and renews them in rounds."""

    fills_batches = True

    def __init__(self, Py_ssize_t n_variables, Py_ssize_t size, uint64_t seed):
        if n_variables < 1 or size < (3 if n_variables == 1 else 1):
            raise ValueError("A population needs a variable and a random member.")
        self.n_variables, self.size, self.state = n_variables, size, seed
        self.members.resize(size * n_variables)
        self.values.resize(size)
        self.trial_values.resize(size)
        self.n_trials = size
        for _ in range(size * n_variables):
            self.trials.push_back(self.uniform())
        if n_variables == 1:
            # Thesis 2.1.2: the first two trials are the ends of the interval.
            self.trials[0], self.trials[1] = 0, 1

    cdef Py_ssize_t breed(self) except -1 nogil:
        raise NotImplementedError

    cdef bint select(self) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(self.size):
            if self.trial_values[i] <= self.values[i]:
                self.replace(i, i)
        return True

    cdef int propose(self, double* point) except -1 nogil:
        cdef Py_ssize_t k
        if self.n_observed == self.n_trials:
            self.settle()
            self.n_trials = self.breed()
            self.n_proposed = self.n_observed = 0
        if self.n_proposed == self.n_trials:
            return NOTHING
        cdef double* trial = self.trial(self.n_proposed)
        for k in range(self.n_variables):
            trial[k] = reflect(trial[k])
            point[k] = trial[k]
        self.n_proposed += 1
        return VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        self.trial_values[self.n_observed] = trial.score.value
        self.n_observed += 1
        if self.has_members and self.n_observed == self.n_trials:
            self.iterations += self.select()
        return 0

    cdef int settle(self) except -1 nogil:
        if not self.has_members:
            self.replace_all()
            self.has_members = True
        return 0

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        # The last member is a random one, so the ends of an interval are kept.
        if not self.has_start:
            self.has_start = True
            self.n_trials -= 1
        copy_n(trial.point, self.n_variables, self.trial(self.size - 1))
        self.trial_values[self.size - 1] = trial.score.value
        return 0

    def conclude(self):
        # No rule ends the search and nothing tests its best point: it claims nothing.
        return Conclusion("")

    cdef double* member(self, Py_ssize_t i) noexcept nogil:
        return &self.members[i * self.n_variables]

    cdef double* trial(self, Py_ssize_t i) noexcept nogil:
        return &self.trials[i * self.n_variables]

    cdef void replace(self, Py_ssize_t target, Py_ssize_t source) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.n_variables):
            self.member(target)[k] = self.trial(source)[k]
        self.values[target] = self.trial_values[source]

    cdef int replace_all(self) except -1 nogil:
        self.members, self.values = self.trials, self.trial_values
        return 0

    cdef double uniform(self) noexcept nogil:
        return random_uniform(&self.state)

    cdef Py_ssize_t pick(self, Py_ssize_t count) noexcept nogil:
        return random_bits(&self.state) % <uint64_t>count

    cdef Py_ssize_t pick_other(self, Py_ssize_t i) noexcept nogil:
        return (i + 1 + self.pick(self.size - 1)) % self.size
