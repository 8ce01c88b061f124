cimport cython

from sklearn_globopt._core._search cimport Search
from sklearn_globopt.roots._chain cimport Chain
from sklearn_globopt.roots._refiner cimport Refiner


cdef struct Plan:
    # Documented in _plan.Plan.
    bint first_only
    bint from_right
    bint marches
    bint uses_derivative
    double tol
    double proof_tol
    double max_step


cdef enum Stage:
    SWEEPING
    MINIMIZING
    DONE


@cython.final
cdef class Sweep(Search):
    # A cursor passes over the chain, and stops at each interval that needs a trial.
    # New trials change the estimates behind it, so passes repeat until one is idle.
    cdef readonly Chain chain
    cdef Plan plan

    cdef Refiner _refiner
    cdef Search _minimizer  # seeks the least |f| if there is no root
    cdef Stage _stage
    cdef int _cursor
    cdef bint _pass_is_idle, _has_root, _has_minimized, _is_waiting
    cdef double _pending
    # Where |f| is at least this, the proof goes on below proof_tol.
    cdef double _fine_level

    # Whether the interval needs no more trials.
    cdef bint is_settled(self, int interval) noexcept nogil

    cdef int _choose(self) except -1 nogil
    cdef int _end_pass(self) except -1 nogil
    cdef bint _extends_proof(self) except -1 nogil
    cdef double _least_open_value(self) except? -1 nogil
    cdef double _cost_of_proof(self, double level) noexcept nogil
    cdef int _tell_minimizer(self, int knot, bint is_past) except -1 nogil
    cdef bint _ends_search(self, int knot) noexcept nogil
    cdef bint _visit(self, int knot) noexcept nogil
    cdef bint _starts_valley(self, int knot) noexcept nogil
    cdef bint _may_refine(self, int interval) noexcept nogil
    cdef bint _is_too_long(self, int interval) noexcept nogil
    cdef bint _awaits_proof(self, int interval) noexcept nogil
    cdef double _proof_floor(self, int interval) noexcept nogil
    cdef bint _is_lone_zero(self, int knot) noexcept nogil
    cdef double _longest_step(self) noexcept nogil
    cdef double _offset(self, int interval) noexcept nogil
    cdef double _proof_offset(self, int interval) noexcept nogil
