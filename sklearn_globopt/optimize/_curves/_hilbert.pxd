cimport cython
from libc.stdint cimport uint64_t

from sklearn_globopt.optimize._curves._position cimport Position


@cython.final
cdef class HilbertCurve:
    cdef readonly int n_variables
    cdef readonly int level
    cdef double _cell_side
    cdef int _lanes
    cdef uint64_t _spreader, _lane_starts

    # Write the point of the unit cube that lies at `position`.
    cdef void locate(self, Position position, double* point) noexcept nogil

    cdef void _write_centre(self, const uint64_t* corners, double* point) noexcept nogil
