from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Score, Search, Trial

cdef extern from *:
    # The longest first step, with which a stencil still fits in the unit cube.
    const double LARGEST_RADIUS "0.25"
    # A point that has moved no further has stood still.
    const double STANDSTILL_IN_TOLS "200.0"


cdef inline double checking_radius(double reach) noexcept nogil:
    """For a simplex that goes on where a descent has stopped with this reach."""
    return min(100 * reach, 0.1)


cdef class LocalSearch(Search):
    # A search that sets out from one point, and can be started again and again. It
    # may be abandoned whenever no proposal is pending.
    cdef double tol
    # About how far from the best point it still looks. It finishes at `tol`.
    cdef double reach
    cdef vector[double] best_point
    cdef Score best
    # Set once the objective is seen to have no derivative near the best point.
    cdef bint is_at_kink
    # About how many plain descents a run costs.
    cdef double effort
    # How many trials of a batch it is welcome to; its owner may change that at any
    # time. Above 1 it may try points that it might need next, to save batches.
    cdef Py_ssize_t width
    # Of all its trials, those that it would not have made one after the other.
    cdef Py_ssize_t n_guesses

    # Forget the last run. `radius` is the length of the first steps.
    cdef int start(
        self, const double* point, Score score, double radius
    ) except -1 nogil

    # Keep the trial if it is the best so far, and return whether it is.
    cdef bint note(self, const Trial* trial) noexcept nogil
