"""Runs the parts of `hybrid` in turn, and passes on what each has found."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy

from sklearn_globopt._core._random cimport (
    random_log_uniform,
    random_normal,
    random_uniform,
)
from sklearn_globopt._core._search cimport NOTHING, VALUE, precedes
from sklearn_globopt.optimize._hybrid._descents cimport CONVERGED, OUT_OF_TRIALS
from sklearn_globopt.optimize._hybrid._schedule cimport BASINS, EVOLUTION, HOPS, LINES
from sklearn_globopt.optimize._local._vectors cimport clip_to_unit, squared_distance

from sklearn_globopt._core._result import Conclusion

# Lengths are shares of the box's sides, and trials are for each variable.
cdef double FIRST_RADIUS = 0.25
cdef double RADIUS_IN_SPACINGS = 0.12
cdef double RADIUS_AFTER_SWEEP = 0.01
cdef double RADIUS_IN_HOPS = 0.3
cdef double SHORTEST_HOP = 0.02
cdef double LONGEST_HOP = 0.1
cdef double SHORTEST_SWEEP = 0.1
# Runs of CMA-ES are in turn narrow, and wide with an ever larger population.
cdef double MIN_NARROW_SIGMA = 0.01
cdef double MAX_NARROW_SIGMA = 0.1
cdef double WIDE_SIGMA = 0.2
cdef Py_ssize_t MAX_DOUBLINGS = 8
# Signs of rugged terrain: a descent this slow, or a new minimum this near a hop.
cdef Py_ssize_t SLOW_TRIALS = 50
cdef double NEAR_HOP = 0.05
# A record is polished once it has stood for so long.
cdef Py_ssize_t POLISH_WAIT = 40
cdef Py_ssize_t POLISH_TRIALS = 40
cdef Py_ssize_t SIMPLEX_TRIALS = 60
cdef double MAX_RESERVE_SHARE = 0.2
# The result lists the minima that are located this closely, with the last trials.
cdef double LISTED_REACH = 1e-6
cdef double LISTING_SHARE = 0.1


@cython.final
cdef class Portfolio(Search):
    fills_batches = adopts_late = True

    def __init__(
        self,
        LocalSearch descent not None,
        AxisSweep sweep not None,
        EvolutionStrategy evolution,
        LocalSearch simplex,
        Py_ssize_t maxfev,
        uint64_t seed,
    ):
        cdef Py_ssize_t n = descent.n_variables
        self.n_variables, self._tol, self._maxfev = n, descent.tol, maxfev
        self._random_state = seed
        self._sampler = BasinSampler(n, seed + 1)
        self._descent = WatchedDescent(descent)
        self._sweep, self._evolution, self._simplex = sweep, evolution, simplex
        self._schedule, self._record = Schedule(n), Record(n, self._tol)
        if evolution is None:
            self._schedule.exclude(EVOLUTION)
        self._reserve = int(min(MAX_RESERVE_SHARE * maxfev, 30 * n + 2 * n * n))
        self._part, self._turn_record = BASINS, self._record.score
        self._probe = self._last_bottom = self._record.point
        self._job, self._probe_is_due, self._probe_radius = PROBE, True, FIRST_RADIUS

    def conclude(self):
        return Conclusion(
            "",
            locally_converged=self._record.is_polished,
            minima=self._descent.minima.located_within(
                max(LISTED_REACH, self._tol), self._record.point
            ),
        )

    cdef int propose(self, double* point) except -1 nogil:
        cdef int request = self._ask(point)
        while request == NOTHING and self._n_pending == 0:
            self._next_job()
            request = self._ask(point)
        if request != NOTHING:
            self._n_pending += 1
        return request

    cdef int observe(self, const Trial* trial) except -1 nogil:
        self._n_pending -= 1
        self._note(trial)
        if self._job == PROBE:
            return self._descend(trial.point, trial.score, self._probe_radius)
        if self._job == SAMPLE:
            return self._sampler.observe(trial)
        if self._job == DESCEND:
            return self._descent.observe(trial)
        if self._job == SWEEP:
            return self._sweep.observe(trial)
        if self._job == SIMPLEX:
            return self._simplex.observe(trial)
        return self._evolution.observe(trial)

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        self._note(trial)
        if self.iterations == 1:
            self._descend(trial.point, trial.score, FIRST_RADIUS)
        return 0

    cdef int _ask(self, double* point) except -1 nogil:
        if self._job == PROBE:
            if not self._probe_is_due:
                return NOTHING
            self._probe_is_due = False
            memcpy(point, self._probe.data(), self.n_variables * sizeof(double))
            return VALUE
        if self._must_polish():
            return NOTHING
        if self._job == SAMPLE:
            return self._sampler.propose(point)
        if self._job == DESCEND:
            return self._descent.propose(point)
        if self._job == SWEEP:
            return self._sweep.propose(point)
        if self._job == SIMPLEX and self.iterations <= self._deadline:
            return self._simplex.propose(point)
        if self._job == EVOLVE and self._evolution.iterations <= self._deadline:
            return self._evolution.propose(point)
        return NOTHING

    cdef int _note(self, const Trial* trial) except -1 nogil:
        self.iterations += 1
        if self.iterations == 1:
            self._has_constraints = trial.n_constraints > 0
            self._has_equalities = trial.n_equalities > 0
        if precedes(trial.score, self._record.score):
            self._record.replace(trial, self.iterations, self._present_reach())
            self._descent.rival = trial.score
            if self._evolution is not None:
                self._evolution.rival = trial.score
        return 0

    cdef double _present_reach(self) noexcept nogil:
        if self._job == PROBE:
            return self._probe_radius
        if self._job == SAMPLE:
            return RADIUS_IN_SPACINGS * self._sampler.spacing()
        if self._job == DESCEND:
            return self._descent.reach
        if self._job == SWEEP:
            return RADIUS_AFTER_SWEEP
        return self._simplex.reach if self._job == SIMPLEX else self._evolution.reach

    cdef Py_ssize_t _n_left(self) noexcept nogil:
        return self._maxfev - (self.iterations + self._n_pending - self.n_unpaid)

    cdef bint _must_polish(self) noexcept nogil:
        """Whether to break off the turn, so that the result is converged."""
        if self._n_left() > self._reserve or self._job == SIMPLEX:
            return False
        if self._job == DESCEND and not precedes(
            self._record.score, self._descent.best
        ):
            return False
        return self._record.is_usable() and not self._record.is_polished

    cdef int _descend(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        self._job = DESCEND
        return self._descent.start(point, score, min(max(radius, self._tol), 0.25))

    cdef int _next_job(self) except -1 nogil:
        if self._job == DESCEND:
            self._end_descent()
        elif self._job == SAMPLE:
            self._deadline = self.iterations + self._sampler.round_size
        if self._is_polishing:
            if self._continue_polish():
                return 0
        elif not self._must_polish():
            if self._part == BASINS and self._continue_basins():
                return 0
            if not self._record.is_descended and (
                self._job == SWEEP
                or (self._job == EVOLVE and not self._evolution.is_running)
            ):
                return self._descend(
                    self._record.point.data(), self._record.score, self._record.reach
                )
        self._end_turn()
        return self._begin_turn()

    cdef int _end_descent(self) except -1 nogil:
        cdef Py_ssize_t n = self.n_variables
        cdef const double* end = self._descent.best_point.data()
        if not precedes(self._record.score, self._descent.best):
            self._record.is_descended, self._record.reach = True, self._descent.reach
            if self._descent.ending == CONVERGED and self._descent.final_reach == 0:
                self._record.mark_polished()
        if self._descent.found_new:
            self._sampler.add_minimum(end, self._descent.best)
        if self._descent.ending == OUT_OF_TRIALS or (
            self._descent.n_trials > SLOW_TRIALS * n and not self._is_polishing
        ):
            self._schedule.learn(True)
        elif self._part == HOPS and not self._is_polishing:
            self._schedule.learn(
                self._descent.found_new
                and squared_distance(self._probe.data(), end, n) < NEAR_HOP**2 * n
            )
        return 0

    cdef bint _continue_polish(self) except -1 nogil:
        if self._job == SIMPLEX:
            self._record.is_descended = True
            if self.iterations <= self._deadline:
                self._record.mark_polished()
            return False
        if (
            self._simplex is None
            or self._has_equalities
            or not self._record.is_polished
            or self._descent.final_reach > 0
            or precedes(self._record.score, self._descent.best)
        ):
            return False
        self._job = SIMPLEX
        self._deadline = self.iterations + SIMPLEX_TRIALS * self.n_variables
        self._simplex.start(
            self._record.point.data(), self._record.score, min(100 * self._tol, 0.1)
        )
        return True

    cdef bint _continue_basins(self) except -1 nogil:
        cdef double radius = RADIUS_IN_SPACINGS * self._sampler.spacing()
        cdef Py_ssize_t sample
        cdef const double* point
        cdef Score score
        if self.iterations >= self._deadline:
            return False
        if self._job == SAMPLE and self._probe_trend(radius):
            return True
        while True:
            sample = self._sampler.next_start(False)
            # The least violation is no guide to the best piece of the feasible set.
            if sample < 0 and self._has_constraints and self._job == SAMPLE:
                sample = self._sampler.next_start(True)
            if sample < 0:
                return False
            point = &self._sampler.points[sample * self.n_variables]
            score = self._sampler.scores[sample]
            if self._descent.minima.covering(point, score, radius) < 0:
                self._descend(point, score, radius)
                return True

    cdef bint _probe_trend(self, double radius) except -1 nogil:
        """Start from the bottom of the trend, if that place is new."""
        if self._has_constraints or not self._sampler.trend.exists:
            return False
        cdef Py_ssize_t n = self.n_variables
        cdef const double* bottom = self._sampler.trend.bottom.data()
        if (
            squared_distance(bottom, self._last_bottom.data(), n) <= radius * radius
            or self._descent.minima.covering(bottom, Score(INFINITY, 0), radius) >= 0
        ):
            return False
        self._last_bottom.assign(bottom, bottom + n)
        self._probe.assign(bottom, bottom + n)
        self._job, self._probe_is_due, self._probe_radius = PROBE, True, radius
        return True

    cdef void _end_turn(self) noexcept nogil:
        cdef Py_ssize_t cost = max(self.iterations - self._turn_start, 1)
        if not self._is_polishing:
            self._schedule.charge(
                self._part,
                cost,
                self._record.time > self._turn_start
                and self._record.gains_on(self._turn_record),
            )
        elif self._record.is_polished:
            self._next_polish = self.iterations + 4 * cost
        else:
            self._next_polish = 2 * self.iterations

    cdef int _begin_turn(self) except -1 nogil:
        self._turn_start, self._turn_record = self.iterations, self._record.score
        self._is_polishing = self._begin_polish()
        if self._is_polishing:
            return 0
        if self._has_equalities:
            # Only a descent can meet an equality.
            self._schedule.exclude(LINES)
            self._schedule.exclude(EVOLUTION)
        self._part = BASINS
        if self._sampler.iterations and self._record.is_usable():
            self._part = self._schedule.most_due() if self._n_hops else HOPS
        if self._part == LINES:
            return self._begin_sweep()
        if self._part == HOPS:
            return self._begin_hop()
        if self._part == EVOLUTION:
            return self._begin_generations()
        self._job = SAMPLE
        # Samples are of use only while trials are left to descend from them.
        return self._sampler.begin_round(self._n_left() / 4.0)

    cdef bint _begin_polish(self) except -1 nogil:
        """Refine the record if it is time; at the very end, the other minima too."""
        cdef Py_ssize_t n = self.n_variables
        cdef bint is_late = self._n_left() <= self._reserve
        cdef bint is_due = (
            self.iterations >= self._next_polish
            and self.iterations >= self._record.time + POLISH_WAIT * n
            and not (self._evolution is not None and self._evolution.is_leading())
        )
        if self._record.is_usable() and not self._record.is_polished and (
            is_late or is_due
        ):
            self._descend(
                self._record.point.data(),
                self._record.score,
                max(self._record.reach, 10 * self._tol),
            )
            self._descent.final_reach = 0
            self._descent.max_trials = self._maxfev if is_late else POLISH_TRIALS * n
        elif self._n_left() <= LISTING_SHARE * self._maxfev and (
            self._descent.resume_rough(max(LISTED_REACH, self._tol))
        ):
            self._job = DESCEND
        else:
            return False
        self._descent.is_persistent = True
        return True

    cdef int _begin_sweep(self) except -1 nogil:
        cdef double length = 1
        if self._n_sweeps and random_uniform(&self._random_state) >= 0.5:
            length = random_log_uniform(&self._random_state, SHORTEST_SWEEP, 1)
        self._job = SWEEP
        self._n_sweeps += 1
        return self._sweep.start(self._record.point.data(), self._record.score, length)

    cdef int _begin_hop(self) except -1 nogil:
        cdef Py_ssize_t i
        cdef double length = random_log_uniform(
            &self._random_state, SHORTEST_HOP, LONGEST_HOP
        )
        for i in range(self.n_variables):
            self._probe[i] = clip_to_unit(
                self._record.point[i] + length * random_normal(&self._random_state)
            )
        self._job, self._probe_is_due = PROBE, True
        self._probe_radius = RADIUS_IN_HOPS * length
        self._n_hops += 1
        return 0

    cdef int _begin_generations(self) except -1 nogil:
        cdef double sigma = WIDE_SIGMA
        self._job = EVOLVE
        self._deadline = self._evolution.iterations + 2 + self.n_variables // 2
        if self._evolution.is_running:
            return 0
        self._n_runs += 1
        self._evolution.doublings = min(self._n_runs // 2, MAX_DOUBLINGS)
        if self._n_runs % 2:
            self._evolution.doublings = 0
            sigma = random_log_uniform(
                &self._random_state, MIN_NARROW_SIGMA, MAX_NARROW_SIGMA
            )
        return self._evolution.start(
            self._record.point.data(), self._record.score, sigma
        )
