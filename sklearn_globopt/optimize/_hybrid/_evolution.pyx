"""CMA-ES as a search: generations, their surrogate, and when to give up."""

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from sklearn_globopt._core._search cimport NOTHING, VALUE, Trial, precedes
from sklearn_globopt.optimize._hybrid._ordering cimport ranked, sort_ranked

# A fit costs about N**6 operations.
cdef Py_ssize_t MAX_SURROGATE_VARIABLES = 12
# Generations on the surrogate, from none to the most, between these values of tau.
cdef double MIN_AGREEMENT = 0.4
cdef double MAX_FREE_GENERATIONS = 5
# A run is hopeless if the rival lies this many times its spread of values below it.
cdef double HOPELESS_GAP = 20


@cython.final
cdef class EvolutionStrategy(LocalSearch):
    def __init__(self, Py_ssize_t n_variables, double tol, uint64_t seed):
        super().__init__(n_variables, tol)
        self.rival = Score(INFINITY, INFINITY)
        self._gaussian = AdaptiveGaussian(n_variables, seed)
        if n_variables <= MAX_SURROGATE_VARIABLES:
            self._surrogate = Surrogate(n_variables)

    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        LocalSearch.start(self, point, Score(INFINITY, INFINITY), radius)
        cdef Py_ssize_t usual = 4 + <Py_ssize_t>(3 * log(self.n_variables))
        self._gaussian.reset(point, radius, max(usual << self.doublings, self.width))
        self._gaussian.draw()
        if self._surrogate is not None:
            self._surrogate.clear()
        self._order.clear()
        self._values.clear()
        self._n_proposed = self._idle_generations = self._hopeless_generations = 0
        self._best_median, self.is_running = ranked(self.best, 0), True
        return 0

    cdef int propose(self, double* point) except -1 nogil:
        if not self.is_running or self._n_proposed == self._gaussian.population:
            return NOTHING
        cdef Py_ssize_t n = self.n_variables
        memcpy(point, &self._gaussian.points[self._n_proposed * n], n * sizeof(double))
        self._n_proposed += 1
        return VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        if self.note(trial):
            self._idle_generations = 0
        self._order.push_back(ranked(trial.score, self._order.size()))
        self._values.push_back(INFINITY if trial.score.violation else trial.score.value)
        if <Py_ssize_t>self._order.size() < self._gaussian.population:
            return 0
        return self._end_generation()

    cdef bint is_leading(self) noexcept nogil:
        return self.is_running and not precedes(self.rival, self.best)

    cdef int _end_generation(self) except -1 nogil:
        self.iterations += 1
        sort_ranked(&self._order)
        self._gaussian.adapt(self._order.data())
        self.reach = self._gaussian.width()
        self.is_running = self.reach > self.tol and not self._has_stalled()
        if self.is_running and self._surrogate is not None:
            self._run_on_surrogate()
        self._gaussian.draw()
        self._order.clear()
        self._values.clear()
        self._n_proposed = 0
        return 0

    cdef bint _has_stalled(self) noexcept nogil:
        cdef Py_ssize_t size = self._order.size()
        cdef Ranked median = self._order[size // 2]
        cdef double lowest = self._order[0].first.second
        cdef double spread = self._order[3 * size // 4].first.second - lowest
        self._idle_generations += 1
        if median.first < self._best_median.first:
            self._best_median, self._idle_generations = median, 0
        if self._order[0].first == self._order[size - 1].first or (
            self._order[3 * size // 4].first.first == 0
            and self.best.value - self.rival.value > HOPELESS_GAP * spread
        ):
            self._hopeless_generations += 1
        else:
            self._hopeless_generations = 0
        return (
            self._hopeless_generations >= 3
            or self._idle_generations > 10 + 30 * self.n_variables // size
        )

    cdef int _run_on_surrogate(self) except -1 nogil:
        cdef Py_ssize_t k, size = self._order.size(), n = self.n_variables
        cdef const double* points = self._gaussian.points.data()
        self._surrogate.learn(points, self._values.data(), size)
        # The surrogate knows nothing of constraints, or of where the domain ends.
        for k in range(size):
            if self._values[k] == INFINITY:
                return 0
        self._surrogate.fit(
            self._gaussian.mean.data(),
            self._gaussian.factor.data(),
            self._gaussian.sigma,
        )
        if not self._surrogate.exists:
            return 0
        cdef double predicted, surplus = self._surrogate.agreement - MIN_AGREEMENT
        for _ in range(<int>(MAX_FREE_GENERATIONS * surplus / (1 - MIN_AGREEMENT))):
            self._gaussian.draw()
            for k in range(size):
                predicted = self._surrogate.predict(points + k * n)
                self._order[k] = ranked(Score(0, predicted), k)
            sort_ranked(&self._order)
            self._gaussian.adapt(self._order.data())
        return 0
