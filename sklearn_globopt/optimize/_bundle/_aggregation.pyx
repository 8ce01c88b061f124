"""The quadratic program of a null step, which has only two free variables."""

from libc.math cimport INFINITY


cdef Weights best_weights(const Model* model) noexcept nogil:
    cdef double a = model.centre_curvature, b = model.trial_curvature
    cdef double c = model.mixed_curvature
    cdef double p = model.centre_slope, q = model.trial_slope
    cdef double across = least_on_edge(q - p + c - a, a - 2 * c + b)
    cdef double determinant = a * b - c * c
    # The three edges, and the stationary point.
    cdef Weights[4] candidates
    candidates[0] = Weights(least_on_edge(p, a), 0)
    candidates[1] = Weights(0, least_on_edge(q, b))
    candidates[2] = Weights(1 - across, across)
    candidates[3] = Weights(
        (c * q - b * p) / determinant, (c * p - a * q) / determinant
    )
    cdef Weights best = Weights(0, 0)
    cdef double x, y, value, lowest = 0
    cdef int k
    for k in range(4):
        x, y = candidates[k].centre, candidates[k].trial
        value = x * (p + 0.5 * a * x + c * y) + y * (q + 0.5 * b * y)
        if x >= 0 and y >= 0 and x <= 1 - y and -INFINITY < value < lowest:
            best, lowest = candidates[k], value
    return best


cdef inline double least_on_edge(double slope, double curvature) noexcept nogil:
    """The minimizer in [0, 1] of slope * t + curvature * t**2 / 2."""
    if slope >= 0:
        return 0
    return -slope / curvature if -slope < curvature else 1
