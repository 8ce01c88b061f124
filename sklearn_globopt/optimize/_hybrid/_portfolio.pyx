"""Runs the parts of `hybrid` in turn, and passes on what each has found."""

cimport cython
from cpython.object cimport PyObject
from libc.math cimport INFINITY, pow
from libc.string cimport memcpy

from sklearn_globopt._core._random cimport (
    random_log_uniform,
    random_normal,
    random_uniform,
)
from sklearn_globopt._core._search cimport NOTHING, VALUE, precedes
from sklearn_globopt.optimize._hybrid._descents cimport CONVERGED, OUT_OF_TRIALS
from sklearn_globopt.optimize._hybrid._lanes cimport (
    DESCEND,
    EVOLVE,
    IDLE,
    PROBE,
    SAMPLE,
    SIMPLEX,
    SWEEP,
)
from sklearn_globopt.optimize._hybrid._schedule cimport BASINS, EVOLUTION, HOPS, LINES
from sklearn_globopt.optimize._local._proposals cimport MAX_PENDING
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
# What a descent under way is expected to cost yet, when another one might begin.
cdef double HOP_PLEDGE = 20
cdef double BASIN_PLEDGE = 1
# The batches that a polish needs, if it has not the trials of one after the other.
cdef double POLISH_BATCHES = 30
# Shares of a batch: a generation, the descent that holds the record, and any other.
cdef double GENERATION_SHARE = 0.5
cdef double LEADER_SHARE = 0.4
cdef double FOLLOWER_SHARE = 0.12


@cython.final
cdef class Portfolio(Search):
    """``make_descent(is_first)`` returns a new LocalSearch."""

    fills_batches = adopts_late = True

    def __init__(
        self,
        make_descent,
        AxisSweep sweep not None,
        EvolutionStrategy evolution,
        LocalSearch simplex,
        Py_ssize_t maxfev,
        Py_ssize_t batch_size,
        uint64_t seed,
    ):
        cdef Py_ssize_t n = sweep.n_variables
        self.n_variables, self._maxfev, self._random_state = n, maxfev, seed
        self._batch_size = min(batch_size, maxfev, <Py_ssize_t>MAX_PENDING)
        self._lanes, self._proposals = Lanes(n, make_descent), Proposals(n)
        self._tol = (<Lane>self._lanes.opened[0]).descent.tol
        self._sampler = BasinSampler(n, seed + 1)
        self._sweep, self._evolution, self._simplex = sweep, evolution, simplex
        self._schedule, self._record = Schedule(n), Record(n, self._tol)
        if evolution is None:
            self._schedule.exclude(EVOLUTION)
        else:
            evolution.width = int(GENERATION_SHARE * self._batch_size)
        polish_trials = 30 * n + 2 * n * n + POLISH_BATCHES * (self._batch_size - 1)
        self._reserve = int(min(MAX_RESERVE_SHARE * maxfev, polish_trials))
        self._hop = self._last_bottom = self._record.point
        self._may_begin = True

    def conclude(self):
        return Conclusion(
            "",
            locally_converged=self._record.is_polished,
            minima=self._lanes.minima.located_within(
                max(LISTED_REACH, self._tol), self._record.point
            ),
        )

    cdef int propose(self, double* point) except -1 nogil:
        cdef int request = NOTHING
        cdef PyObject* lane
        if not self._lead.empty():
            self._add_turn()
        while request == NOTHING:
            lane = self._lanes.foremost(self.iterations)
            if lane == NULL or ((<Lane>lane).job == SAMPLE and self._proposals.size()):
                if self._add_turn():
                    continue
            if lane == NULL:
                return self._fill(point)
            request = self._serve(<Lane>lane, point)
        return request

    cdef int observe(self, const Trial* trial) except -1 nogil:
        cdef PyObject* lane = self._proposals.pop_oldest()
        if lane != NULL:
            return self._tell(<Lane>lane, trial)
        self._note(trial, self._sample_radius())
        self._schedule.charge(BASINS, 1)
        return self._sampler.observe_filler(trial)

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        self._n_adopted += 1
        if self._note(trial, self._lead_radius()) or self.iterations == 1:
            self._lead.assign(trial.point, trial.point + self.n_variables)
            self._lead_score = trial.score
        return 0

    cdef bint withdraw_newest(self) noexcept nogil:
        if self._proposals.newest() != NULL:
            return False
        self._proposals.pop_newest()
        self._sampler.withdraw_filler()
        return True

    cdef bint observe_newest(self, const Trial* trial) except -1 nogil:
        cdef PyObject* lane = self._proposals.newest()
        if lane == NULL or (<Lane>lane).n_pending > 1:
            return False
        self._tell(<Lane>self._proposals.pop_newest(), trial)
        return True

    cdef int observe_substitute(self, const Trial* trial) except -1 nogil:
        return self._book(<Lane>self._lanes.opened[0], trial)

    cdef int _serve(self, Lane lane, double* point) except -1 nogil:
        """Return the lane's next request; or NOTHING, and stall it or move it on."""
        cdef int request
        if lane.held_request != NOTHING:
            request = self._proposals.readmit(lane, point)
        else:
            request = self._proposals.admit(lane, self._ask(lane, point), point)
        if request != NOTHING:
            return request
        if lane.n_pending:
            lane.stalled_at = self.iterations
            return NOTHING
        self._may_begin = True
        if not self._next_job(lane):
            self._end_turn(lane)
        return NOTHING

    cdef int _ask(self, Lane lane, double* point) except -1 nogil:
        if lane.job == PROBE:
            if not lane.probe_is_due:
                return NOTHING
            lane.probe_is_due = False
            memcpy(point, lane.probe.data(), self.n_variables * sizeof(double))
            return VALUE
        if self._must_yield(lane):
            return NOTHING
        if lane.job == SAMPLE:
            return self._sampler.propose(point)
        if lane.job == DESCEND:
            lane.descent.width = <Py_ssize_t>(self._batch_size * (
                LEADER_SHARE if lane.leads(self._record.score) else FOLLOWER_SHARE
            ))
            return lane.descent.propose(point)
        if lane.job == SWEEP:
            return self._sweep.propose(point)
        if lane.job == SIMPLEX and lane.n_trials <= lane.deadline:
            return self._simplex.propose(point)
        if lane.job == EVOLVE and self._evolution.iterations <= lane.deadline:
            return self._evolution.propose(point)
        return NOTHING

    cdef int _fill(self, double* point) except -1 nogil:
        if self._proposals.size() >= MAX_PENDING:
            return NOTHING
        self._proposals.add_filler()
        return self._sampler.propose_filler(point)

    cdef int _tell(self, Lane lane, const Trial* trial) except -1 nogil:
        self._book(lane, trial)
        if lane.job == PROBE:
            return lane.descend(trial.point, trial.score, lane.probe_radius)
        if lane.job == SAMPLE:
            return self._sampler.observe(trial)
        if lane.job == SWEEP:
            return self._sweep.observe(trial)
        if lane.job == SIMPLEX:
            return self._simplex.observe(trial)
        if lane.job == EVOLVE:
            return self._evolution.observe(trial)
        lane.descent.observe(trial)
        if lane.n_pending == 0 and self._lanes.covers(
            lane.descent.best_point.data(), lane.descent.best, lane.descent.capture()
        ):
            lane.descent.give_way()
        return 0

    cdef int _book(self, Lane lane, const Trial* trial) except -1 nogil:
        cdef bint gains = precedes(trial.score, self._record.score)
        lane.n_trials += 1
        lane.has_gained |= self._note(trial, self._reach(lane) if gains else 0)
        if lane.part == BASINS and lane.job != SAMPLE and not lane.is_polishing:
            self._allowance -= 1
        return 0

    cdef bint _note(self, const Trial* trial, double reach) except -1 nogil:
        """Count the trial, and return whether it improves the record in earnest."""
        self.iterations += 1
        self._may_begin = True
        if self.iterations == 1:
            self._has_constraints = trial.n_constraints > 0
            self._has_equalities = trial.n_equalities > 0
        if precedes(trial.score, self._record.score):
            self._record.replace(trial, self.iterations, reach)
            self._lanes.set_record(trial.score)
            if self._evolution is not None:
                self._evolution.rival = trial.score
        return self._record.time == self.iterations

    cdef double _reach(self, Lane lane) noexcept nogil:
        if lane.job == PROBE:
            return lane.probe_radius
        if lane.job == DESCEND:
            return lane.descent.reach
        if lane.job == SWEEP:
            return RADIUS_AFTER_SWEEP
        if lane.job == SIMPLEX:
            return self._simplex.reach
        return self._evolution.reach if lane.job == EVOLVE else self._sample_radius()

    cdef double _sample_radius(self) noexcept nogil:
        return RADIUS_IN_SPACINGS * self._sampler.spacing()

    cdef double _lead_radius(self) noexcept nogil:
        return FIRST_RADIUS * pow(self._n_adopted, -1.0 / self.n_variables)

    cdef Py_ssize_t _n_left(self) noexcept nogil:
        return self._maxfev - (self.iterations + self._proposals.size() - self.n_unpaid)

    cdef bint _is_polish_urgent(self) noexcept nogil:
        return (
            self._n_left() <= self._reserve
            and self._record.is_usable()
            and not self._record.is_polished
        )

    cdef bint _must_yield(self, Lane lane) noexcept nogil:
        """Whether to break off the turn, so that the result is converged."""
        if lane.job == SIMPLEX:
            return not self._record.is_polished and precedes(
                self._record.score, self._simplex.best
            )
        return self._is_polish_urgent() and not lane.leads(self._record.score)

    cdef bint _is_record_in_hand(self) noexcept nogil:
        return self._lanes.any_leads(self._record.score) or (
            self._lanes.is_doing(SIMPLEX)
            and not precedes(self._record.score, self._simplex.best)
        )

    cdef bint _next_job(self, Lane lane) except -1 nogil:
        """Return false if the turn has no more."""
        cdef bint has_sampled = lane.job == SAMPLE
        if lane.job == DESCEND:
            self._end_descent(lane)
        elif has_sampled:
            if not self._lanes.n_descents(BASINS):
                self._allowance = 0
            self._allowance = min(self._allowance, 0) + self._sampler.end_round()
        if lane.is_polishing:
            return self._continue_polish(lane)
        if self._must_yield(lane):
            self._allowance = 0
            return False
        if lane.part == BASINS:
            lane.job = IDLE
            return self._continue_basins(lane, has_sampled)
        if self._record.is_descended or self._is_record_in_hand() or not (
            lane.job == SWEEP or (lane.job == EVOLVE and not self._evolution.is_running)
        ):
            return False
        lane.descend(self._record.point.data(), self._record.score, self._record.reach)
        return True

    cdef int _end_descent(self, Lane lane) except -1 nogil:
        cdef Py_ssize_t n = self.n_variables
        cdef const double* end = lane.descent.best_point.data()
        if lane.leads(self._record.score):
            self._record.is_descended, self._record.reach = True, lane.descent.reach
            if lane.descent.ending == CONVERGED and lane.descent.final_reach == 0:
                self._record.mark_polished()
        if lane.descent.found_new:
            self._sampler.add_minimum(end, lane.descent.best)
        if lane.descent.ending == OUT_OF_TRIALS or (
            lane.descent.n_trials > SLOW_TRIALS * n and not lane.is_polishing
        ):
            self._schedule.learn(True)
        elif lane.part == HOPS and not lane.is_polishing:
            self._schedule.learn(
                lane.descent.found_new
                and squared_distance(lane.probe.data(), end, n) < NEAR_HOP**2 * n
            )
        return 0

    cdef bint _continue_polish(self, Lane lane) except -1 nogil:
        if lane.job == SIMPLEX:
            if not precedes(self._record.score, self._simplex.best):
                self._record.is_descended = True
                if lane.n_trials <= lane.deadline:
                    self._record.mark_polished()
            return False
        if (
            self._simplex is None
            or self._has_equalities
            or not self._record.is_polished
            or lane.descent.final_reach > 0
            or not lane.leads(self._record.score)
            or self._lanes.is_doing(SIMPLEX)
        ):
            return False
        lane.job = SIMPLEX
        lane.deadline = lane.n_trials + SIMPLEX_TRIALS * self.n_variables
        self._simplex.start(
            self._record.point.data(), self._record.score, min(100 * self._tol, 0.1)
        )
        return True

    cdef bint _continue_basins(self, Lane lane, bint has_sampled) except -1 nogil:
        cdef Py_ssize_t sample, n = self.n_variables
        if self._allowance <= BASIN_PLEDGE * n * self._lanes.n_descents(BASINS):
            return False
        cdef double radius = self._sample_radius()
        cdef const double* point
        cdef Score score
        if has_sampled and self._probe_trend(lane, radius):
            return True
        while True:
            sample = self._sampler.next_start(False)
            # The least violation is no guide to the best piece of the feasible set.
            if sample < 0 and self._has_constraints and has_sampled:
                sample = self._sampler.next_start(True)
            if sample < 0:
                return False
            point = &self._sampler.points[sample * n]
            score = self._sampler.scores[sample]
            if self._lanes.minima.covering(point, score, radius) < 0 and (
                not self._lanes.covers(point, score, radius)
            ):
                lane.descend(point, score, radius)
                return True

    cdef bint _probe_trend(self, Lane lane, double radius) except -1 nogil:
        """Start from the bottom of the trend, if that place is new."""
        if self._has_constraints or not self._sampler.trend.exists:
            return False
        cdef Py_ssize_t n = self.n_variables
        cdef const double* bottom = self._sampler.trend.bottom.data()
        if (
            squared_distance(bottom, self._last_bottom.data(), n) <= radius * radius
            or self._lanes.minima.covering(bottom, Score(INFINITY, 0), radius) >= 0
        ):
            return False
        self._last_bottom.assign(bottom, bottom + n)
        lane.begin_probe(bottom, radius)
        return True

    cdef void _end_turn(self, Lane lane) noexcept nogil:
        lane.job, lane.n_trials = IDLE, max(lane.n_trials, 1)
        if not lane.is_polishing:
            self._schedule.reward(
                lane.part, lane.has_gained and self._record.gains_on(lane.first_record)
            )
            self._bill(lane)
        elif self._record.is_polished:
            self._next_polish = self.iterations + 4 * lane.n_trials
        else:
            self._next_polish = 2 * self.iterations

    cdef void _bill(self, Lane lane) noexcept nogil:
        if lane.n_trials > lane.n_billed and not lane.is_polishing:
            self._schedule.charge(lane.part, lane.n_trials - lane.n_billed)
            lane.n_billed = lane.n_trials

    cdef bint _add_turn(self) except -1 nogil:
        """Return false if none can begin now; one always can if all lanes are idle."""
        cdef PyObject* lane
        if self._may_begin:
            lane = self._lanes.vacant()
            self._may_begin = lane != NULL and self._begin_turn(<Lane>lane)
        return self._may_begin

    cdef bint _begin_turn(self, Lane lane) except -1 nogil:
        lane.first_record = self._record.score
        if not self._lead.empty():
            lane.descend(self._lead.data(), self._lead_score, self._lead_radius())
            lane.n_trials = 1
            self._lead.clear()
            return True
        if self.iterations + self._proposals.size() == 0:
            lane.begin_probe(self._record.point.data(), FIRST_RADIUS)
            return True
        if self._begin_polish(lane):
            return True
        if self._is_polish_urgent():
            return False
        lane.part = self._choose_part()
        if lane.part == BASINS:
            return self._begin_basins(lane)
        if lane.part == LINES:
            self._begin_sweep(lane)
        elif lane.part == HOPS:
            self._begin_hop(lane)
        else:
            self._begin_generations(lane)
        return True

    cdef Part _choose_part(self) noexcept nogil:
        cdef PyObject* lane
        cdef double[4] pledges
        if self._has_equalities:
            # Only a descent can meet an equality.
            self._schedule.exclude(LINES)
            self._schedule.exclude(EVOLUTION)
        if not (self._sampler.iterations and self._record.is_usable()):
            return BASINS
        if not self._n_hops:
            return HOPS
        for lane in self._lanes.opened:
            if (<Lane>lane).job != IDLE:
                self._bill(<Lane>lane)
        pledges[<int>BASINS] = 0
        pledges[<int>HOPS] = (
            HOP_PLEDGE * self.n_variables * self._lanes.n_descents(HOPS)
        )
        pledges[<int>LINES] = INFINITY if self._lanes.is_doing(SWEEP) else 0
        pledges[<int>EVOLUTION] = INFINITY if self._lanes.is_doing(EVOLVE) else 0
        return self._schedule.most_due(pledges)

    cdef bint _begin_polish(self, Lane lane) except -1 nogil:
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
            if self._is_record_in_hand():
                return False
            lane.descend(
                self._record.point.data(),
                self._record.score,
                max(self._record.reach, 10 * self._tol),
            )
            lane.descent.final_reach = 0
            lane.descent.max_trials = self._maxfev if is_late else POLISH_TRIALS * n
        elif self._n_left() <= LISTING_SHARE * self._maxfev and (
            lane.descent.resume_rough(max(LISTED_REACH, self._tol))
        ):
            lane.job = DESCEND
        else:
            return False
        lane.is_polishing = lane.descent.is_persistent = True
        return True

    cdef bint _begin_basins(self, Lane lane) except -1 nogil:
        if self._continue_basins(lane, False):
            return True
        if self._lanes.is_doing(SAMPLE):
            return False
        lane.job = SAMPLE
        # Samples are of use only while trials are left to descend from them.
        self._sampler.begin_round(self._n_left() / 4.0)
        return True

    cdef int _begin_sweep(self, Lane lane) except -1 nogil:
        cdef double length = 1
        if self._n_sweeps and random_uniform(&self._random_state) >= 0.5:
            length = random_log_uniform(&self._random_state, SHORTEST_SWEEP, 1)
        lane.job = SWEEP
        self._n_sweeps += 1
        return self._sweep.start(self._record.point.data(), self._record.score, length)

    cdef int _begin_hop(self, Lane lane) except -1 nogil:
        cdef Py_ssize_t i
        cdef double length = random_log_uniform(
            &self._random_state, SHORTEST_HOP, LONGEST_HOP
        )
        for i in range(self.n_variables):
            self._hop[i] = clip_to_unit(
                self._record.point[i] + length * random_normal(&self._random_state)
            )
        self._n_hops += 1
        return lane.begin_probe(self._hop.data(), RADIUS_IN_HOPS * length)

    cdef int _begin_generations(self, Lane lane) except -1 nogil:
        cdef double sigma = WIDE_SIGMA
        lane.job = EVOLVE
        lane.deadline = self._evolution.iterations + 2 + self.n_variables // 2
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
