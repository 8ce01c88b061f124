cimport cython
from libcpp.vector cimport vector

from sklearn_globopt.optimize._local._local_search cimport LocalSearch
from sklearn_globopt.optimize._univariate._line_search cimport LineSearch


@cython.final
cdef class AxisSweep(LocalSearch):
    # `radius` is how far each line extends; 1 spans the box. The start is feasible.
    # A sweep ends early once most of its lines have found no other basin.
    cdef LineSearch _line
    cdef vector[double] _base
    cdef Py_ssize_t _trials_per_line, _axis, _n_trials, _n_lines, _n_misses
    cdef bint _has_jumped
    cdef double _low, _length, _pending

    cdef bint _goes_on(self) noexcept nogil
    cdef int _begin_line(self) except -1 nogil
