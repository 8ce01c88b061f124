from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Search


cpdef double reflect(double x) noexcept nogil


cdef class Population(Search):
    # A search in rounds. A round's trials are all drawn before any is observed, so
    # they do not depend on the size of a batch. The first round makes the members.
    cdef Py_ssize_t size
    # Points of the unit cube, row by row, and their values, which may be +inf.
    cdef vector[double] members, values, trials, trial_values
    cdef Py_ssize_t n_trials, n_proposed, n_observed  # in this round; at most `size`
    cdef bint has_members, has_start
    cdef uint64_t state

    # Write the next round's trials and return their number. They may leave the cube.
    cdef Py_ssize_t breed(self) except -1 nogil

    # Take the round's outcome, and return whether that completes an iteration. By
    # default each trial replaces the member of its number, unless it is worse.
    cdef bint select(self) except -1 nogil

    # Make the first round's trials the members, unless that is done.
    cdef int settle(self) except -1 nogil

    cdef double* member(self, Py_ssize_t i) noexcept nogil
    cdef double* trial(self, Py_ssize_t i) noexcept nogil

    # Put trial `source` in the place of member `target`.
    cdef void replace(self, Py_ssize_t target, Py_ssize_t source) noexcept nogil

    # Put all trials in the place of the members, better or not.
    cdef int replace_all(self) except -1 nogil

    cdef double uniform(self) noexcept nogil  # in (0, 1)
    cdef Py_ssize_t pick(self, Py_ssize_t count) noexcept nogil  # 0 to count - 1
    cdef Py_ssize_t pick_other(self, Py_ssize_t i) noexcept nogil  # any member but i
