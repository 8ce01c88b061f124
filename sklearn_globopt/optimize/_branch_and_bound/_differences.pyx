"""The gradient at a trial point, by differences where the user gave none."""

cimport cython

from sklearn_globopt._core._search cimport Score
from sklearn_globopt._core._trial cimport plain_trial

# Gives differences of 1e-3, which see past the rounding of a value with few digits.
cdef double COARSE_RESOLUTION = 1e-5


@cython.final
cdef class Differences:
    def __init__(self, Py_ssize_t n, double resolution):
        self._fine = Linearization(n, resolution)
        self._coarse = Linearization(n, max(resolution, COARSE_RESOLUTION))

    cdef int start(self, Site* site) except -1 nogil:
        cdef Trial trial = plain_trial(site.point.data(), Score(0, site.value))
        self.site = site
        return (<Linearization>self._linearization()).move_to(&trial)

    cdef bint next_probe(self, double* point) noexcept nogil:
        return (<Linearization>self._linearization()).next_probe(point)

    cdef int take_probe(self, const Trial* trial) except -1 nogil:
        cdef void* linearization = self._linearization()
        (<Linearization>linearization).take_probe(trial)
        if not (<Linearization>linearization).is_complete():
            return 0
        cdef bint is_flat = True
        cdef size_t i
        for i in range(self.site.point.size()):
            is_flat &= (<Linearization>linearization).gradient[i] == 0
        if is_flat and not self.site.is_coarse:
            self.site.is_coarse = True
            return self.start(self.site)
        self.site.gradient = (<Linearization>linearization).gradient
        self.site = NULL
        return 0

    cdef double spacing(self, bint is_coarse) noexcept nogil:
        return self._coarse.spacing if is_coarse else self._fine.spacing

    cdef void* _linearization(self) noexcept nogil:
        return <void*>self._coarse if self.site.is_coarse else <void*>self._fine
