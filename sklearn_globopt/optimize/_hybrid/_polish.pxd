cimport cython

from sklearn_globopt.optimize._hybrid._lanes cimport Lane, Lanes
from sklearn_globopt.optimize._hybrid._record cimport Record
from sklearn_globopt.optimize._local._local_search cimport LocalSearch


@cython.final
cdef class Polish:
    # Plans the turns that belong to no part. `time` is the number of trials so far,
    # and `n_left` what the budget has left beyond the pending ones.
    cdef LocalSearch simplex  # may be None
    cdef bint uses_simplex

    cdef Record _record
    cdef Lanes _lanes
    cdef double _tol
    cdef Py_ssize_t _n, _maxfev, _batch_size, _next_time
    cdef Py_ssize_t _reserve  # the last trials, which belong to the polish

    cdef bint is_urgent(self, Py_ssize_t n_left) noexcept nogil

    # Whether to break off the lane's turn, so that the result is converged.
    cdef bint interrupts(self, Lane lane, Py_ssize_t n_left) noexcept nogil

    # Whether a descent or the simplex is at work on the record.
    cdef bint is_record_in_hand(self) noexcept nogil

    # Refine the record if it is time; at the very end, the other minima too. Return
    # whether a turn has begun. `is_moving` says that the record will improve anyway.
    cdef bint begin(
        self, Lane lane, Py_ssize_t time, Py_ssize_t n_left, bint is_moving
    ) except -1 nogil

    # Whether a descent that has ended should go on at once; and the means for that.
    cdef bint wants(self, Lane lane) noexcept nogil
    cdef void take_over(self, Lane lane, Py_ssize_t n_left) noexcept nogil

    cdef int ask_simplex(self, Lane lane, double* point) except -1 nogil

    # Return false if the turn has no more.
    cdef bint next_job(self, Lane lane) except -1 nogil
    cdef void end_turn(self, Lane lane, Py_ssize_t time) noexcept nogil

    cdef bint _is_needed(self) noexcept nogil
    cdef bint _simplex_leads(self) noexcept nogil
    cdef Py_ssize_t _simplex_time(self, Lane lane) noexcept nogil
