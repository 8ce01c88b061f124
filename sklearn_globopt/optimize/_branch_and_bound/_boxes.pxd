cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sklearn_globopt.optimize._branch_and_bound._minimizers cimport Minimizers


cdef struct Box:
    # A leaf has bounds and contents. A box that is split keeps only the rest.
    vector[double] lower, upper
    vector[Py_ssize_t] minimizers, samples
    double priority  # the lowest known value of a candidate; NaN for any other box
    Py_ssize_t axis  # -1 for a leaf
    double cut
    Py_ssize_t first_child  # the part below the cut; the other follows it


@cython.final
cdef class Boxes:
    # A partition of the unit cube. Each leaf is a candidate (the paper's C), garbage
    # (its G), or in the owner's hands. It starts with the cube as the one candidate.
    cdef vector[Box] boxes

    cdef Minimizers _minimizers
    cdef vector[double] _sample_points, _sample_values
    cdef vector[pair[double, Py_ssize_t]] _candidates  # a heap of negated keys
    cdef vector[Py_ssize_t] _garbage

    # Take out the candidate with the lowest known value, the oldest of equals; or -1.
    cdef Py_ssize_t remove_best(self) noexcept nogil

    # File a trial, or a new minimizer, in the leaf that holds it.
    cdef int add_sample(self, const double* point, double value) except -1 nogil
    cdef int add_minimizer(self, Py_ssize_t number) except -1 nogil

    # Hand a box back, as garbage or as two candidates.
    cdef int discard(self, Py_ssize_t box) except -1 nogil
    cdef int subdivide(self, Py_ssize_t box) except -1 nogil

    # Split all garbage into candidates.
    cdef int recycle(self) except -1 nogil

    cdef double lowest_value(self, Py_ssize_t box) noexcept nogil

    cdef Py_ssize_t _locate(self, const double* point, double value) except -1 nogil
    cdef int _split(self, Py_ssize_t box, Py_ssize_t axis, double cut) except -1 nogil
    cdef int _split_beside_minimizer(self, Py_ssize_t box) except -1 nogil
    cdef int _enqueue(self, Py_ssize_t box, double value) except -1 nogil
    cdef double _coordinate(self, Py_ssize_t minimizer, Py_ssize_t axis) noexcept nogil
