cimport cython
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Score

ctypedef pair[double, Py_ssize_t] Keyed


@cython.final
cdef class NeighbourIndex:
    # A k-d tree. It is ours because SciPy's cannot be used without the GIL.
    cdef Py_ssize_t n
    # The answer to `find`: squared distance and point, nearest first.
    cdef vector[Keyed] nearest

    # The tree is implicit: the middle entry of a range divides it at its key.
    cdef vector[Keyed] _entries
    cdef vector[double] _points  # in the order of the entries
    cdef const double* _query
    cdef size_t _wanted
    cdef double _radius
    cdef const Score* _scores
    cdef Score _score

    cdef int build(self, const double* points, Py_ssize_t count) except -1 nogil
    cdef int find(self, const double* query, size_t count) except -1 nogil

    # Whether a point within `radius` precedes `score`. It is far quicker than `find`.
    cdef bint has_lower(
        self, const double* query, double radius, const Score* scores, Score score
    ) noexcept nogil

    cdef bint _holds_lower(
        self, Py_ssize_t first, Py_ssize_t last, Py_ssize_t axis
    ) noexcept nogil
    cdef bint _is_lower(self, Py_ssize_t place) noexcept nogil
    cdef void _divide(
        self, const double* points, Py_ssize_t first, Py_ssize_t last, Py_ssize_t axis
    ) noexcept nogil
    cdef void _visit(
        self, Py_ssize_t first, Py_ssize_t last, Py_ssize_t axis
    ) noexcept nogil
    cdef void _consider(self, Py_ssize_t place) noexcept nogil
