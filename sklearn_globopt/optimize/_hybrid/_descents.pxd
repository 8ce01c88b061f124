cimport cython

from sklearn_globopt._core._search cimport Score
from sklearn_globopt.optimize._hybrid._minima cimport Minima
from sklearn_globopt.optimize._local._local_search cimport LocalSearch


cdef enum Ending:
    RUNNING
    CONVERGED  # to tol
    ROUGH  # at a minimum, but only as closely as was asked or was worth while
    KNOWN  # near a known minimum that is no worse
    OUT_OF_TRIALS


@cython.final
cdef class WatchedDescent(LocalSearch):
    # A local search that is cut short once it has nothing more to tell.
    cdef Minima minima
    cdef Score rival  # the best score known; keep it up to date
    cdef Ending ending
    cdef bint found_new  # valid once it has ended

    # Set by `start`; change them straight after it.
    cdef double final_reach
    cdef bint is_persistent  # if so, it does not give up for a rival or a known minimum
    cdef Py_ssize_t max_trials
    cdef Py_ssize_t n_trials  # without guesses

    cdef LocalSearch _search
    cdef Py_ssize_t _n_pending, _seen_iterations
    cdef Score _first_score
    cdef bint _resumes_credible
    cdef double _first_reach, _level_reach, _level_value

    # Start anew from the best minimum that is not located within `reach`, if any.
    cdef bint resume_rough(self, double reach) except -1 nogil

    # Go on from where it has ended, to tol and whatever the rival.
    cdef void persist(self, Py_ssize_t max_trials) noexcept nogil

    # A better point this near to its own is where it is heading.
    cdef double capture(self) noexcept nogil

    # End as KNOWN, unless it is persistent. No proposal may be pending.
    cdef void give_way(self) noexcept nogil

    cdef Ending _judge(self) noexcept nogil
    cdef int _end(self, Ending ending) except -1 nogil
