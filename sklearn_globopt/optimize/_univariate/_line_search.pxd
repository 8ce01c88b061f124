from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Search
from sklearn_globopt.optimize._univariate._certificate cimport Certificate
from sklearn_globopt.optimize._univariate._minorants cimport Knot
from sklearn_globopt.optimize._univariate._partition cimport Partition


cdef struct Step:
    int interval  # -1 ends the search
    double x


cdef class LineSearch(Search):
    # Evaluates both ends, then asks `choose` for one trial at a time.
    cdef Partition partition
    cdef Certificate certificate  # None without a given constant
    cdef double tol

    cdef Step _pending
    cdef bint _is_waiting
    cdef vector[Knot] _early  # trials made before both ends are known

    # Forget all trials. Only for a search without a certificate.
    cdef int restart(self) except -1 nogil

    cdef int choose(self, Step* step) except -1 nogil

    # The trial that the interval's characteristic asks for.
    cdef Step step_into(self, int interval) noexcept nogil

    cdef int _early_knot_at(self, double x) noexcept nogil
    cdef int _add_early(self, Knot knot) except -1 nogil
    cdef int _add(self, int interval, Knot knot) except -1 nogil
    cdef int _check(self, int interval) except -1 nogil
