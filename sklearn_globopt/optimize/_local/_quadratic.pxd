cimport cython
from libcpp.vector cimport vector


@cython.final
cdef class Quadratic:
    # q(s) = gradient . s + s . hessian . s / 2
    cdef Py_ssize_t n
    cdef vector[double] gradient
    cdef vector[double] hessian  # row by row, both triangles

    cdef vector[double] _residual, _direction, _product
    cdef vector[char] _is_fixed

    cdef void clear(self) noexcept nogil
    cdef double at(self, const double* step) noexcept nogil

    # Move the origin to `step`, dropping the constant term.
    cdef void recentre(self, const double* step) noexcept nogil

    # Write a step that about minimizes sign * q, with |step| <= radius and
    # origin + step in the unit cube.
    cdef void descend(
        self, double sign, const double* origin, double radius, double* step
    ) noexcept nogil

    cdef bint _descend_on_face(
        self, double scale, const double* origin, double radius, double* step
    ) noexcept nogil
