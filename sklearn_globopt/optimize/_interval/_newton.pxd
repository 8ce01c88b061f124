from libcpp.vector cimport vector

from sklearn_globopt.optimize._interval._arithmetic cimport Interval


cdef class Newton:
    # Cuts from a box what holds no minimizer, by interval Newton steps on the gradient.
    # The caller points the four arrays at its own, which describe a function that is
    # smooth in each variable whose side is not a point.
    cdef Py_ssize_t n
    cdef const Interval* domain
    cdef const Interval* point  # in the box
    cdef const Interval* gradient  # at the point
    cdef const Interval* hessian  # on the box

    cdef vector[Interval] offsets  # of the box from the point
    cdef vector[Interval] row
    cdef vector[Py_ssize_t] inner  # the variables in which a minimizer is stationary
    cdef vector[double] table  # a matrix, and its inverse to the right

    # These three return whether any of the box is left.
    cdef bint reduce(self, Interval* box) noexcept nogil
    cdef bint reduce_side(self, Interval* box, Py_ssize_t i) noexcept nogil
    cdef bint reduce_inner(self, Interval* box, Py_ssize_t m) noexcept nogil

    cdef bint invert(self, Py_ssize_t m) noexcept nogil
    cdef bint narrow(self, Interval* box, Py_ssize_t i, Interval side) noexcept nogil
