from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Search, Trial


cdef class LocalSearch(Search):
    # A search that descends from one point, and can be started again and again.
    # It finishes once its steps are below `tol`.
    cdef double tol
    cdef vector[double] best_point
    cdef double best_value

    # Forget the last descent; no proposal may be pending. `value` is finite, and
    # `radius`, the length of the first steps, is at most 1/4.
    cdef int start(
        self, const double* point, double value, double radius
    ) except -1 nogil

    # Keep the trial if it is the best so far, and return whether it is.
    cdef bint note(self, const Trial* trial) noexcept nogil
