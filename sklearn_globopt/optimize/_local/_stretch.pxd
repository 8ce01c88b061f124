cimport cython


@cython.final
cdef class Stretch:
    # Looks for the best multiple of a step that has gained. Values are changes from
    # the step's start.
    cdef double best, next  # multiples

    cdef double _best_value
    # The neighbours of the best multiple; `_right` is infinite until one is tried.
    cdef double _left, _left_value, _right, _right_value
    cdef int _n_trials

    # Both return whether `next` is worth a trial.
    cdef bint begin(self, double slope, double value) noexcept nogil
    cdef bint take(self, double value) noexcept nogil

    cdef bint _aim(self, double slope, double curvature) noexcept nogil
