"""Each operation of a tape on intervals, with its first and second derivatives."""

from libc.float cimport DBL_EPSILON, DBL_MAX, DBL_MIN
from libc.math cimport (
    INFINITY,
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atanh,
    cbrt,
    cos,
    cosh,
    exp,
    expm1,
    fabs,
    floor,
    log,
    log1p,
    pow,
    sin,
    sinh,
    tan,
    tanh,
)
from libc.stdint cimport int64_t

from sklearn_globopt.optimize._interval._arithmetic cimport (
    absolute,
    add,
    between,
    divide,
    everything,
    exactly,
    holds,
    hull,
    is_zero,
    magnitude,
    meet,
    multiply,
    negate,
    reciprocal,
    scale,
    square,
    square_root,
    subtract,
)

ctypedef double (*RealFunction)(double) noexcept nogil

# The math library is assumed to err by at most 8 units in the last place. Twice that
# also covers the rounding of the margin itself.
cdef double LIBRARY_MARGIN = 16 * DBL_EPSILON
# Below pi: an interval this short holds at most one zero of a sine or a cosine.
cdef double SHORT_ARC = 3.14
cdef double MAX_WHOLE_EXPONENT = 2.0 ** 52
cdef Interval ONE = exactly(1)
cdef Interval UNIT = between(-1, 1)
cdef Interval NOT_NEGATIVE = between(0, INFINITY)


cdef inline Interval around(double y) noexcept nogil:
    """What a result of the math library may stand for."""
    y = min(max(y, -DBL_MAX), DBL_MAX)
    cdef double margin = LIBRARY_MARGIN * fabs(y) + DBL_MIN
    return between(y - margin, y + margin)


cdef inline Interval rising(
    RealFunction f, Interval a, double x, double y
) noexcept nogil:
    """The range of an increasing f that has f(x) = y exactly."""
    cdef Interval result = around(f(a.lo))
    if a.hi > a.lo:
        result.hi = around(f(a.hi)).hi
    if a.lo >= x:
        result.lo = max(result.lo, y)
    if a.hi <= x:
        result.hi = min(result.hi, y)
    return result


cdef inline Interval range_of_exp(Interval a) noexcept nogil:
    return meet(rising(exp, a, 0, 1), NOT_NEGATIVE)


cdef inline Interval range_of_cosh(Interval a) noexcept nogil:
    return rising(cosh, absolute(a), 0, 1)


cdef void short_waves(Interval a, Interval* sine, Interval* cosine) noexcept nogil:
    # Each has an extremum where the other changes sign, so pi is never needed.
    cdef double s0 = sin(a.lo), c0 = cos(a.lo), s1 = s0, c1 = c0
    if a.hi > a.lo:
        s1, c1 = sin(a.hi), cos(a.hi)
    sine[0] = meet(hull(around(s0), around(s1)), UNIT)
    cosine[0] = meet(hull(around(c0), around(c1)), UNIT)
    if c0 >= 0 >= c1:
        sine.hi = 1
    if c0 <= 0 <= c1:
        sine.lo = -1
    if s0 <= 0 <= s1:
        cosine.hi = 1
    if s0 >= 0 >= s1:
        cosine.lo = -1
    if a.lo == 0:
        sine.lo = 0
    if a.hi == 0:
        sine.hi = 0
    if is_zero(a):
        cosine[0] = ONE


cdef void waves(Interval a, Interval* sine, Interval* cosine) noexcept nogil:
    cdef double middle = a.lo / 2 + a.hi / 2
    cdef Interval other_sine, other_cosine
    if a.hi - a.lo < SHORT_ARC:
        short_waves(a, sine, cosine)
    elif middle - a.lo < SHORT_ARC and a.hi - middle < SHORT_ARC:
        short_waves(between(a.lo, middle), sine, cosine)
        short_waves(between(middle, a.hi), &other_sine, &other_cosine)
        sine[0], cosine[0] = hull(sine[0], other_sine), hull(cosine[0], other_cosine)
    else:
        sine[0] = cosine[0] = UNIT


cdef Interval power_of_size(Interval a, int64_t n) noexcept nogil:
    """For a >= 0 and n >= 0."""
    cdef Interval result = a if n & 1 else ONE
    while n > 1:
        n >>= 1
        a = square(a)
        if n & 1:
            result = multiply(result, a)
    return result


cdef Interval odd_power(double x, int64_t n) noexcept nogil:
    cdef Interval size = power_of_size(between(min(fabs(x), DBL_MAX), fabs(x)), n)
    return size if x >= 0 else negate(size)


cdef Interval whole_power(Interval a, int64_t n) noexcept nogil:
    if n < 0:
        return reciprocal(whole_power(a, -n))
    if n & 1:
        return between(odd_power(a.lo, n).lo, odd_power(a.hi, n).hi)
    return power_of_size(absolute(a), n)


cdef inline Interval corner_power(double x, double y) noexcept nogil:
    if x == 1 or y == 0:
        return ONE
    if x == 0 and y > 0:
        return exactly(0)
    return around(pow(fabs(x), y))


cdef Interval real_power(Interval a, Interval b) noexcept nogil:
    """For a >= 0, where the power is monotone in each operand."""
    cdef Interval result = hull(corner_power(a.lo, b.lo), corner_power(a.hi, b.lo))
    if b.hi > b.lo:
        result = hull(result, hull(corner_power(a.lo, b.hi), corner_power(a.hi, b.hi)))
    return meet(result, NOT_NEGATIVE)


cdef inline Regularity off_zero(Interval a) noexcept nogil:
    """For an operation that is smooth but for a pole at zero."""
    if not holds(a, 0):
        return SMOOTH
    return UNDEFINED if is_zero(a) else PARTIAL


cdef inline Regularity restrict(
    Interval* a, double lo, double hi, bint has_ends
) noexcept nogil:
    """Cut `a` to the domain of an operation that is smooth inside it."""
    cdef Interval given = a[0]
    if (given.lo > lo) and (given.hi < hi or hi == INFINITY):
        return SMOOTH
    a[0] = meet(given, between(lo, hi))
    if not has_ends:
        return UNDEFINED if given.hi <= lo or given.lo >= hi else PARTIAL
    if a.lo > a.hi:
        return UNDEFINED
    return CONTINUOUS if given.lo >= lo and given.hi <= hi else PARTIAL


cdef Regularity expand_power(
    Interval a, Interval b, bint b_is_constant, int order, Expansion* out
) noexcept nogil:
    cdef Regularity regularity
    cdef Interval less = subtract(b, ONE), logarithm
    cdef int64_t n
    if b.lo == b.hi == floor(b.lo) and fabs(b.lo) <= MAX_WHOLE_EXPONENT:
        n = <int64_t>b.lo
        regularity = SMOOTH if n >= 0 else off_zero(a)
        out.value = whole_power(a, n)
        if order:
            out.da = multiply(b, whole_power(a, n - 1))
            out.daa = multiply(multiply(b, less), whole_power(a, n - 2))
    elif a.lo < 0 and floor(b.hi) >= b.lo:
        # A negative base has powers, of either sign, at the whole exponents.
        out.value = multiply(real_power(absolute(a), b), UNIT)
        return PARTIAL
    else:
        regularity = restrict(&a, 0, INFINITY, b.hi >= 0)
        if regularity == UNDEFINED:
            return regularity
        if a.lo == 0 and b.lo <= 0:
            regularity = PARTIAL
        out.value = real_power(a, b)
        if order:
            out.da = multiply(b, real_power(a, less))
            out.daa = multiply(multiply(b, less), real_power(a, subtract(less, ONE)))
    if b_is_constant:
        return regularity
    if a.lo <= 0:
        out.db = out.dab = out.dbb = everything()
        return CONTINUOUS if regularity > CONTINUOUS else regularity
    if order:
        logarithm = rising(log, a, 1, 0)
        out.db = multiply(out.value, logarithm)
        out.dab = multiply(real_power(a, less), add(ONE, multiply(b, logarithm)))
        out.dbb = multiply(out.value, square(logarithm))
    return regularity


cdef Regularity expand_minimum(Interval a, Interval b, Expansion* out) noexcept nogil:
    out.value = between(min(a.lo, b.lo), min(a.hi, b.hi))
    if a.hi < b.lo or b.hi < a.lo:
        out.da, out.db = exactly(a.hi < b.lo), exactly(b.hi < a.lo)
        return SMOOTH
    out.da = out.db = between(0, 1)
    return LIPSCHITZ


cdef inline Interval one_minus_square(Interval a) noexcept nogil:
    """For |a| <= 1. The factors keep their digits near the ends."""
    a = absolute(a)
    return meet(subtract(ONE, square(a)), multiply(subtract(ONE, a), add(ONE, a)))


cdef inline void set_inverse_root(
    Interval radicand, Interval factor, Expansion* out
) noexcept nogil:
    """The derivatives of the inverse sines and cosines all have this form."""
    out.da = reciprocal(square_root(radicand))
    out.daa = multiply(factor, whole_power(out.da, 3))


cdef Regularity expand(
    Operation operation,
    Interval a,
    Interval b,
    bint b_is_constant,
    int order,
    Expansion* out,
) noexcept nogil:
    cdef Regularity regularity = SMOOTH
    cdef Interval other
    if operation == Operation.ADD:
        out.value, out.da, out.db = add(a, b), ONE, ONE
    elif operation == Operation.SUBTRACT:
        out.value, out.da, out.db = subtract(a, b), ONE, negate(ONE)
    elif operation == Operation.MULTIPLY:
        out.value, out.da, out.db, out.dab = multiply(a, b), b, a, ONE
    elif operation == Operation.DIVIDE:
        regularity, out.value = off_zero(b), divide(a, b)
        if order:
            out.da = reciprocal(b)
        if order and not b_is_constant:
            out.dab = negate(square(out.da))
            out.db = negate(multiply(out.value, out.da))
            out.dbb = scale(-2, multiply(out.value, out.dab))
    elif operation == Operation.POWER:
        regularity = expand_power(a, b, b_is_constant, order, out)
    elif operation == Operation.MINIMUM:
        regularity = expand_minimum(a, b, out)
    elif operation == Operation.MAXIMUM:
        regularity = expand_minimum(negate(a), negate(b), out)
        out.value = negate(out.value)
    elif operation == Operation.NEGATIVE:
        out.value, out.da = negate(a), negate(ONE)
    elif operation == Operation.ABSOLUTE:
        out.value = absolute(a)
        out.da = between(1 if a.lo > 0 else -1, -1 if a.hi < 0 else 1)
        regularity = LIPSCHITZ if holds(a, 0) else SMOOTH
    elif operation == Operation.SQUARE:
        out.value, out.da, out.daa = square(a), add(a, a), exactly(2)
    elif operation == Operation.SIN:
        waves(a, &out.value, &out.da)
        out.daa = negate(out.value)
    elif operation == Operation.COS:
        waves(a, &other, &out.value)
        out.da, out.daa = negate(other), negate(out.value)
    elif operation == Operation.EXP:
        out.value = range_of_exp(a)
        out.da = out.daa = out.value
    else:
        regularity = expand_rarer(operation, a, order, out)
    return regularity


cdef Regularity expand_rarer(
    Operation operation, Interval a, int order, Expansion* out
) noexcept nogil:
    """The functions of one operand whose derivatives cost more than their value."""
    cdef Regularity regularity = enclose_rarer(operation, &a, &out.value)
    cdef Interval value = out.value
    if order == 0 or regularity < CONTINUOUS:
        return regularity
    if operation == Operation.SQRT:
        out.da = divide(exactly(0.5), value)
        out.daa = scale(-2, whole_power(out.da, 3))
    elif operation == Operation.CBRT:
        out.da = reciprocal(scale(3, square(value)))
        out.daa = divide(exactly(-2), scale(9, whole_power(value, 5)))
    elif operation == Operation.EXPM1:
        out.da = out.daa = range_of_exp(a)
    elif operation == Operation.LOG or operation == Operation.LOG1P:
        out.da = reciprocal(a if operation == Operation.LOG else add(ONE, a))
        out.daa = negate(square(out.da))
    elif operation == Operation.TAN:
        out.da = add(ONE, square(value))
        out.daa = scale(2, multiply(value, out.da))
    elif operation == Operation.ARCSIN:
        set_inverse_root(one_minus_square(a), a, out)
    elif operation == Operation.ARCCOS:
        set_inverse_root(one_minus_square(a), negate(a), out)
        out.da = negate(out.da)
    elif operation == Operation.ARCTAN:
        out.da = reciprocal(add(ONE, square(a)))
        out.daa = scale(-2, multiply(a, square(out.da)))
    elif operation == Operation.SINH:
        out.da, out.daa = range_of_cosh(a), value
    elif operation == Operation.COSH:
        out.da, out.daa = rising(sinh, a, 0, 0), value
    elif operation == Operation.TANH:
        out.da = square(reciprocal(range_of_cosh(a)))
        out.daa = scale(-2, multiply(value, out.da))
    elif operation == Operation.ARCSINH:
        set_inverse_root(add(ONE, square(a)), negate(a), out)
    elif operation == Operation.ARCCOSH:
        set_inverse_root(multiply(subtract(a, ONE), add(a, ONE)), negate(a), out)
    elif operation == Operation.ARCTANH:
        out.da = reciprocal(one_minus_square(a))
        out.daa = scale(2, multiply(a, square(out.da)))
    return regularity


cdef double minus_acos(double x) noexcept nogil:
    return -acos(x)


cdef Regularity enclose_rarer(
    Operation operation, Interval* a, Interval* value
) noexcept nogil:
    """Set the value alone, and cut `a` to the domain."""
    cdef Regularity regularity = SMOOTH
    if operation == Operation.SQRT:
        regularity = restrict(a, 0, INFINITY, True)
        value[0] = square_root(a[0])
    elif operation == Operation.CBRT:
        regularity = CONTINUOUS if holds(a[0], 0) else SMOOTH
        value[0] = rising(cbrt, a[0], 0, 0)
    elif operation == Operation.EXPM1:
        value[0] = meet(rising(expm1, a[0], 0, 0), between(-1, INFINITY))
    elif operation == Operation.LOG:
        regularity = restrict(a, 0, INFINITY, False)
        value[0] = rising(log, a[0], 1, 0)
    elif operation == Operation.LOG1P:
        regularity = restrict(a, -1, INFINITY, False)
        value[0] = rising(log1p, a[0], 0, 0)
    elif operation == Operation.TAN:
        if a.hi - a.lo < SHORT_ARC and (cos(a.lo) > 0) == (cos(a.hi) > 0):
            value[0] = between(around(tan(a.lo)).lo, around(tan(a.hi)).hi)
            if magnitude(a[0]) < 1:
                value[0] = rising(tan, a[0], 0, 0)
        else:
            regularity, value[0] = PARTIAL, everything()
    elif operation == Operation.ARCSIN:
        regularity = restrict(a, -1, 1, True)
        value[0] = rising(asin, a[0], 0, 0)
    elif operation == Operation.ARCCOS:
        regularity = restrict(a, -1, 1, True)
        value[0] = meet(negate(rising(minus_acos, a[0], 1, 0)), NOT_NEGATIVE)
    elif operation == Operation.ARCTAN:
        value[0] = rising(atan, a[0], 0, 0)
    elif operation == Operation.SINH:
        value[0] = rising(sinh, a[0], 0, 0)
    elif operation == Operation.COSH:
        value[0] = range_of_cosh(a[0])
    elif operation == Operation.TANH:
        value[0] = meet(rising(tanh, a[0], 0, 0), UNIT)
    elif operation == Operation.ARCSINH:
        value[0] = rising(asinh, a[0], 0, 0)
    elif operation == Operation.ARCCOSH:
        regularity = restrict(a, 1, INFINITY, True)
        value[0] = rising(acosh, a[0], 1, 0)
    elif operation == Operation.ARCTANH:
        regularity = restrict(a, -1, 1, False)
        value[0] = rising(atanh, a[0], 0, 0)
    else:
        regularity, value[0] = PARTIAL, everything()
    return regularity
