cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Score, Search, Trial
from sklearn_globopt.optimize._hybrid._basins cimport BasinSampler
from sklearn_globopt.optimize._hybrid._descents cimport WatchedDescent
from sklearn_globopt.optimize._hybrid._evolution cimport EvolutionStrategy
from sklearn_globopt.optimize._hybrid._lines cimport AxisSweep
from sklearn_globopt.optimize._hybrid._record cimport Record
from sklearn_globopt.optimize._hybrid._schedule cimport Part, Schedule
from sklearn_globopt.optimize._local._local_search cimport LocalSearch


cdef enum Job:
    PROBE  # one trial, from which a descent starts
    SAMPLE
    DESCEND
    SWEEP
    EVOLVE
    SIMPLEX  # checks a descent, which also stops at a kink or the domain's edge


@cython.final
cdef class Portfolio(Search):
    # The parts take turns, and so does the polish. A turn is a chain of jobs. One
    # search runs at a time, and a job ends only when no proposal is pending. It
    # never finishes, and may adopt a trial at any time. An iteration is a trial.

    # Trials that a wrapper answered from memory, at no cost to the budget.
    cdef Py_ssize_t n_unpaid

    cdef BasinSampler _sampler
    cdef WatchedDescent _descent
    cdef AxisSweep _sweep
    cdef EvolutionStrategy _evolution  # may be None
    cdef LocalSearch _simplex  # may be None
    cdef Schedule _schedule
    cdef Record _record
    cdef uint64_t _random_state
    cdef double _tol
    cdef bint _has_constraints, _has_equalities
    cdef Py_ssize_t _maxfev, _n_pending, _n_sweeps, _n_hops, _n_runs

    cdef Part _part
    cdef bint _is_polishing  # if so, the turn belongs to no part
    cdef Py_ssize_t _turn_start
    cdef Score _turn_record
    cdef Py_ssize_t _reserve  # the last trials, which belong to the polish
    cdef Py_ssize_t _next_polish

    cdef Job _job
    # The trial at which a round's descents, or the simplex, end; or the generation.
    cdef Py_ssize_t _deadline
    cdef vector[double] _probe, _last_bottom
    cdef double _probe_radius
    cdef bint _probe_is_due

    cdef int _ask(self, double* point) except -1 nogil
    cdef int _note(self, const Trial* trial) except -1 nogil
    cdef double _present_reach(self) noexcept nogil
    cdef Py_ssize_t _n_left(self) noexcept nogil
    cdef bint _must_polish(self) noexcept nogil
    cdef int _descend(
        self, const double* point, Score score, double radius
    ) except -1 nogil
    cdef int _next_job(self) except -1 nogil
    cdef int _end_descent(self) except -1 nogil
    cdef bint _continue_polish(self) except -1 nogil
    cdef bint _continue_basins(self) except -1 nogil
    cdef bint _probe_trend(self, double radius) except -1 nogil
    cdef void _end_turn(self) noexcept nogil
    cdef int _begin_turn(self) except -1 nogil
    cdef bint _begin_polish(self) except -1 nogil
    cdef int _begin_sweep(self) except -1 nogil
    cdef int _begin_hop(self) except -1 nogil
    cdef int _begin_generations(self) except -1 nogil
