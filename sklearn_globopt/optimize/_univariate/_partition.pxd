cimport cython
from libcpp.vector cimport vector

from sklearn_globopt.optimize._univariate._key_sequence cimport KeySequence
from sklearn_globopt.optimize._univariate._minorants cimport Dip, Knot

# These two repeat the enums of _variants.py.
cdef enum Characteristic:
    GEOMETRIC
    INFORMATION
    SMOOTH


cdef enum Estimate:
    GLOBAL
    MAXIMUM
    ADDITIVE
    MAXIMUM_ADDITIVE


cdef enum:
    LEFT_END = 0
    RIGHT_END = 1


cdef struct Rules:
    # Documented in _variants.Rules.
    Characteristic characteristic
    Estimate estimate
    double r
    double xi
    double constant
    double resolution
    double min_global_length
    double trusted_length
    double rescan_slack
    bint leftmost_record


@cython.final
cdef class Partition:
    # The trials in [0, 1], and the characteristic of each interval between them.
    # An interval has the number of its left knot. Call `start` before all else.
    cdef vector[Knot] knots
    cdef Rules rules
    cdef int record  # the lowest knot
    cdef double highest  # the highest defined value
    cdef double steepest  # H^k

    cdef bint _constant_holds
    cdef KeySequence _characteristics
    cdef KeySequence _negated_lengths  # kept only for local tuning
    # The global quantities with which the stored characteristics were computed.
    cdef double _used_steepest, _used_longest
    cdef vector[double] _keys

    cdef int clear(self) except -1 nogil
    cdef int start(self, Knot left, Knot right) except -1 nogil

    # Add a knot strictly inside `interval`, and return its number.
    cdef int insert(self, int interval, Knot knot) except -1 nogil

    # Go on with estimates in place of a given constant.
    cdef int drop_constant(self) except -1 nogil

    # Whether the objective was defined at any knot.
    cdef bint has_record(self) noexcept nogil

    # The leftmost interval of least characteristic; -1 if all are closed.
    cdef int best(self) noexcept nogil

    # The highest characteristic that counts as equal to this one.
    cdef double tied_with(self, double characteristic) noexcept nogil

    # The leftmost longest interval; only with local tuning.
    cdef int longest(self) noexcept nogil

    cdef double length(self, int interval) noexcept nogil

    # The offset lies inside the interval. A closed interval's characteristic is +inf.
    cdef Dip dip(self, int interval) noexcept nogil

    # Hide an interval from `best` until it is reopened or its estimate changes.
    cdef void close(self, int interval) noexcept nogil
    cdef void reopen(self, int interval) noexcept nogil

    cdef bint _tunes_locally(self) noexcept nogil
    cdef double _estimate(self, int interval) noexcept nogil
    cdef double _void_characteristic(self, double length) noexcept nogil
    cdef void _measure(self, int interval) noexcept nogil
    cdef void _note_value(self, int knot) noexcept nogil
    cdef bint _globals_changed(self) noexcept nogil
    cdef int _rescan(self) except -1 nogil
