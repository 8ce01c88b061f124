from libc.math cimport sqrt


cdef inline double least_spacing(double resolution) noexcept nogil:
    """The step of a forward difference, where rounding blurs `resolution`."""
    return min(max(1e-8, sqrt(0.1 * resolution)), 0.25)
