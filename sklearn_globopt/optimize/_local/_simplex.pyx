"""The simplex search of Nelder and Mead, which follows kinks that defeat a model.

Its coefficients are those of Gao and Han, "Implementing the Nelder-Mead simplex
algorithm with adaptive parameters".
"""

cimport cython
from libc.math cimport INFINITY, copysign, fabs
from libc.string cimport memcpy
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport NOTHING, VALUE, Score, Trial
from sklearn_globopt.optimize._local._local_search cimport (
    STANDSTILL_IN_TOLS,
    LocalSearch,
)
from sklearn_globopt.optimize._local._vectors cimport add_multiple, clip_to_unit

cdef enum Move:
    FINISHED
    FILL  # every vertex but the first, when the simplex is new or has shrunk
    REFLECT
    EXPAND
    CONTRACT

# A small simplex that stands still for so many trials for each variable has converged.
cdef Py_ssize_t PATIENCE = 12


@cython.final
cdef class SimplexSearch(LocalSearch):
    """A simplex can collapse early, so it starts again until it stands still."""

    cdef vector[double] vertices, values
    cdef vector[double] origin, centroid, candidate, reflected
    cdef double radius, reflected_value
    cdef Move move
    cdef Py_ssize_t lowest, highest, n_trials
    cdef Py_ssize_t n_proposed, n_observed  # within the move
    # With room in the batch, a reflection is tried together with its sequels.
    cdef vector[double] sequels, sequel_values
    cdef double candidate_reach, candidate_value

    def __init__(self, Py_ssize_t n_variables, double tol):
        super().__init__(n_variables, tol)
        self.vertices.resize((n_variables + 1) * n_variables)
        self.values.resize(n_variables + 1)
        self.centroid.resize(n_variables)
        self.candidate.resize(n_variables)

    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        LocalSearch.start(self, point, score, radius)
        self.radius = radius
        self.sequels.clear()
        self.sequel_values.clear()
        return self.build()

    cdef int propose(self, double* point) except -1 nogil:
        if self.move == FINISHED or self.n_proposed == self.move_size():
            return NOTHING
        self.n_proposed += 1
        if self.move == FILL:
            self.copy(point, self.vertex(self.n_proposed))
        elif self.n_proposed > 1:
            self.write_point(self.sequels[self.n_proposed - 2], point)
        else:
            if self.move == REFLECT and self.width > 1:
                self.choose_sequels(point)
            self.copy(point, self.candidate.data())
        return VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        cdef double value = INFINITY if trial.score.violation else trial.score.value
        self.note(trial)
        self.n_observed += 1
        if self.move == FILL:
            self.values[self.n_observed] = value
        elif self.n_observed > 1:
            self.sequel_values.push_back(value)
        else:
            self.candidate_value = value
        if self.n_observed < self.move_size():
            return 0
        self.n_trials += self.n_observed - self.sequels.size()
        self.n_proposed = self.n_observed = 0
        if self.move == FILL:
            return self.reflect()
        if self.move != REFLECT:
            # A wrapper may have rounded the point.
            self.copy(self.candidate.data(), trial.point)
            return self.end_sequel(value)
        self.end_reflection(self.candidate_value)
        return self.use_sequels()

    cdef Py_ssize_t move_size(self) noexcept nogil:
        return self.n_variables if self.move == FILL else 1 + self.sequels.size()

    cdef double* vertex(self, Py_ssize_t index) noexcept nogil:
        return &self.vertices[index * self.n_variables]

    cdef void copy(self, double* target, const double* source) noexcept nogil:
        memcpy(target, source, self.n_variables * sizeof(double))

    cdef double gap(self, const double* a, const double* b) noexcept nogil:
        cdef double largest = 0
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            largest = max(largest, fabs(a[i] - b[i]))
        return largest

    cdef double adaptation(self) noexcept nogil:
        return 1.0 / max(self.n_variables, 2)

    cdef int build(self) except -1 nogil:
        cdef Py_ssize_t i
        self.origin.assign(self.best_point.begin(), self.best_point.end())
        for i in range(self.n_variables + 1):
            self.copy(self.vertex(i), self.origin.data())
        for i in range(self.n_variables):
            self.vertex(i + 1)[i] += copysign(self.radius, 0.5 - self.origin[i])
        self.values[0], self.move = self.best.value, FILL
        self.n_trials = self.n_proposed = self.n_observed = 0
        return 0

    cdef int reflect(self) except -1 nogil:
        """Begin an iteration, unless the simplex has converged."""
        cdef Py_ssize_t i, n = self.n_variables
        cdef double size = 0
        self.iterations += 1
        self.lowest = self.highest = 0
        for i in range(1, n + 1):
            if self.values[i] < self.values[self.lowest]:
                self.lowest = i
            if self.values[i] >= self.values[self.highest]:
                self.highest = i
        for i in range(n + 1):
            size = max(size, self.gap(self.vertex(i), self.vertex(self.lowest)))
        self.reach = size
        cdef double moved = self.gap(self.best_point.data(), self.origin.data())
        if moved > STANDSTILL_IN_TOLS * self.tol:
            if size <= self.tol:
                return self.build()
        elif size <= self.tol or (
            size <= STANDSTILL_IN_TOLS * self.tol and self.n_trials > PATIENCE * n
        ):
            self.move = FINISHED
            return 0
        for i in range(n):
            self.centroid[i] = 0
        for i in range(n + 1):
            if i != self.highest:
                add_multiple(self.centroid.data(), 1.0 / n, self.vertex(i), n)
        self.aim(REFLECT, 1)
        return 0

    cdef double contraction(self) noexcept nogil:
        return 0.75 - 0.5 * self.adaptation()

    cdef double expansion(self) noexcept nogil:
        return 1 + 2 * self.adaptation()

    cdef bint write_point(self, double reach, double* point) noexcept nogil:
        """Go from the centroid away from the highest vertex, `reach` times as far.

        Return false if a bound is in the way.
        """
        cdef const double* highest = self.vertex(self.highest)
        cdef bint is_inside = True
        cdef double x
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            x = self.centroid[i] + reach * (self.centroid[i] - highest[i])
            point[i] = clip_to_unit(x)
            is_inside &= point[i] == x
        return is_inside

    cdef void aim(self, Move move, double reach) noexcept nogil:
        self.move, self.candidate_reach = move, reach
        self.write_point(reach, self.candidate.data())

    cdef int choose_sequels(self, double* scratch) except -1 nogil:
        """The likeliest first. Beyond a bound they might be one point."""
        cdef double reach
        for reach in (-self.contraction(), self.contraction(), self.expansion()):
            if self.move_size() < self.width and self.write_point(reach, scratch):
                self.sequels.push_back(reach)
        return 0

    cdef int use_sequels(self) except -1 nogil:
        """Go on at once if the point that is needed next has been tried."""
        cdef size_t i
        self.n_guesses += self.sequels.size()
        for i in range(self.sequels.size()):
            if self.sequels[i] == self.candidate_reach:
                self.n_guesses -= 1
                self.n_trials += 1
                self.end_sequel(self.sequel_values[i])
                break
        self.sequels.clear()
        self.sequel_values.clear()
        return 0

    cdef int end_reflection(self, double value) except -1 nogil:
        cdef Py_ssize_t i
        self.reflected.assign(self.candidate.begin(), self.candidate.end())
        self.reflected_value = value
        if value < self.values[self.lowest]:
            self.aim(EXPAND, self.expansion())
            return 0
        for i in range(self.n_variables + 1):
            if i != self.highest and value < self.values[i]:
                return self.accept(self.reflected.data(), value)
        if value < self.values[self.highest]:
            self.aim(CONTRACT, self.contraction())
        else:
            self.aim(CONTRACT, -self.contraction())
        return 0

    cdef int end_sequel(self, double value) except -1 nogil:
        if value < min(self.reflected_value, self.values[self.highest]):
            return self.accept(self.candidate.data(), value)
        if self.move == EXPAND:
            return self.accept(self.reflected.data(), self.reflected_value)
        self.shrink()
        return 0

    cdef int accept(self, const double* point, double value) except -1 nogil:
        self.copy(self.vertex(self.highest), point)
        self.values[self.highest] = value
        return self.reflect()

    cdef void shrink(self) noexcept nogil:
        cdef Py_ssize_t i, j
        cdef double* kept = self.vertex(0)
        cdef double* lowest = self.vertex(self.lowest)
        for j in range(self.n_variables):
            kept[j], lowest[j] = lowest[j], kept[j]
        self.values[0] = self.values[self.lowest]
        for i in range(1, self.n_variables + 1):
            for j in range(self.n_variables):
                self.vertex(i)[j] += self.adaptation() * (kept[j] - self.vertex(i)[j])
        self.move = FILL
