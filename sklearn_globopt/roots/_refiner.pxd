cimport cython

from sklearn_globopt.roots._chain cimport Chain


@cython.final
cdef class Refiner:
    # Closes in on one sign change or one minimum of |f|, and marks what it is.
    cdef Chain chain
    cdef int focus  # the interval or the knot; -1 when idle

    cdef bint _is_crossing
    cdef double _last_step, _step_before_last

    # Whether the interval holds a sign change that has no mark yet.
    cdef bint has_crossing(self, int interval) noexcept nogil

    # Whether the knot is an unmarked minimum of |f| that may be a root.
    cdef bint has_valley(self, int knot) noexcept nogil

    # Whether f keeps its sign, and grows or ends, to each side of the knot.
    cdef bint is_minimum(self, int knot) noexcept nogil

    cdef void start(self, int focus, bint is_crossing) noexcept nogil

    # The next trial, which is no knot yet; or NaN, after which the refiner is idle.
    cdef double next_trial(self) noexcept nogil

    cdef double _cross(self) noexcept nogil
    cdef double _interpolate(self, int best, int other, int side) noexcept nogil
    cdef double _judge_crossing(self, int best, int other) noexcept nogil
    cdef double _descend(self) noexcept nogil
    cdef double _valley_offset(self) noexcept nogil
    cdef double _reach(self, int knot, int side, double power) noexcept nogil
    cdef double _judge_valley(self) noexcept nogil
    cdef bint _is_on_stair(self, int knot) noexcept nogil
    cdef bint _is_edge(self, int knot, int side) noexcept nogil
    cdef bint _is_doubtful(self, int interval) noexcept nogil
    cdef bint _is_residue(self, int knot) noexcept nogil
    cdef double _peak(self, int knot, int side, double distance) noexcept nogil
    cdef double _probe(self, int knot, int side, double distance) noexcept nogil
    cdef double _note_step(self, double offset) noexcept nogil
