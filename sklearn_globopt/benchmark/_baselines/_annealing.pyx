"""Simulated annealing, with geometric cooling and re-annealing."""

from libc.math cimport exp

from sklearn_globopt._core._random cimport random_normal
from sklearn_globopt.benchmark._baselines._population cimport Population

cdef double FIRST_TEMPERATURE = 10, LEAST_TEMPERATURE = 0.001, COOLING = 0.8
cdef double SIGMA = 0.1
cdef Py_ssize_t TRIALS_PER_TEMPERATURE = 100


cdef class Annealing(Population):
    """One Metropolis chain. Its state is the last member: x0, or a random point."""

    cdef double temperature

    def __init__(self, n_variables, seed):
        # On a line, the two ends are tried before the chain starts.
        super().__init__(n_variables, 3 if n_variables == 1 else 1, seed)
        self.temperature = FIRST_TEMPERATURE

    cdef Py_ssize_t breed(self) except -1 nogil:
        cdef Py_ssize_t k
        cdef const double* x = self.member(self.size - 1)
        for k in range(self.n_variables):
            self.trials[k] = x[k] + SIGMA * random_normal(&self.state)
        return 1

    cdef bint select(self) except -1 nogil:
        cdef double old = self.values[self.size - 1], new = self.trial_values[0]
        # The first test lets the chain walk out of a region where f is undefined.
        if new <= old or self.uniform() < exp((old - new) / self.temperature):
            self.replace(self.size - 1, 0)
        if (self.iterations + 1) % TRIALS_PER_TEMPERATURE == 0:
            self.temperature *= COOLING
            if self.temperature < LEAST_TEMPERATURE:
                self.temperature = FIRST_TEMPERATURE
        return True
