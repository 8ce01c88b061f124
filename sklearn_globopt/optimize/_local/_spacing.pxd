from libc.math cimport sqrt


cdef inline double least_spacing(double resolution) noexcept nogil:
    """The step of a forward difference, where rounding blurs `resolution`."""
    return min(max(1e-8, sqrt(0.1 * resolution)), 0.25)


cdef inline double forward_offset(double x, double spacing) noexcept nogil:
    """It points backwards where the unit interval leaves no room."""
    return spacing if x + spacing <= 1 else -spacing
