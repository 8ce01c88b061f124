cimport cython
from libcpp.vector cimport vector

from sklearn_globopt.optimize._univariate._certificate cimport Certificate
from sklearn_globopt.optimize._univariate._minorants cimport Knot

cdef enum:
    FIRST = 0
    LAST = 1


cdef enum Mark:
    PLAIN
    ZERO  # f is exactly 0
    CROSSING  # the better end of a sign change that is refined to rounding
    TOUCH  # a minimum of |f| that rounding cannot tell from 0
    BREAK  # either end of a sign change at a pole or a jump
    MISS  # a minimum of |f| that was examined and is no root


cdef inline int neighbour(const Knot* knot, int side) noexcept nogil:
    """`side` is -1 for the left and 1 for the right."""
    return knot.right if side > 0 else knot.left


@cython.final
cdef class Chain:
    # The trials in order, with the signed value of f; dz is NaN where it is unknown.
    # x runs over [0, 1], or over [-1, 0] for a search from the right: a negation
    # mirrors without rounding. An interval has the number of its left knot.
    cdef vector[Knot] knots
    cdef vector[Mark] marks
    cdef int lowest  # the knot of least |f|

    cdef Certificate certificate  # None without a given constant
    cdef double constant
    cdef double _origin  # the lower bound, in units of the interval's length

    # Add FIRST, then LAST, and then knots strictly inside `interval`.
    cdef int insert(self, int interval, Knot knot) except -1 nogil

    # The interval that holds x, by a walk from a knot near it.
    cdef int locate(self, int near, double x) noexcept nogil

    cdef double length(self, int interval) noexcept nogil

    # The least step from the knot that surely changes the argument of f.
    cdef double resolution(self, int knot) noexcept nogil

    # The knot's distance from the user's 0.
    cdef double magnitude(self, int knot) noexcept nogil

    # Whether rounding leaves no room for a trial inside.
    cdef bint is_atom(self, int interval) noexcept nogil

    # Whether both ends are defined, and of strictly opposite signs.
    cdef bint changes_sign(self, int interval) noexcept nogil

    cdef bint constant_holds(self) noexcept nogil

    # The smaller |f| of the two ends.
    cdef double clearance(self, int interval) noexcept nogil

    # What the constant proves of |f| on the interval; above 0 it excludes a root.
    cdef double proven_margin(self, int interval) noexcept nogil

    # Whether `reliability` times the curvature seen around the interval leaves no room
    # for a root inside.
    cdef bint looks_clear(self, int interval, double reliability) noexcept nogil

    # The nearest knot at least `distance` to one side, with f smooth between; or -1.
    # Among the dense trials of a proof, a nearer one may have to do.
    cdef int witness(self, int knot, int side, double distance) noexcept nogil

    # Whether the run of exact zeros around the knot is only f fading out of range.
    cdef bint underflows(self, int knot) noexcept nogil

    # Whether one side of the knot may say nothing about the other.
    cdef bint is_corner(self, int knot) noexcept nogil

    cdef double _outer_bend(self, int knot, int side, double h) noexcept nogil
    cdef double _bend(self, int knot, int side, double h, double rise) noexcept nogil
