from sklearn_globopt._core._search cimport Score, Trial


cdef inline Trial plain_trial(const double* point, Score score) noexcept nogil:
    """A trial with no gradient, constraints or residuals."""
    return Trial(point, score, NULL, NULL, 0, 0, NULL, 0)
