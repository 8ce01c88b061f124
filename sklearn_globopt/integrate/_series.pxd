# Tests on one power series a[0] + a[1] x + ... + a[degree] x**degree, for x > 0.

from libc.math cimport INFINITY, fabs, fmax, sqrt


cdef inline double term(double coefficient, double power) noexcept nogil:
    """Multiply by a power of x, which may have overflowed."""
    return coefficient * power if coefficient != 0 else 0


cdef inline bint has_converged(
    const double* a, Py_ssize_t degree, double x, double accuracy
) noexcept nogil:
    """Whether the last two terms are small beside those of the first half.

    Two, since every other term may vanish. A first half of zeros sets no scale.
    """
    cdef double head = 0, tail = 0, power = 1
    cdef Py_ssize_t k
    for k in range(degree + 1):
        if 2 * k <= degree:
            head = fmax(head, fabs(term(a[k], power)))
        elif k >= degree - 1:
            tail = fmax(tail, fabs(term(a[k], power)))
        power *= x
    return head == 0 or (tail <= accuracy * head and tail < INFINITY)


cdef inline bint starts_late(const double* a, Py_ssize_t degree) noexcept nogil:
    """Whether the first half is all zeros, so that `has_converged` says nothing."""
    cdef Py_ssize_t k
    for k in range(degree // 2 + 1):
        if a[k] != 0:
            return False
    return True


cdef inline double variation(
    const double* a, Py_ssize_t degree, double x
) noexcept nogil:
    """Bound the change of the sum between 0 and x."""
    cdef double total = 0
    cdef Py_ssize_t k
    for k in range(degree, 0, -1):
        total = (total + fabs(a[k])) * x
    return total


cdef inline double first_zero(double* a, Py_ssize_t degree, double x) noexcept nogil:
    """Return a point in (0, x) up to which the sum keeps its sign, or else infinity.

    It is the first zero, unless that is too flat to reach. `a` is overwritten.
    """
    cdef double power, curvature = 0, z = 0, value, slope, root, advance
    cdef Py_ssize_t k, _
    while degree > 0 and a[0] == 0:
        a += 1
        degree -= 1
    power = 1 if a[0] > 0 else -1
    for k in range(degree + 1):
        a[k] = term(a[k], power)
        curvature += k * (k - 1) * fabs(a[k])
        power *= x
    if not (a[0] <= variation(a, degree, 1) < INFINITY) or degree == 0:
        return INFINITY
    for _ in range(100):
        value, slope = a[degree], 0
        for k in range(degree - 1, -1, -1):
            slope = slope * z + value
            value = value * z + a[k]
        if value <= 0:
            break
        # The sum stays above the parabola with the greatest curvature.
        root = sqrt(slope * slope + 2 * curvature * value)
        if slope < 0:
            advance = 2 * value / (root - slope)
        else:
            advance = (root + slope) / curvature
        z += advance
        if not z < 1:
            return INFINITY
        if slope < 0 and advance < 1e-14:
            break
    return z * x
