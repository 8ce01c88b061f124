cimport cython
from libcpp.vector cimport vector

from sklearn_globopt.optimize._curves._position cimport Position

cdef enum:
    # 3**-79 is the last width that a Position can tell from its neighbours.
    MAX_DEPTH = 79


cdef struct Interval:
    Position centre
    double value  # at the centre; +inf where undefined
    int left, right  # neighbours on the curve; -1 beyond its ends
    int depth  # the width is 3**-depth


cdef struct Dot:
    double value
    int interval


@cython.final
cdef class Diagram:
    # The intervals of [0, 1], grouped by width. Interval 0 starts as the whole.
    cdef vector[Interval] intervals
    cdef int record  # the interval with the lowest value

    # A heap for each depth. A dot is stale once its interval has become deeper.
    cdef vector[vector[Dot]] _groups
    cdef int _shallowest
    cdef Position _widths[MAX_DEPTH + 1]
    cdef double _abscissas[MAX_DEPTH + 1]

    # Keep the middle third in `interval`, and append the left and the right third.
    # They await `set_value`. Requires a depth below MAX_DEPTH.
    cdef int trisect(self, int interval) except -1 nogil
    cdef int set_value(self, int interval, double value) except -1 nogil

    # Let an interval that awaits its value be selected, as the worst of its width.
    cdef int enter_unvalued(self, int interval) except -1 nogil

    # The depth of the widest intervals; those that await a value must be entered.
    cdef int shallowest(self) except -1 nogil

    # Write the nondominated intervals down to `last_depth` that promise a value of
    # `threshold` or less, widest first, and return how many there are.
    cdef int nondominated(
        self, int last_depth, double threshold, int* out
    ) except -1 nogil

    cdef const Dot* _lowest(self, int depth) noexcept nogil
