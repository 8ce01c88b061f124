from libcpp.vector cimport vector

from sklearn_globopt.optimize._curves._position cimport Position

cdef extern from *:
    # No step is a smaller share of the curve, so the position cannot stall as a float
    # would. It is 2**-128, the unit of a Position.
    const double LEAST_STRIDE "2.938735877055719e-39"


cdef class Walk:
    # A place on a curve through a box, which only moves forward. The curve comes in
    # several finenesses. Lengths are Euclidean, with the box's longest side as 1.
    #
    # The promise: once `advance` has reported the end, each point of the box lies
    # within radius + miss of some place that was left by a step of that radius.
    cdef readonly int n_variables
    cdef readonly double miss
    cdef readonly double least_miss  # that of the finest curve
    # If so, a finer curve takes no more steps than a coarse one.
    cdef readonly bint fills_space

    cdef Position _position
    cdef int _fineness
    cdef vector[double] _misses  # by fineness, falling

    # Take the coarsest curve that misses by at most `allowed`, or else the finest.
    # If that is another curve, rewind and return true.
    cdef bint choose(self, double allowed) noexcept nogil

    cdef void rewind(self) noexcept nogil

    # Write the place as a point of the unit cube.
    cdef void locate(self, double* point) noexcept nogil

    # Go as far as the curve is sure to stay within `radius`, and return whether that
    # is past its end. Then the walk must be rewound.
    cdef bint advance(self, double radius) noexcept nogil

    # The same where no radius is known: a step of a coarse scan, with no promise.
    cdef bint skip(self) noexcept nogil

    # The share of the curve that `advance` passes.
    cdef double _stride(self, double radius) noexcept nogil
    cdef bint _move(self, double stride) noexcept nogil
    cdef void _prepare(self) noexcept nogil
