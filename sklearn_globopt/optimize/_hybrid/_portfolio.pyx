"""Runs the parts of `hybrid` in turn, and passes on what each has found."""

cimport cython
from cpython.object cimport PyObject
from libc.math cimport INFINITY, pow, sqrt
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
from sklearn_globopt.optimize._local._local_search cimport LocalSearch
from sklearn_globopt.optimize._local._proposals cimport MAX_PENDING
from sklearn_globopt.optimize._local._vectors cimport clip_to_unit, squared_distance

from sklearn_globopt._core._result import Conclusion

# Lengths are shares of the box's sides, and trials are for each variable.
cdef double FIRST_RADIUS = 0.25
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
# What a hop under way is expected to cost yet, when another turn might begin.
cdef double HOP_PLEDGE = 50
# The least population of CMA-ES, over the root of the other trials in a batch.
cdef double POPULATION_FACTOR = 5
# The share of a batch for the descent that holds the record. Others make no guesses.
cdef double LEADER_SHARE = 0.4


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
        self._sampler = BasinSampler(n, seed + 1)
        self._starts = BasinStarts(self._sampler, self._lanes)
        self._sweep, self._evolution = sweep, evolution
        self._schedule, self._record = Schedule(n), Record(n, self._lanes.tol)
        self._polish = Polish(
            self._record, self._lanes, simplex, maxfev, self._batch_size
        )
        sweep.width = self._batch_size
        if evolution is None:
            self._schedule.exclude(EVOLUTION)
        else:
            evolution.width = int(POPULATION_FACTOR * sqrt(self._batch_size - 1))
        self._hop.resize(n)
        self._may_begin = True

    def conclude(self):
        return Conclusion(
            "",
            locally_converged=self._record.is_polished,
            minima=self._polish.other_minima(),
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
        self._note(trial, self._starts.radius())
        self._schedule.charge(BASINS, 1)
        return self._sampler.observe_filler(trial)

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        self._n_adopted += 1
        if self._note(trial, self._lead_radius()) or self.iterations == 1:
            self._lead.assign(trial.point, trial.point + self.n_variables)
            self._lead_score = trial.score
        # A lone x0 says nothing of the rest of the box.
        return self._sampler.adopt(trial) if self._n_adopted > 1 else 0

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
        if self._polish.interrupts(lane, self._n_left()):
            return NOTHING
        if lane.job == SAMPLE:
            return self._sampler.propose(point)
        if lane.job == DESCEND:
            lane.descent.width = self._width(lane)
            return lane.descent.propose(point)
        if lane.job == SWEEP:
            return self._sweep.propose(point)
        if lane.job == SIMPLEX:
            return self._polish.ask_simplex(lane, point)
        if self._evolution.iterations <= lane.deadline:
            return self._evolution.propose(point)
        return NOTHING

    cdef Py_ssize_t _width(self, Lane lane) noexcept nogil:
        if not lane.leads(self._record.score):
            return 1
        if self._polish.is_urgent(self._n_left()):
            return self._batch_size
        return <Py_ssize_t>(LEADER_SHARE * self._batch_size)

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
            return self._polish.simplex.observe(trial)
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
            self._starts.allowance -= 1
        return 0

    cdef bint _note(self, const Trial* trial, double reach) except -1 nogil:
        """Count the trial, and return whether it improves the record in earnest."""
        self.iterations += 1
        self._may_begin = True
        if self.iterations == 1:
            self._starts.has_constraints = trial.n_constraints > 0
            self._has_equalities = trial.n_equalities > 0
            self._polish.uses_simplex &= not self._has_equalities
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
            return self._polish.simplex.reach
        return self._evolution.reach if lane.job == EVOLVE else self._starts.radius()

    cdef double _lead_radius(self) noexcept nogil:
        return FIRST_RADIUS * pow(self._n_adopted, -1.0 / self.n_variables)

    cdef Py_ssize_t _n_left(self) noexcept nogil:
        return self._maxfev - (self.iterations + self._proposals.size() - self.n_unpaid)

    cdef bint _next_job(self, Lane lane) except -1 nogil:
        """Return false if the turn has no more."""
        cdef bint has_sampled = lane.job == SAMPLE
        if lane.job == DESCEND:
            self._end_descent(lane)
        elif has_sampled:
            self._starts.end_round()
        if lane.is_polishing:
            return self._polish.next_job(lane)
        if self._polish.wants(lane):
            self._end_turn(lane)
            self._polish.take_over(lane, self._n_left())
            return True
        if self._polish.interrupts(lane, self._n_left()):
            self._starts.allowance = 0
            return False
        if lane.part == BASINS:
            lane.job = IDLE
            return self._starts.assign(lane, has_sampled)
        if self._record.is_descended or self._polish.is_record_in_hand() or not (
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

    cdef void _end_turn(self, Lane lane) noexcept nogil:
        lane.job, lane.n_trials = IDLE, max(lane.n_trials, 1)
        if lane.is_polishing:
            self._polish.end_turn(lane, self.iterations)
            return
        self._schedule.reward(
            lane.part, lane.has_gained and self._record.gains_on(lane.first_record)
        )
        self._bill(lane)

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
        cdef bint evolves = self._evolution is not None and self._evolution.is_leading()
        if self._polish.begin(lane, self.iterations, self._n_left(), evolves):
            return True
        if self._polish.is_urgent(self._n_left()):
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

    cdef bint _begin_basins(self, Lane lane) except -1 nogil:
        if self._starts.assign(lane, False):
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
