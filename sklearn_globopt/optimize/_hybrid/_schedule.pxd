cimport cython


cdef enum Part:
    BASINS  # a round of samples, and descents from the promising ones
    LINES  # a sweep along the axes through the record
    HOPS  # a descent from a random point near the record
    EVOLUTION  # a few generations of CMA-ES
    N_PARTS


@cython.final
cdef class Schedule:
    # From 0 to 1: how often descents of late were slow, or found minima close together.
    cdef double _ruggedness
    cdef double _shares[4]
    cdef double _bonuses[4]
    # The trials that each part has had beyond its due.
    cdef double _debts[4]

    cdef void exclude(self, Part part) noexcept nogil
    cdef void learn(self, bint looks_rugged) noexcept nogil

    # Book whether a finished turn has improved the record.
    cdef void reward(self, Part part, bint gained) noexcept nogil
    cdef void charge(self, Part part, double n_trials) noexcept nogil

    # `pledges` has for each part the trials that its turns under way will yet take.
    cdef Part most_due(self, const double* pledges) noexcept nogil

    cdef double _weight(self, int part) noexcept nogil
