cimport cython
from libcpp.utility cimport pair
from libcpp.vector cimport vector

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

    cdef int build(self, const double* points, Py_ssize_t count) except -1 nogil
    cdef int find(self, const double* query, size_t count) except -1 nogil

    cdef void _divide(
        self, const double* points, Py_ssize_t first, Py_ssize_t last, Py_ssize_t axis
    ) noexcept nogil
    cdef void _visit(
        self, Py_ssize_t first, Py_ssize_t last, Py_ssize_t axis
    ) noexcept nogil
    cdef void _consider(self, Py_ssize_t place) noexcept nogil
