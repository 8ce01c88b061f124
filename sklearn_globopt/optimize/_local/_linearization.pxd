cimport cython
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Score, Trial


@cython.final
cdef class Linearization:
    # The objective and the constraints at one point, with their first derivatives.
    cdef Py_ssize_t n, n_equalities
    cdef vector[double] point, constraints
    cdef Score score
    cdef vector[double] gradient  # 0 where the objective is unknown
    # Each constraint's gradient is its norm times its normal, row by row.
    cdef vector[double] norms, normals
    cdef double spacing  # of the differences
    cdef bint lacks_gradient  # whether the probes need the objective
    cdef bint is_central  # until the next reset

    cdef double _min_spacing, _steepest
    # Each probe is an axis; those from n on try the other direction.
    cdef vector[Py_ssize_t] _probes
    cdef vector[char] _has_slope
    cdef size_t _n_proposed, _n_observed

    cdef void reset(self) noexcept nogil

    # Begin anew at a trial. Derivatives are valid once `is_complete`.
    cdef int move_to(self, const Trial* trial) except -1 nogil

    # Add the probes of central differences, here and at later points.
    cdef int go_central(self) except -1 nogil
    cdef bint next_probe(self, double* point) noexcept nogil
    cdef int take_probe(self, const Trial* trial) except -1 nogil
    cdef bint is_complete(self) noexcept nogil

    # `amount` divided by a constraint's norm; 0 if that is.
    cdef double distance(self, Py_ssize_t constraint, double amount) noexcept nogil

    # The sum of the violations as such distances, so that their units do not matter.
    cdef double remoteness(self, const double* constraints) noexcept nogil

    cdef double _offset(self, Py_ssize_t probe) noexcept nogil
    cdef void _normalize(self) noexcept nogil
