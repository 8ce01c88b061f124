cimport cython
from libcpp.pair cimport pair
from libcpp.set cimport set as ordered_set
from libcpp.vector cimport vector


@cython.final
cdef class Minimizers:
    # Every point at which a descent has converged, one for each cluster. A minimizer
    # keeps its number for good.
    cdef Py_ssize_t n
    cdef vector[double] points  # row by row
    cdef vector[double] values
    cdef vector[double] radii  # the half-axes of a cluster, in the unit cube

    # Minimizers in the order of their projection on a line, to find neighbours fast.
    cdef vector[double] _direction
    cdef double _reach  # of a cluster along that line
    cdef ordered_set[pair[double, Py_ssize_t]] _order

    # The lowest minimizer whose cluster holds the point; or -1.
    cdef Py_ssize_t near(self, const double* point) noexcept nogil

    # Return the point's number. A known cluster keeps the lower of the two points.
    cdef Py_ssize_t add(self, const double* point, double value) except -1 nogil

    cdef bint is_within(self, Py_ssize_t number, const double* point) noexcept nogil

    cdef pair[double, Py_ssize_t] _key(self, Py_ssize_t number) noexcept nogil
