"""The two updates of the diagonal metric, from section 3.3.2 of the thesis."""

from libc.math cimport fabs


cpdef double grossone_metric(double s, double u, double epsilon) noexcept nogil:
    """(3.54)-(3.58), in which grossone always cancels."""
    if fabs(u) <= epsilon:
        return 1  # B is 1, or 1 / grossone
    if fabs(s) <= epsilon:
        return 1 / u if u > 0 else 1  # B is u * grossone, or 1 / grossone
    return s / u if u / s > epsilon else 1


cpdef double standard_metric(double s, double u, double epsilon) noexcept nogil:
    """(3.52) and (3.53). Without a step, every B solves (3.49); we take the least."""
    return s / u if s != 0 and u / s > epsilon else 1 / epsilon
