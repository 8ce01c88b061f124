"""Rounds of samples and descents: multistart, and the base of branch and bound."""

from libc.math cimport INFINITY, hypot
from libcpp.algorithm cimport stable_sort

from sklearn_globopt._core._random cimport random_log_uniform, random_uniform
from sklearn_globopt._core._search cimport NOTHING, VALUE, VALUE_AND_GRADIENT
from sklearn_globopt.optimize._branch_and_bound._differences cimport load_site
from sklearn_globopt.optimize._branch_and_bound._dog_leg cimport (
    CONVERGED,
    DESCENDING,
    FLAT,
    STALLED,
)

from sklearn_globopt._core._result import Conclusion

# The first step of a descent is drawn between these shares of the region's longest
# side. Short ones find the nearest minimizer; long ones follow a trend past ripples.
cdef double SHORTEST_FIRST_STEP = 0.05
cdef double LONGEST_FIRST_STEP = 0.5


cdef bint is_lower(const Site& a, const Site& b) noexcept nogil:
    return a.value < b.value


cdef class Multistart(Search):
    """An iteration is a sample or a step of a descent, without its differences."""

    def __init__(self, plan):
        self.minimizers = Minimizers(plan.radii)
        self.n_variables = self.minimizers.n
        self.n_samples, self.passes_left = plan.n_samples, plan.max_passes
        self.random_state = plan.seed
        self._descent = DogLeg(self.n_variables, plan.tol)
        self._differences = Differences(self.n_variables, plan.resolution)
        self._request = VALUE_AND_GRADIENT if plan.has_gradient else VALUE
        self.record = self._settled_value = self._best_value = INFINITY
        self.lower.assign(self.n_variables, 0.0)
        self.upper.assign(self.n_variables, 1.0)

    def conclude(self):
        return Conclusion(
            "The last pass (max_passes) is complete.",
            locally_converged=self._settled_value <= self.record,
            minima=(
                self.minimizers.apart_from(self._best_point)
                if self._best_value < INFINITY
                else []
            ),
        )

    cdef bint open_round(self) except -1 nogil:
        self.quota = self.n_samples
        self.passes_left -= 1
        return self.passes_left >= 0

    cdef void draw(self, Py_ssize_t number, double* point) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            point[i] = self.lower[i] + random_uniform(&self.random_state) * (
                self.upper[i] - self.lower[i]
            )

    cdef bint may_dismiss(self, Py_ssize_t count) noexcept nogil:
        return False

    cdef bint has_escaped(self, const double* point) noexcept nogil:
        return False

    cdef bint note_ending(self, Py_ssize_t ending, const Site* end) except -1 nogil:
        return False

    cdef int close_round(self, bint is_dismissed) except -1 nogil:
        return 0

    cdef int propose(self, double* point) except -1 nogil:
        cdef Py_ssize_t i
        if self._stage == SAMPLING and self.quota == 0:
            self._begin_round()
        if self._is_waiting or self._stage == FINISHED:
            return NOTHING
        if self._differences.site != NULL:
            return VALUE if self._differences.next_probe(point) else NOTHING
        if self._stage == STEPPING:
            for i in range(self.n_variables):
                point[i] = self._descent.target[i]
            self._is_waiting = True
            return self._request
        if self._n_proposed == self.quota:
            return NOTHING
        self.draw(self._n_proposed, point)
        self._n_proposed += 1
        self._is_waiting = self._request == VALUE_AND_GRADIENT
        return self._request

    cdef int observe(self, const Trial* trial) except -1 nogil:
        self._is_waiting = False
        self._note_trial(trial)
        if self._differences.site == NULL:
            self.iterations += 1
            self.record = min(self.record, trial.score.value)
            if self._stage == SAMPLING:
                return self._take_sample(trial)
            return self._take_step(trial)
        self._differences.take_probe(trial)
        if self._differences.site != NULL:
            return 0
        if self._stage == SCREENING:
            return self._screen()
        return self._next_descent() if self._stage == STARTING else self._move()

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        """Make the trial a round of its own, with a descent in the whole cube."""
        self._note_trial(trial)
        if trial.score.value == INFINITY:
            return 0
        self.record, self._is_adopted, self.quota = trial.score.value, True, 1
        self.samples.resize(1)
        load_site(&self.samples[0], trial, self.n_variables)
        return self._next_descent()

    cdef int _note_trial(self, const Trial* trial) except -1 nogil:
        if trial.score.value < self._best_value:
            self._best_value = trial.score.value
            self._best_point.assign(trial.point, trial.point + self.n_variables)
        return 0

    cdef int _begin_round(self) except -1 nogil:
        self._stage = SAMPLING if self.open_round() else FINISHED
        self.samples.clear()
        self._n_proposed = self._n_observed = self._n_screened = self._n_descents = 0
        self._is_adopted = self._is_dismissed = self._is_decided = False
        self.steepest = 0
        return 0

    cdef int _take_sample(self, const Trial* trial) except -1 nogil:
        self._n_observed += 1
        if trial.score.value < INFINITY:
            self.samples.resize(self.samples.size() + 1)
            load_site(&self.samples.back(), trial, self.n_variables)
        if self._n_observed < self.quota:
            return 0
        # Without the &, Cython names a function type, which libc++ refuses.
        stable_sort(self.samples.begin(), self.samples.end(), &is_lower)
        return self._screen()

    cdef int _screen(self) except -1 nogil:
        """Find the samples' gradients for as long as they could dismiss the round."""
        while self.may_dismiss(self._n_screened):
            if self._n_screened == <Py_ssize_t>self.samples.size():
                self._is_dismissed = True
                break
            if self.samples[self._n_screened].gradient.empty():
                self._stage = SCREENING
                return self._differences.start(&self.samples[self._n_screened])
            self._n_screened += 1
        return self._next_descent()

    cdef int _next_descent(self) except -1 nogil:
        cdef Site* sample
        cdef double side = 0
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            side = max(side, self.upper[i] - self.lower[i])
        cdef Py_ssize_t count = self.samples.size()
        while self._n_descents < count and not self._is_decided:
            sample = &self.samples[self._n_descents]
            # The record is always followed down, so that the answer is a minimizer.
            if self._is_dismissed and (
                sample.value > self.record or sample.value >= self._settled_value
            ):
                break
            if self._is_cut_short(sample):
                continue
            if sample.gradient.empty():
                self._stage = STARTING
                return self._differences.start(sample)
            self._descent.start(sample, side * random_log_uniform(
                &self.random_state, SHORTEST_FIRST_STEP, LONGEST_FIRST_STEP
            ))
            if not self._has_ended():
                self._stage = STEPPING
                return 0
        if not self._is_adopted:
            for i in range(count):
                self._note_gradient(&self.samples[i])
            self.close_round(self._is_dismissed)
        return self._begin_round()

    cdef int _take_step(self, const Trial* trial) except -1 nogil:
        load_site(&self._site, trial, self.n_variables)
        self._site.is_coarse = self._descent.here.is_coarse
        if self._site.value < self._descent.here.value:
            if self._is_cut_short(&self._site):
                return self._next_descent()
            if self._site.gradient.empty():
                self._stage = MOVING
                return self._differences.start(&self._site)
        return self._move()

    cdef int _move(self) except -1 nogil:
        self._note_gradient(&self._site)
        self._descent.take(&self._site, self._differences.spacing(self._site.is_coarse))
        self._stage = STEPPING
        return self._next_descent() if self._has_ended() else 0

    cdef bint _is_cut_short(self, const Site* site) except -1 nogil:
        """End a descent that reaches a known minimizer or leaves the region."""
        cdef Py_ssize_t known = self.minimizers.near(site.point.data())
        if known >= 0 and site.value >= self.minimizers.values[known]:
            self._end(known, site)
        elif site.value > self.record and self.has_escaped(site.point.data()):
            self._end(ESCAPED, site)
        else:
            return False
        return True

    cdef bint _has_ended(self) except -1 nogil:
        """Enter the ending of a descent that has stopped by its own rule."""
        cdef const Site* end = &self._descent.here
        if self._descent.progress == DESCENDING:
            return False
        if self._descent.progress == CONVERGED:
            self._end(self.minimizers.add(end.point.data(), end.value), end)
        else:
            self._end(ESCAPED if self._descent.progress == FLAT else LOST, end)
        if self._descent.progress != STALLED:
            self._settled_value = min(self._settled_value, end.value)
        return True

    cdef int _end(self, Py_ssize_t ending, const Site* end) except -1 nogil:
        self._n_descents += 1
        self._is_decided = self.note_ending(ending, end)
        return 0

    cdef void _note_gradient(self, const Site* site) noexcept nogil:
        cdef double norm = 0
        cdef size_t i
        for i in range(site.gradient.size()):
            norm = hypot(norm, site.gradient[i])
        self.steepest = max(self.steepest, norm)
