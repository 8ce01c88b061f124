cimport cython
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Score, Trial


@cython.final
cdef class Record:
    # The best trial so far, and what has been done about it.
    cdef vector[double] point
    cdef Score score
    cdef Py_ssize_t time  # the number of the trial that last improved it in earnest
    cdef double reach  # about its distance from the minimum that it lies near
    cdef bint is_descended, is_polished

    cdef vector[double] _polished_point
    cdef double _tol

    # The trial must precede the record. A slight gain does not undo the polish.
    cdef int replace(
        self, const Trial* trial, Py_ssize_t time, double reach
    ) except -1 nogil

    # Whether it is feasible and finite.
    cdef bint is_usable(self) noexcept nogil

    # Whether it is better than `earlier` by more than rounding.
    cdef bint gains_on(self, Score earlier) noexcept nogil
    cdef int mark_polished(self) except -1 nogil
