from sklearn_globopt.grossone._series cimport Series


# `u` is infinitesimal and not exactly zero. Each `out` is empty, and is left settled.

# out = start * exp(u)
cdef int exponential(const Series* u, double start, Series* out) except -1
# out = start * (1 + u)^exponent
cdef int binomial(const Series* u, double exponent, double start, Series* out) except -1
# out = y(u), where y'' = curvature * y, y(0) = start and y'(0) = slope
cdef int wave(
    const Series* u, double curvature, double start, double slope, Series* out
) except -1
# out = sin(y + u) / (y + u)
cdef int cardinal_sine(const Series* u, double y, Series* out) except -1
# out = f(u), where f(0) = start and slope = f'(u)
cdef int antiderivative(
    const Series* u, const Series* slope, double start, Series* out
) except -1
