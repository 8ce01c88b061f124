# The four operations and the square root on intervals, rounded outward.
#
# The processor keeps rounding to nearest. The sign of each rounding error is found
# exactly, and the result moves one float if it is on the wrong side. So an exact
# result stays exact, which decides whether sqrt(1 - x * x) is defined at 1.

from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport INFINITY, fabs, fma, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcpy


# A set of real numbers: lo <= hi, lo < inf and hi > -inf. An infinite end is not a
# member, so zero times anything is zero.
cdef struct Interval:
    double lo
    double hi


cdef inline Interval between(double lo, double hi) noexcept nogil:
    cdef Interval result
    result.lo, result.hi = lo, hi
    return result


cdef inline Interval exactly(double x) noexcept nogil:
    return between(x, x)


cdef inline Interval everything() noexcept nogil:
    return between(-INFINITY, INFINITY)


cdef inline bint holds(Interval a, double x) noexcept nogil:
    return a.lo <= x <= a.hi


cdef inline bint is_zero(Interval a) noexcept nogil:
    return a.lo == 0 and a.hi == 0


cdef inline double magnitude(Interval a) noexcept nogil:
    return max(-a.lo, a.hi)


cdef inline Interval hull(Interval a, Interval b) noexcept nogil:
    return between(min(a.lo, b.lo), max(a.hi, b.hi))


cdef inline Interval meet(Interval a, Interval b) noexcept nogil:
    """The intersection, which has lo > hi if it is empty."""
    return between(max(a.lo, b.lo), min(a.hi, b.hi))


cdef inline double next_up(double x) noexcept nogil:
    """The next float, for x < inf. After -0.0 comes 0.0, which keeps signs."""
    cdef int64_t bits
    if x == 0 and 1 / x < 0:
        return 0
    memcpy(&bits, &x, sizeof(double))
    bits += 1 if bits >= 0 else -1
    memcpy(&x, &bits, sizeof(double))
    return x


cdef inline bint is_tiny(double x) noexcept nogil:
    """Whether the rounding error of a product this small may itself underflow."""
    return fabs(x) < 1e-290


cdef inline double sum_up(double a, double b) noexcept nogil:
    cdef double s = a + b
    # Subtracting the larger term is exact (Dekker); the other test is never wrong.
    return next_up(s) if (s - a < b) | (s - b < a) else s


cdef inline double product_up(double a, double b) noexcept nogil:
    if a == 0 or b == 0:
        return 0
    cdef double p = a * b
    return next_up(p) if is_tiny(p) or fma(a, b, -p) > 0 else p


cdef inline double quotient_up(double a, double b) noexcept nogil:
    """For b >= 0, where zero stands for the limit from above."""
    if a == 0:
        return 0
    cdef double q = a / fabs(b)
    if q == INFINITY:
        return q
    return next_up(q) if is_tiny(a) or is_tiny(q) or fma(q, b, -a) < 0 else q


cdef inline Interval negate(Interval a) noexcept nogil:
    return between(-a.hi, -a.lo)


cdef inline Interval absolute(Interval a) noexcept nogil:
    return between(max(0.0, a.lo, -a.hi), magnitude(a))


cdef inline Interval add(Interval a, Interval b) noexcept nogil:
    return between(-sum_up(-a.lo, -b.lo), sum_up(a.hi, b.hi))


cdef inline Interval subtract(Interval a, Interval b) noexcept nogil:
    return add(a, negate(b))


cdef inline Interval multiply(Interval a, Interval b) noexcept nogil:
    if a.lo < 0 < a.hi:
        if b.lo < 0 < b.hi:
            return between(
                -max(product_up(-a.lo, b.hi), product_up(a.hi, -b.lo)),
                max(product_up(a.lo, b.lo), product_up(a.hi, b.hi)),
            )
        a, b = b, a
    if a.lo < 0:
        a, b = negate(a), negate(b)
    return between(
        -product_up(a.lo if b.lo >= 0 else a.hi, -b.lo),
        product_up(a.hi if b.hi >= 0 else a.lo, b.hi),
    )


cdef inline Interval scale(double factor, Interval a) noexcept nogil:
    return multiply(exactly(factor), a)


cdef inline Interval square(Interval a) noexcept nogil:
    a = absolute(a)
    return between(-product_up(-a.lo, a.lo), product_up(a.hi, a.hi))


cdef inline Interval divide(Interval a, Interval b) noexcept nogil:
    """The quotients by the members of b other than zero; anything if it has none."""
    if is_zero(b):
        return everything()
    if b.lo < 0 < b.hi:
        return multiply(a, everything())
    if b.lo < 0:
        a, b = negate(a), negate(b)
    return between(
        -quotient_up(-a.lo, b.hi if a.lo >= 0 else b.lo),
        quotient_up(a.hi, b.lo if a.hi >= 0 else b.hi),
    )


cdef inline Interval reciprocal(Interval a) noexcept nogil:
    return divide(exactly(1), a)


cdef inline Interval square_root(Interval a) noexcept nogil:
    """The roots of the members that are not negative; there must be one."""
    cdef double lo = sqrt(max(a.lo, 0.0)), hi = sqrt(a.hi)
    if lo > 0 and (is_tiny(a.lo) or fma(lo, lo, -a.lo) > 0):
        lo = -next_up(-lo)
    if hi > 0 and (is_tiny(a.hi) or fma(hi, hi, -a.hi) < 0):
        hi = next_up(hi)
    return between(lo, hi)


cdef inline Interval add_product(Interval total, Interval a, Interval b) noexcept nogil:
    """total + a * b, a few floats wider than need be but faster, for derivatives."""
    cdef double p = a.lo * b.lo, q = a.lo * b.hi, r = a.hi * b.lo, s = a.hi * b.hi
    cdef double least = min(min(p, q), min(r, s)), most = max(max(p, q), max(r, s))
    cdef double lo = total.lo + least, hi = total.hi + most
    if not fabs(p + q + r + s + lo + hi) < INFINITY:
        return add(total, multiply(a, b))
    # The product, the sum and this step each err by half an epsilon, or underflow.
    return between(
        lo - (2 * DBL_EPSILON * (fabs(least) + fabs(lo)) + DBL_MIN),
        hi + (2 * DBL_EPSILON * (fabs(most) + fabs(hi)) + DBL_MIN),
    )
