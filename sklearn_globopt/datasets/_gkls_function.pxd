cdef extern from *:
    # The published generator takes lengths below this for 0.
    const double PRECISION "1e-10"
