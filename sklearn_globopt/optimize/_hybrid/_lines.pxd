cimport cython
from cpython.object cimport PyObject
from libcpp.deque cimport deque
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Score, Trial
from sklearn_globopt.optimize._local._local_search cimport LocalSearch
from sklearn_globopt.optimize._univariate._line_search cimport LineSearch


@cython.final
cdef class Line:
    # A search along one axis. A place is a share of the line's length.
    cdef bint is_running
    cdef bint has_jumped  # whether its best trial lies in another basin than its start
    cdef Py_ssize_t axis, n_pending

    cdef LineSearch _search
    cdef vector[double] _base
    cdef Score _best
    cdef Py_ssize_t _max_trials, _n_trials
    cdef Py_ssize_t _n_surveyed  # its first trials, a grid that needs no values
    cdef double _low, _length

    cdef int begin(
        self, LocalSearch sweep, Py_ssize_t axis, bint surveys
    ) except -1 nogil

    # Return false if it waits or, with nothing pending, has finished.
    cdef bint propose(self, double* point, double* place) except -1 nogil

    # Return whether the trial is the best on the line.
    cdef bint observe(self, const Trial* trial, double place) except -1 nogil


cdef struct Spot:
    PyObject* line  # NULL for the combined point
    double place


@cython.final
cdef class AxisSweep(LocalSearch):
    # `radius` is how far each line extends; 1 spans the box. The start is feasible.
    # A sweep ends early once most of its lines have found no other basin.
    cdef list _references
    cdef vector[PyObject*] _lines
    cdef deque[Spot] _pending
    cdef Py_ssize_t _axis  # the first of the sweep, plus the lines that have ended
    cdef Py_ssize_t _n_running, _n_lines, _n_misses
    # Lines that run side by side miss each other's gains. This point has them all.
    cdef vector[double] _combined
    cdef bint _has_changed

    cdef bint _ask(self, Line line, double* point) except -1 nogil
