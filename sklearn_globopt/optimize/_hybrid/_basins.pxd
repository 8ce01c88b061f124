cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Score, Search, Trial
from sklearn_globopt.optimize._hybrid._neighbours cimport NeighbourIndex
from sklearn_globopt.optimize._hybrid._ordering cimport Ranked
from sklearn_globopt.optimize._hybrid._trend cimport Trend


@cython.final
cdef class BasinSampler(Search):
    # Proposes one round of Sobol points, then waits for `begin_round`. Adopted
    # trials count as samples.
    cdef vector[double] points  # samples and known minima, row by row
    cdef vector[Score] scores
    cdef Trend trend

    cdef vector[uint32_t] _directions, _next_point
    cdef Py_ssize_t _capacity, _n_drawn, _n_kept, _n_to_propose, _n_to_observe
    cdef Py_ssize_t _n_new  # samples observed since the last round ended
    # Of the pending samples, the oldest may belong to a set that has been dropped.
    cdef Py_ssize_t _n_pending, _n_stale
    cdef unordered_set[uint64_t] _cells  # hashes of those that hold an adopted trial
    cdef uint64_t _random_state
    cdef double _least_kept, _radius_of_unit_volume
    # For each point, the number of samples at which it is next worth a look.
    cdef vector[Py_ssize_t] _next_look
    cdef vector[Ranked] _queue
    cdef size_t _queue_head
    cdef vector[double] _residuals
    cdef NeighbourIndex _index

    # Rounds grow with the set, as far as `limit` allows.
    cdef int begin_round(self, double limit) except -1 nogil

    # Make its samples available as starts, if it is complete, and return how many
    # are new. Fillers count as part of the next round to end.
    cdef Py_ssize_t end_round(self) except -1 nogil

    # Samples beyond the round, at any time. Only the newest can be withdrawn.
    cdef int propose_filler(self, double* point) except -1 nogil
    cdef int observe_filler(self, const Trial* trial) except -1 nogil
    cdef void withdraw_filler(self) noexcept nogil

    # After a round: the best unused sample that seems to lie in a basin of its own,
    # or -1. With `any_sample`, the best unused sample.
    cdef Py_ssize_t next_start(self, bint any_sample) except -2 nogil

    # Known minima keep the samples around them from becoming starts.
    cdef int add_minimum(self, const double* point, Score score) except -1 nogil

    # About the distance between neighbouring samples.
    cdef double spacing(self) noexcept nogil

    cdef Py_ssize_t _n_adopted(self) noexcept nogil
    cdef int _sample(self, double* point) except -1 nogil
    cdef bint _draw(self, double* point) noexcept nogil
    cdef double _share_kept(self, const double* point) noexcept nogil
    cdef bint _has_lower_nearby(self, Py_ssize_t sample) noexcept nogil
    cdef int _restart(self) except -1 nogil
    cdef void _shift(self) noexcept nogil
    cdef int _append(
        self, const double* point, Score score, Py_ssize_t look
    ) except -1 nogil
    cdef int _rank_samples(self) except -1 nogil
    cdef bint _starts_basin(self, Py_ssize_t sample, size_t rank) except -1 nogil
