# What two neighbouring trials say about the interval between them. Equation numbers
# are those of Mukhametzhanov's thesis.

from libc.math cimport INFINITY, fabs, hypot


cdef struct Knot:
    double x
    double z  # +inf where the objective is undefined
    double dz  # the derivative, for the smooth methods
    # The rest describes the interval to the right, which shares the knot's number.
    double slope  # H_i or, for the smooth methods, G_i; 0 with an undefined end
    int left, right  # neighbouring knots; -1 beyond the ends


cdef struct Dip:
    double characteristic  # R_i: the lower, the more promising the interval
    double offset  # where to try next, from the left end; not always inside


cdef inline bint is_defined(const Knot* knot) noexcept nogil:
    return knot.z < INFINITY


cdef inline double first_slope(
    const Knot* a, const Knot* b, double noise
) noexcept nogil:
    """H_i of (1.6), less what an error of `noise` in the rise explains."""
    return max(fabs(b.z - a.z) - noise, 0.0) / (b.x - a.x)


cdef inline double second_slope(
    const Knot* a, const Knot* b, double noise
) noexcept nogil:
    """G_i, the least Lipschitz constant of f' that fits both knots; less noise."""
    cdef double h = b.x - a.x
    cdef double skew = fabs(2 * (a.z - b.z) + (a.dz + b.dz) * h)
    return max(skew + hypot(skew, (b.dz - a.dz) * h) - 4 * noise, 0.0) / (h * h)


cdef inline Dip geometric(const Knot* a, const Knot* b, double slope) noexcept nogil:
    """Step 3.1 and (1.11)."""
    cdef double h = b.x - a.x
    return Dip(
        0.5 * a.z + 0.5 * b.z - 0.5 * slope * h, 0.5 * h - 0.5 * (b.z - a.z) / slope
    )


cdef inline Dip information(const Knot* a, const Knot* b, double slope) noexcept nogil:
    """Step 3.2, divided by 4 so that it is on the scale of f, and (1.11)."""
    cdef double fall = slope * (b.x - a.x), rise = b.z - a.z
    return Dip(
        0.5 * a.z + 0.5 * b.z - 0.25 * fall - 0.25 * rise * (rise / fall),
        geometric(a, b, slope).offset,
    )


cdef inline Dip smooth(const Knot* a, const Knot* b, double m) noexcept nogil:
    """The minorant of three parabolas, concave, convex and concave, of curvature m."""
    cdef double h = b.x - a.x, lower_end = min(a.z, b.z)
    cdef double opening = m * h + b.dz - a.dz
    if not opening > 0:
        return Dip(lower_end, 0.5 * h)
    cdef double centre = (a.z - b.z + b.dz * h + 0.5 * m * h * h) / opening
    cdef double first = centre - 0.25 * opening / m, last = centre + 0.25 * opening / m
    cdef double vertex = 2 * last - b.dz / m - h
    if not first < vertex < last:
        return Dip(lower_end, first if a.z < b.z else last)
    cdef double tail = h - last, arm = last - vertex
    cdef double bottom = b.z - b.dz * tail - 0.5 * m * (tail * tail + arm * arm)
    return Dip(min(lower_end, bottom), vertex)
