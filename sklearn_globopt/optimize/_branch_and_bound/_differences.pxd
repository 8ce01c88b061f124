cimport cython
from libc.math cimport isfinite
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Trial
from sklearn_globopt.optimize._local._linearization cimport Linearization


cdef struct Site:
    # A trial point, with its gradient once that is known.
    vector[double] point
    double value
    vector[double] gradient  # finite; empty while unknown
    # Whether short differences saw no change, so that long ones are used.
    bint is_coarse


cdef inline int load_site(Site* site, const Trial* trial, Py_ssize_t n) except -1 nogil:
    """A gradient that is not finite counts as unknown."""
    cdef Py_ssize_t i
    site.point.assign(trial.point, trial.point + n)
    site.value, site.is_coarse = trial.score.value, False
    site.gradient.clear()
    if trial.gradient != NULL:
        for i in range(n):
            if not isfinite(trial.gradient[i]):
                return 0
        site.gradient.assign(trial.gradient, trial.gradient + n)
    return 0


@cython.final
cdef class Differences:
    # Fills in the gradient of a site, which must stay in place meanwhile.
    cdef Site* site  # NULL when idle

    cdef Linearization _fine, _coarse

    # The site's value must be finite.
    cdef int start(self, Site* site) except -1 nogil
    cdef bint next_probe(self, double* point) noexcept nogil
    cdef int take_probe(self, const Trial* trial) except -1 nogil

    # The length of the last differences of that kind.
    cdef double spacing(self, bint is_coarse) noexcept nogil

    cdef void* _linearization(self) noexcept nogil
