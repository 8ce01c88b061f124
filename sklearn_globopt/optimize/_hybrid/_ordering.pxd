from libc.math cimport INFINITY
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Score

# Sorts like `precedes`, and equal scores by their index.
ctypedef pair[pair[double, double], Py_ssize_t] Ranked


cdef inline Ranked ranked(Score score, Py_ssize_t index) noexcept nogil:
    cdef Ranked entry
    entry.first.first, entry.first.second = score.violation, score.value
    entry.second = index
    return entry


cdef inline bint is_void(Score score) noexcept nogil:
    """Whether neither the constraints nor the objective give a direction."""
    return score.violation == INFINITY or (
        score.violation == 0 and score.value == INFINITY
    )


cdef inline void sort_ranked(vector[Ranked]* entries) noexcept nogil:
    sort(entries.begin(), entries.end())
