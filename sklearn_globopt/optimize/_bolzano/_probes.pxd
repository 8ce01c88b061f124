cimport cython
from libcpp.vector cimport vector

from sklearn_globopt.optimize._bolzano._slope cimport SlopeBound


@cython.final
cdef class Probes:
    # The trials before the bisection. They find a finite value and, if no constant is
    # given, estimate one. Calls of `place` and `take` alternate.
    cdef SlopeBound _slope
    cdef double _tol
    cdef vector[double] _increments, _spans
    cdef Py_ssize_t _site, _axis
    cdef bint _is_second
    cdef double _first, _gradient, _steepest

    cdef void place(self, double* point) noexcept nogil

    # Take the value, which the SlopeBound has noted. Return whether it was the last.
    cdef bint take(self, double value) noexcept nogil
