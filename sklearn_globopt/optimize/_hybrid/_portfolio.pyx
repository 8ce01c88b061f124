"""Shares the trials between the parts of `hybrid`."""

cimport cython
from libc.math cimport INFINITY, exp, fabs, log, sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport NOTHING, VALUE, Score, Search, Trial, precedes
from sklearn_globopt.optimize._hybrid._basins cimport BasinSampler
from sklearn_globopt.optimize._hybrid._descents cimport (
    CONVERGED,
    KNOWN,
    OUT_OF_TRIALS,
    WatchedDescent,
)
from sklearn_globopt.optimize._hybrid._evolution cimport EvolutionStrategy
from sklearn_globopt.optimize._hybrid._lines cimport AxisSweep
from sklearn_globopt.optimize._hybrid._random cimport random_normal, random_uniform
from sklearn_globopt.optimize._local._local_search cimport LocalSearch
from sklearn_globopt.optimize._local._vectors cimport clip_to_unit, squared_distance

from sklearn_globopt._core._result import Conclusion

import os
def T(name, default): return float(os.environ.get(name, default))

cdef enum Part:
    BASINS
    LINES
    HOPS
    EVOLUTION
    POLISH

cdef enum Job:
    PROBE
    SAMPLE
    DESCEND
    SWEEP
    EVOLVE
    SIMPLEX

cdef double W_LINES = T("WL", 0.6), W_HOPS = T("WH", 0.3), W_EVO = T("WE", 0.6)
cdef double CALM = T("CALM", 0.01), R0 = T("R0", 0.4), RATE = T("RATE", 0.4), RPOW = T("RPOW", 2)
cdef double BONUS = T("BONUS", 8), FADE = T("FADE", 0.7)
cdef double RADIUS = T("RADIUS", 0.12), FIRSTR = T("FIRSTR", 0.15), DSHARE = T("DSHARE", 1)
cdef double HOPMIN = T("HOPMIN", 0.02), HOPMAX = T("HOPMAX", 0.1), HOPR = T("HOPR", 0.3)
cdef double PWAIT = T("PWAIT", 40), CENTRE = T("CENTRE", 1), BOTTOM = T("BOTTOM", 1)
cdef double LTRIALS = T("LTRIALS", 60), SIG = T("SIG", 0.2), POP = T("POP", 2), DELAY = T("DELAY", 10)
cdef double SMALLLO = T("SMALLLO", 0.01), SMALLHI = T("SMALLHI", 0.1), CALMH = T("CALMH", 0.05)
cdef double SLOW = T("SLOW", 50), NEAR = T("NEAR", 0.05), NHOP = T("NHOP", 1), PCAP = T("PCAP", 40), SCAP = T("SCAP", 60), LLO = T("LLO", 0.1), LFULL = T("LFULL", 0.5)
cdef double LISTED_REACH = 1e-4


@cython.final
cdef class Portfolio(Search):
    cdef BasinSampler sampler
    cdef WatchedDescent descent
    cdef AxisSweep sweep
    cdef EvolutionStrategy evolution
    cdef LocalSearch simplex
    cdef double tol
    cdef uint64_t random_state
    cdef Py_ssize_t maxfev, n_paid, n_trials, n_pending, base_population

    cdef Part part
    cdef Job job
    cdef vector[double] record_point, probe, polished_point, last_bottom
    cdef Score record, turn_record
    cdef bint probe_is_due, is_polished, is_descended, has_equalities, has_constraints
    cdef double probe_radius, record_reach, ruggedness
    cdef Py_ssize_t record_time, turn_start, descent_budget, evolution_mark, next_polish
    cdef Py_ssize_t n_sweeps, n_runs, n_large, n_hops, simplex_end
    cdef double clock[5]
    cdef double bonus[5]
    cdef readonly object spent
    cdef Py_ssize_t costs[5]

    def __init__(self, LocalSearch local, AxisSweep sweep, EvolutionStrategy evolution, LocalSearch simplex, Py_ssize_t maxfev, uint64_t seed):
        cdef Py_ssize_t n = local.n_variables
        self.n_variables, self.tol, self.maxfev = n, local.tol, maxfev
        self.random_state = seed
        self.sampler = BasinSampler(n, seed + 1)
        self.descent = WatchedDescent(local)
        self.sweep, self.evolution, self.simplex = sweep, evolution, simplex
        if evolution is not None:
            self.base_population = evolution.population
        self.record = self.turn_record = Score(INFINITY, INFINITY)
        self.record_point.assign(n, 0.5)
        self.probe.assign(n, 0.5)
        self.last_bottom.assign(n, 0.5)
        self.polished_point.assign(n, INFINITY)
        self.part, self.job, self.probe_is_due = BASINS, PROBE, True
        self.probe_radius = self.record_reach = FIRSTR
        self.ruggedness = R0
        self.is_descended = True
        self.clock[<int>LINES], self.clock[<int>EVOLUTION] = T("LDELAY", 10) * n, DELAY * n

    def conclude(self):
        if os.environ.get("DEBUG"):
            print([self.costs[i] for i in range(5)], round(self.ruggedness, 2), self.descent.minima.entries.size(), self.n_runs)
        return Conclusion(
            "",
            locally_converged=self.is_polished,
            minima=self.descent.minima.located_within(max(LISTED_REACH, self.tol), self.record_point),
        )

    cdef int propose(self, double* point) except -1 nogil:
        cdef int request = self.ask(point)
        while request == NOTHING and self.n_pending == 0:
            self.end_job()
            request = self.ask(point)
        if request != NOTHING:
            self.n_pending += 1
        return request

    cdef int ask(self, double* point) except -1 nogil:
        if self.job == PROBE:
            if not self.probe_is_due:
                return NOTHING
            self.probe_is_due = False
            memcpy(point, self.probe.data(), self.n_variables * sizeof(double))
            return VALUE
        if self.job == DESCEND and self.part == POLISH:
            return self.descent.propose(point)
        if self.must_polish():
            return NOTHING
        if self.job == SAMPLE:
            return self.sampler.propose(point)
        if self.job == DESCEND:
            return self.descent.propose(point)
        if self.job == SWEEP:
            return self.sweep.propose(point)
        if self.job == SIMPLEX:
            if self.n_trials > self.simplex_end:
                return NOTHING
            return self.simplex.propose(point)
        if self.evolution.iterations > self.evolution_mark:
            return NOTHING
        return self.evolution.propose(point)

    cdef bint must_polish(self) noexcept nogil:
        cdef Py_ssize_t n = self.n_variables
        cdef Py_ssize_t reserve = min(self.maxfev // 5, 30 * n + 2 * n * n)
        if self.maxfev - self.n_paid - self.n_pending > reserve or self.part == POLISH:
            return False
        if self.job == DESCEND and not precedes(self.record, self.descent.best):
            return False
        return self.can_polish()

    cdef bint can_polish(self) noexcept nogil:
        return not self.is_polished and self.record.violation == 0 and self.record.value < INFINITY

    cdef int observe(self, const Trial* trial) except -1 nogil:
        self.n_pending -= 1
        self.note(trial)
        if self.job == PROBE:
            return self.descend(trial.point, trial.score, self.probe_radius)
        if self.job == SAMPLE:
            return self.sampler.observe(trial)
        if self.job == DESCEND:
            return self.descent.observe(trial)
        if self.job == SWEEP:
            return self.sweep.observe(trial)
        if self.job == SIMPLEX:
            return self.simplex.observe(trial)
        return self.evolution.observe(trial)

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        self.note(trial)
        if self.n_trials == 1:
            self.probe_is_due = False
            self.descend(trial.point, trial.score, self.probe_radius)
        return 0

    cdef int note(self, const Trial* trial) except -1 nogil:
        self.n_trials += 1
        self.n_paid += 1
        self.iterations += 1
        self.costs[<int>self.part] += 1
        self.has_equalities = trial.n_equalities > 0
        self.has_constraints = trial.n_constraints > 0
        if not precedes(trial.score, self.record):
            return 0
        cdef bint is_slight = self.record.violation == 0 and (
            self.record.value - trial.score.value <= 1e-14 * fabs(trial.score.value)
            or squared_distance(trial.point, self.polished_point.data(), self.n_variables)
            <= (200 * self.tol) ** 2
        )
        self.record = trial.score
        self.record_point.assign(trial.point, trial.point + self.n_variables)
        self.descent.rival = self.record
        if self.evolution is not None:
            self.evolution.rival = self.record
        if not is_slight:
            self.is_polished = self.is_descended = False
            self.record_time = self.n_trials
            if self.job == EVOLVE:
                self.record_reach = self.evolution.reach
            elif self.job == SWEEP:
                self.record_reach = 0.01
            elif self.job == SAMPLE:
                self.record_reach = RADIUS * self.sampler.spacing()
            elif self.job == SIMPLEX:
                self.record_reach = self.simplex.reach
            else:
                self.record_reach = self.descent.reach
        return 0

    cdef int descend(self, const double* point, Score score, double radius) except -1 nogil:
        self.job = DESCEND
        return self.descent.start(point, score, min(max(radius, self.tol), 0.25))

    cdef int end_job(self) except -1 nogil:
        cdef bint holds_record
        if self.job == DESCEND:
            holds_record = not precedes(self.record, self.descent.best)
            if holds_record:
                self.is_descended = True
                self.record_reach = self.descent.reach
                if self.descent.ending == CONVERGED:
                    self.is_polished = True
                    self.polished_point.assign(self.record_point.begin(), self.record_point.end())
            if self.descent.found_new:
                self.sampler.add_minimum(self.descent.best_point.data(), self.descent.best)
            if self.descent.ending == OUT_OF_TRIALS or (self.descent.n_trials > SLOW * self.n_variables and self.part != POLISH):
                self.ruggedness += RATE * (1 - self.ruggedness)
            elif self.part == HOPS:
                self.ruggedness += RATE * ((self.descent.found_new and squared_distance(self.probe.data(), self.descent.best_point.data(), self.n_variables) < NEAR * NEAR * self.n_variables) - self.ruggedness)
            if self.part == POLISH and holds_record and self.is_polished and self.simplex is not None and not self.has_equalities and self.descent.final_reach == 0:
                self.job, self.simplex_end = SIMPLEX, self.n_trials + <Py_ssize_t>(SCAP * self.n_variables)
                return self.simplex.start(self.record_point.data(), self.record, min(100 * self.tol, 0.1))
        elif self.job == SIMPLEX:
            self.is_descended = True
            self.is_polished |= self.n_trials <= self.simplex_end
            self.polished_point.assign(self.record_point.begin(), self.record_point.end())
        elif self.job == SAMPLE:
            self.descent_budget = self.n_trials + <Py_ssize_t>(DSHARE * self.sampler.round_size)
        if not self.must_polish():
            if self.part == BASINS and self.continue_basins():
                return 0
            if (self.job == SWEEP or (self.job == EVOLVE and not self.evolution.is_running)) and not self.is_descended:
                self.descend(self.record_point.data(), self.record, self.record_reach)
                return 0
        self.end_turn()
        return self.begin_turn()

    cdef bint continue_basins(self) except -1 nogil:
        cdef Py_ssize_t sample, n = self.n_variables
        cdef double radius = RADIUS * self.sampler.spacing()
        if self.n_trials >= self.descent_budget:
            return False
        if BOTTOM and self.job == SAMPLE and self.sampler.trend.exists and not self.has_constraints and (
            squared_distance(self.sampler.trend.bottom.data(), self.last_bottom.data(), n) > radius * radius
            and self.descent.minima.covering(self.sampler.trend.bottom.data(), Score(INFINITY, INFINITY), radius) < 0
            and self.ruggedness > BOTTOM - 1
        ):
            self.last_bottom.assign(self.sampler.trend.bottom.begin(), self.sampler.trend.bottom.end())
            self.probe.assign(self.last_bottom.begin(), self.last_bottom.end())
            self.job, self.probe_is_due, self.probe_radius = PROBE, True, radius
            return True
        while True:
            sample = self.sampler.next_start(False)
            if sample < 0 and self.has_constraints and self.job == SAMPLE:
                sample = self.sampler.next_start(True)
            if sample < 0:
                return False
            if self.descent.minima.covering(&self.sampler.points[sample * n], self.sampler.scores[sample], radius) < 0:
                self.descend(&self.sampler.points[sample * n], self.sampler.scores[sample], radius)
                return True

    cdef double weight(self, Part part) noexcept nogil:
        cdef double rugged = self.ruggedness ** RPOW
        if part == BASINS:
            return 1
        if part == HOPS:
            return W_HOPS * (CALMH + rugged) * (1 + self.bonus[<int>part])
        if self.has_equalities:
            return 0
        if part == LINES:
            return W_LINES * (CALM + rugged) * (1 + self.bonus[<int>part])
        if self.evolution is None:
            return 0
        return W_EVO * self.n_variables * (CALM + rugged) * (1 + self.bonus[<int>part])

    cdef void end_turn(self) noexcept nogil:
        cdef int i, part = self.part
        cdef Py_ssize_t cost = max(self.n_trials - self.turn_start, 1)
        if self.part == POLISH:
            self.next_polish = 2 * self.n_trials if not self.is_polished else self.n_trials + 4 * cost
            return
        cdef bint gained = self.record_time > self.turn_start and (
            self.record.violation < self.turn_record.violation
            or self.turn_record.value - self.record.value > 1e-10 * fabs(self.record.value)
        )
        if gained:
            self.bonus[part] = BONUS
        else:
            self.bonus[part] *= FADE
        # Each part's debt is paid off by the others' trials, at its present weight.
        cdef double total = 0
        for i in range(4):
            total += self.weight(<Part>i)
        for i in range(4):
            self.clock[i] -= cost * self.weight(<Part>i) / total
        self.clock[part] += cost

    cdef int begin_turn(self) except -1 nogil:
        cdef Py_ssize_t i, n = self.n_variables
        cdef double scale
        cdef bint has_record = self.record.violation == 0 and self.record.value < INFINITY
        cdef bint is_late = self.maxfev - self.n_paid <= min(self.maxfev // 5, 30 * n + 2 * n * n)
        self.turn_start, self.turn_record = self.n_trials, self.record
        if self.can_polish() and (is_late or (
            self.n_trials >= max(self.next_polish, self.record_time + <Py_ssize_t>(PWAIT * n))
            and not (self.evolution is not None and self.evolution.is_running and not precedes(self.record, self.evolution.best))
        )):
            self.part = POLISH
            self.descend(self.record_point.data(), self.record, max(self.record_reach, 10 * self.tol))
            self.descent.is_persistent, self.descent.final_reach = True, 0
            if not is_late:
                self.descent.max_trials = <Py_ssize_t>(PCAP * n)
            return 0
        i = self.descent.minima.best_rough(max(LISTED_REACH, self.tol)) if is_late else -1
        if i >= 0:
            self.part = POLISH
            scale = self.descent.minima.entries[i].reach
            self.descend(&self.descent.minima.points[i * n], self.descent.minima.entries[i].score, scale)
            self.descent.minima._remove(i)
            self.descent.is_persistent = True
            return 0
        self.part = BASINS
        if self.sampler.iterations and has_record:
            for i in range(1, 4):
                if self.weight(<Part>i) > 0 and self.clock[i] < self.clock[<int>self.part]:
                    self.part = <Part>i
            if self.n_hops < NHOP and W_HOPS:
                self.part = HOPS
        if self.part == BASINS:
            self.job = SAMPLE
            return self.sampler.begin_round()
        if self.part == LINES:
            self.job = SWEEP
            self.n_sweeps += 1
            self.sweep.trials_per_line = <Py_ssize_t>LTRIALS
            scale = 1 if self.n_sweeps == 1 or random_uniform(&self.random_state) < LFULL else self.log_uniform(LLO, 1)
            return self.sweep.start(self.record_point.data(), self.record, scale)
        if self.part == HOPS:
            self.n_hops += 1
            scale = self.log_uniform(HOPMIN, HOPMAX)
            for i in range(n):
                self.probe[i] = clip_to_unit(self.record_point[i] + scale * random_normal(&self.random_state))
            self.job, self.probe_is_due, self.probe_radius = PROBE, True, HOPR * scale
            return 0
        self.job = EVOLVE
        self.evolution_mark = self.evolution.iterations + 2 + n // 2
        if self.evolution.is_running:
            return 0
        self.n_runs += 1
        if self.n_runs % 2 == T_PARITY:
            self.evolution.population = self.base_population
            scale = self.log_uniform(SMALLLO, SMALLHI)
        else:
            self.n_large += 1
            self.evolution.population = <Py_ssize_t>(self.base_population * POP * 2.0 ** min(self.n_large - 1, 7))
            scale = SIG
        return self.evolution.start(self.record_point.data(), self.record, scale)

    cdef double log_uniform(self, double low, double high) noexcept nogil:
        return low * exp(random_uniform(&self.random_state) * log(high / low))

cdef int T_PARITY = int(T("PARITY", 1))
