cimport cython

from sklearn_globopt.optimize._curves._position cimport Position


@cython.final
cdef class HilbertCurve:
    cdef readonly int n_variables
    cdef readonly int level
    cdef double _cell_side

    # Write the point of the unit cube that lies at `position`.
    cdef void locate(self, Position position, double* point) noexcept nogil
