cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Score, Search, Trial
from sklearn_globopt.optimize._hybrid._basins cimport BasinSampler
from sklearn_globopt.optimize._hybrid._evolution cimport EvolutionStrategy
from sklearn_globopt.optimize._hybrid._lanes cimport Lane, Lanes
from sklearn_globopt.optimize._hybrid._lines cimport AxisSweep
from sklearn_globopt.optimize._hybrid._polish cimport Polish
from sklearn_globopt.optimize._hybrid._record cimport Record
from sklearn_globopt.optimize._hybrid._schedule cimport Part, Schedule
from sklearn_globopt.optimize._hybrid._starts cimport BasinStarts
from sklearn_globopt.optimize._local._proposals cimport Proposals


@cython.final
cdef class Portfolio(Search):
    # The parts take turns, and so does the polish. Another turn begins, in a lane of
    # its own, whenever those under way all wait for trials; if none can, a sample
    # fills the place. So it proposes until MAX_PENDING points are pending, and never
    # finishes. It may adopt a trial at any time. An iteration is a trial.

    # Trials that a wrapper answered from memory, at no cost to the budget.
    cdef Py_ssize_t n_unpaid

    cdef Lanes _lanes
    cdef Proposals _proposals
    cdef BasinSampler _sampler
    cdef BasinStarts _starts
    cdef AxisSweep _sweep
    cdef EvolutionStrategy _evolution  # may be None
    cdef Polish _polish
    cdef Schedule _schedule
    cdef Record _record
    cdef uint64_t _random_state
    cdef bint _has_equalities
    cdef Py_ssize_t _maxfev, _batch_size, _n_sweeps, _n_hops, _n_runs

    cdef bint _may_begin  # false if no turn could, and nothing has happened since
    cdef vector[double] _hop

    # An adopted trial from which a descent is due; empty if there is none.
    cdef vector[double] _lead
    cdef Score _lead_score
    cdef Py_ssize_t _n_adopted

    # For a wrapper that knows the outcome of the newest proposal. It may take it back
    # if it only fills a batch, or else answer it out of turn if its search waits for
    # no other. Both return whether they did.
    cdef bint withdraw_newest(self) noexcept nogil
    cdef bint observe_newest(self, const Trial* trial) except -1 nogil

    # Take a trial that the wrapper made in place of such a proposal.
    cdef int observe_substitute(self, const Trial* trial) except -1 nogil

    cdef int _serve(self, Lane lane, double* point) except -1 nogil
    cdef int _ask(self, Lane lane, double* point) except -1 nogil
    cdef Py_ssize_t _width(self, Lane lane) noexcept nogil
    cdef int _fill(self, double* point) except -1 nogil
    cdef int _tell(self, Lane lane, const Trial* trial) except -1 nogil
    cdef int _book(self, Lane lane, const Trial* trial) except -1 nogil
    cdef bint _note(self, const Trial* trial, double reach) except -1 nogil
    cdef double _reach(self, Lane lane) noexcept nogil
    cdef double _lead_radius(self) noexcept nogil
    cdef Py_ssize_t _n_left(self) noexcept nogil
    cdef bint _next_job(self, Lane lane) except -1 nogil
    cdef int _end_descent(self, Lane lane) except -1 nogil
    cdef void _end_turn(self, Lane lane) noexcept nogil
    cdef void _bill(self, Lane lane) noexcept nogil
    cdef bint _add_turn(self) except -1 nogil
    cdef bint _begin_turn(self, Lane lane) except -1 nogil
    cdef Part _choose_part(self) noexcept nogil
    cdef bint _begin_basins(self, Lane lane) except -1 nogil
    cdef int _begin_sweep(self, Lane lane) except -1 nogil
    cdef int _begin_hop(self, Lane lane) except -1 nogil
    cdef int _begin_generations(self, Lane lane) except -1 nogil
