from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Search, Trial
from sklearn_globopt.optimize._branch_and_bound._differences cimport Differences, Site
from sklearn_globopt.optimize._branch_and_bound._dog_leg cimport DogLeg
from sklearn_globopt.optimize._branch_and_bound._minimizers cimport Minimizers


cdef enum Stage:
    SAMPLING
    SCREENING  # only with the gradient of a sample pending
    STARTING  # the same, for the sample that the next descent needs
    STEPPING
    MOVING  # with the gradient at the end of a step pending
    FINISHED


cdef enum:
    # How a descent ended, if not at the minimizer of that number.
    ESCAPED = -1  # it left the region, or had nothing to descend
    LOST = -2  # it stalled


cdef class Multistart(Search):
    # Runs in rounds: sample a region, then descend from the samples, lowest first.
    # Here each round is a pass over the whole cube; a subclass overrides the hooks.
    cdef Minimizers minimizers
    cdef Py_ssize_t n_samples, passes_left
    cdef uint64_t random_state
    cdef double record  # the lowest value, leaving aside the probes of differences

    # The round. Its samples have finite values, and are sorted once all are in.
    cdef vector[double] lower, upper
    cdef Py_ssize_t quota  # of trials to sample
    cdef vector[Site] samples
    cdef double steepest  # the largest norm of a gradient

    cdef DogLeg _descent
    cdef Differences _differences
    cdef Stage _stage
    cdef int _request
    cdef Site _site  # the end of the last step
    cdef Py_ssize_t _n_proposed, _n_observed, _n_screened, _n_descents
    cdef bint _is_waiting, _is_adopted, _is_dismissed, _is_decided
    cdef double _settled_value  # the lowest at which a descent has come to rest
    cdef vector[double] _best_point  # of all trials
    cdef double _best_value

    # The hooks. Set the region and the quota of a new round; false ends the search.
    cdef bint open_round(self) except -1 nogil
    cdef void draw(self, Py_ssize_t number, double* point) noexcept nogil
    # Whether, for all that the first `count` samples' gradients show, the round may
    # be dismissed without descents.
    cdef bint may_dismiss(self, Py_ssize_t count) noexcept nogil
    cdef bint has_escaped(self, const double* point) noexcept nogil
    # Take the end of a descent, and return whether the round needs no more of them.
    cdef bint note_ending(self, Py_ssize_t ending, const Site* end) except -1 nogil
    cdef int close_round(self, bint is_dismissed) except -1 nogil

    cdef int _begin_round(self) except -1 nogil
    cdef int _take_sample(self, const Trial* trial) except -1 nogil
    cdef int _take_step(self, const Trial* trial) except -1 nogil
    cdef int _screen(self) except -1 nogil
    cdef int _next_descent(self) except -1 nogil
    cdef int _move(self) except -1 nogil
    cdef bint _is_cut_short(self, const Site* site) except -1 nogil
    cdef bint _has_ended(self) except -1 nogil
    cdef int _end(self, Py_ssize_t ending, const Site* end) except -1 nogil
    cdef void _note_gradient(self, const Site* site) noexcept nogil
    cdef int _note_trial(self, const Trial* trial) except -1 nogil
