"""Powers and elementary functions of any series, reduced to those of `_expansions`."""

from libc cimport math
from libc.math cimport M_LN2, M_LN10, M_PI, isfinite
from libcpp.utility cimport move

from sklearn_globopt._core._arithmetic cimport _number as f
from sklearn_globopt._core._arithmetic._number cimport Elementary, value_of
from sklearn_globopt.grossone._expansions cimport (
    antiderivative,
    binomial,
    cardinal_sine,
    exponential,
    wave,
)
from sklearn_globopt.grossone._series cimport (
    MAX_TERMS,
    Series,
    Term,
    add,
    coefficient_of,
    divide,
    is_exact,
    is_infinite,
    is_real,
    multiply,
    set_monomial,
    settle,
    sign_of,
    text_of,
)

cdef Series ONE = constant(1)


cdef Series monomial(double power, double coefficient) except *:
    cdef Series out
    set_monomial(power, coefficient, &out)
    return move(out)


cdef inline Series constant(double value) except *:
    return monomial(0, value)


cdef Series big_o(double power) except *:
    cdef Series out
    out.remainder = power
    settle(&out)
    return move(out)


cdef Series plus(const Series& a, const Series& b) except *:
    cdef Series out
    add(&a, &b, 1, &out)
    return move(out)


cdef Series minus(const Series& a, const Series& b) except *:
    cdef Series out
    add(&a, &b, -1, &out)
    return move(out)


cdef Series times(const Series& a, const Series& b) except *:
    cdef Series out
    multiply(&a, &b, &out)
    return move(out)


cdef inline Series scale(double factor, const Series& a) except *:
    return times(constant(factor), a)


cdef Series over(const Series& a, const Series& b) except *:
    cdef Series out
    divide(&a, &b, &out)
    return move(out)


cdef Series tail(const Series& a) except *:
    """Return `a` without its first term."""
    cdef Series out = a
    out.terms.erase(out.terms.begin())
    return move(out)


cdef Series infinitesimal_part(const Series& a) except *:
    if is_infinite(&a):
        raise ValueError(
            f"This function of the infinite number {text_of(&a, '.6g')} is not a sum "
            "of powers of ①."
        )
    if coefficient_of(&a, 0) == 0:
        return a
    return tail(a)


cdef Series whole_power(const Series& a, int exponent) except *:
    """For an exponent of at least 1."""
    if exponent == 1:
        return a
    cdef Series root = whole_power(a, exponent // 2)
    if exponent % 2:
        return times(times(root, root), a)
    return times(root, root)


cdef Series real_power(const Series& a, double exponent) except *:
    cdef bint is_whole = exponent == math.floor(exponent)
    if exponent == 0:
        return ONE
    if is_whole and 0 < exponent < MAX_TERMS and a.terms.size() != 1:
        return whole_power(a, <int>exponent)
    if is_whole and exponent > 0 and a.terms.empty():
        return big_o(a.remainder * exponent)
    if sign_of(&a) == 0:
        if exponent > 0:
            return a
        return over(ONE, a)
    if sign_of(&a) < 0 and not is_whole:
        raise ValueError(
            f"{text_of(&a, '.6g')} is negative, so it has no real power {exponent:g}."
        )
    cdef double lead = a.terms[0].coefficient
    return scaled_power(
        a, exponent, math.sqrt(lead) if exponent == 0.5 else math.pow(lead, exponent)
    )


cdef Series cube_root(const Series& a) except *:
    if a.terms.empty():
        return big_o(a.remainder / 3)
    return scaled_power(a, 1.0 / 3, math.cbrt(a.terms[0].coefficient))


cdef Series scaled_power(const Series& a, double exponent, double start) except *:
    """(c ①^p (1 + u))^r = c^r ①^(p r) (1 + u)^r, where `start` is c^r."""
    cdef Term lead = a.terms[0]
    cdef Series out, u = over(tail(a), monomial(lead.power, lead.coefficient))
    if is_real(&u):
        return monomial(lead.power * exponent, start)
    binomial(&u, exponent, start, &out)
    return times(out, monomial(lead.power * exponent, 1))


cdef Series general_power(const Series& a, const Series& b) except *:
    cdef Series logarithm = times(b, expand(f.LOG, a))
    if is_infinite(&b):
        return expand(f.EXP, logarithm)
    cdef Series out, u = infinitesimal_part(logarithm)
    # exp(b log a) would lose digits of the finite part.
    cdef double start = math.pow(coefficient_of(&a, 0), coefficient_of(&b, 0))
    if is_real(&u):
        return constant(start)
    exponential(&u, start, &out)
    return move(out)


cdef Series evaluate(Elementary function, const Series& a) except *:
    if function == f.SQRT:
        return real_power(a, 0.5)
    if function == f.CBRT:
        return cube_root(a)
    if function == f.ARCTAN and is_infinite(&a):
        return minus(constant(sign_of(&a) * M_PI / 2), expand(function, over(ONE, a)))
    return expand(function, a)


cdef Series expand(Elementary function, const Series& a) except *:
    """Return the Taylor series of a function about the finite part of `a`."""
    cdef Series out, shortened, slope, u = infinitesimal_part(a)
    cdef double x = coefficient_of(&a, 0), y = value_of(function, x)
    if not isfinite(y):
        if function in (f.EXP, f.EXPM1, f.EXP2, f.SINH, f.COSH):
            raise OverflowError("A coefficient of a Gross number overflows.")
        raise ValueError(
            f"{text_of(&a, '.6g')} is outside the domain of this function, or "
            "infinitely close to a point where it is unbounded."
        )
    if is_real(&u):
        return constant(y)
    if function == f.EXP:
        exponential(&u, y, &out)
    elif function == f.EXP2:
        u = scale(M_LN2, u)
        exponential(&u, y, &out)
    elif function == f.SIN:
        wave(&u, -1, y, math.cos(x), &out)
    elif function == f.COS:
        wave(&u, -1, y, -math.sin(x), &out)
    elif function == f.SINH:
        wave(&u, 1, y, math.cosh(x), &out)
    elif function == f.COSH:
        wave(&u, 1, y, math.sinh(x), &out)
    elif function == f.SINC:
        u = scale(M_PI, u)
        cardinal_sine(&u, M_PI * x, &out)
    else:
        # Integration gains an order, so the slope's last terms would go unused, and
        # may overflow. At ±1 it can have a pole, which takes them all.
        shortened = a
        if not (is_exact(&u) or u.terms.empty() or abs(x) == 1):
            shortened.remainder -= u.terms[0].power
            settle(&shortened)
        slope = slope_of(function, shortened, x)
        antiderivative(&u, &slope, y, &out)
    return move(out)


cdef inline Series one_minus_square(const Series& a) except *:
    return times(minus(ONE, a), plus(ONE, a))


cdef Series slope_of(Elementary function, const Series& a, double x) except *:
    """The derivative at `a`, whose finite part is `x`, in a form that keeps digits."""
    if function == f.EXPM1:
        return expand(f.EXP, a)
    if function == f.LOG:
        return over(ONE, a)
    if function == f.LOG1P:
        return over(ONE, plus(ONE, a))
    if function == f.LOG2:
        return over(constant(1 / M_LN2), a)
    if function == f.LOG10:
        return over(constant(1 / M_LN10), a)
    if function == f.TAN:
        return over(ONE, real_power(expand(f.COS, a), 2))
    if function == f.ARCSIN:
        return real_power(one_minus_square(a), -0.5)
    if function == f.ARCCOS:
        return scale(-1, slope_of(f.ARCSIN, a, x))
    # Here a * a may overflow, and 1 is lost beside it.
    if abs(x) > 1e150 and function == f.ARCTAN:
        return real_power(over(ONE, a), 2)
    if abs(x) > 1e150 and function in (f.ARCSINH, f.ARCCOSH):
        return over(constant(sign_of(&a)), a)
    if function == f.ARCTAN:
        return over(ONE, plus(ONE, times(a, a)))
    if function == f.ARCSINH:
        return real_power(plus(ONE, times(a, a)), -0.5)
    if function == f.ARCCOSH:
        return real_power(times(minus(a, ONE), plus(a, ONE)), -0.5)
    if function == f.ARCTANH:
        return over(ONE, one_minus_square(a))
    if function == f.ERF:
        return scale(2 / math.sqrt(M_PI), expand(f.EXP, times(scale(-1, a), a)))
    if function == f.ERFC:
        return scale(-1, slope_of(f.ERF, a, x))
    if function == f.EXPIT:
        return scale(0.25, slope_of(f.TANH, scale(0.5, a), x / 2))
    # TANH is left.
    if abs(x) < 1:
        return over(ONE, real_power(expand(f.COSH, a), 2))
    cdef Series decay = expand(f.EXP, scale(math.copysign(2, -x), a))
    return over(scale(4, decay), real_power(plus(ONE, decay), 2))
