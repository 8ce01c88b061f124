cimport cython
from libcpp.vector cimport vector

from sklearn_globopt.optimize._hybrid._basins cimport BasinSampler
from sklearn_globopt.optimize._hybrid._lanes cimport Lane, Lanes


@cython.final
cdef class BasinStarts:
    # Hands the starts of the sampler's last round to lanes.
    cdef bint has_constraints
    # The trials left for their descents: as many as the round had samples.
    cdef Py_ssize_t allowance

    cdef BasinSampler _sampler
    cdef Lanes _lanes
    cdef vector[double] _last_bottom

    # The length of the first steps from a sample.
    cdef double radius(self) noexcept nogil
    cdef int end_round(self) except -1 nogil

    # Return whether the lane has a job now. `is_first` holds straight after a round.
    cdef bint assign(self, Lane lane, bint is_first) except -1 nogil

    cdef bint _probe_trend(self, Lane lane, double radius) except -1 nogil
