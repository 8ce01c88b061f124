"""The number type: Python's protocols over a truncated series in ①."""

cimport cython
from libc cimport math
from libc.math cimport INFINITY, M_LN2, M_LN10, M_PI, isfinite, isnan

from sklearn_globopt._core._arithmetic cimport _number as f
from sklearn_globopt._core._arithmetic._number cimport Elementary, Number, value_of
from sklearn_globopt.grossone._expansions cimport (
    antiderivative,
    binomial,
    cardinal_sine,
    exponential,
    wave,
)
from sklearn_globopt.grossone._series cimport (
    MAX_TERMS,
    Term,
    add,
    collect,
    divide,
    is_above,
    is_exact,
    multiply,
    settle,
)

import operator
from collections.abc import Mapping
from numbers import Real

import numpy as np

from sklearn_globopt.grossone._errors import TruncationError
from sklearn_globopt.grossone._format import describe

cdef tuple REALS = (float, int, Real, np.bool_)


@cython.final
@cython.c_api_binop_methods(True)
cdef class Gross(Number):
    """A finite sum of terms ``c·①^p``, where ① (grossone) is an infinite unit.

    Terms with p > 0 are infinite, and those with p < 0 infinitesimal. The numbers
    are immutable and ordered, mix with floats, and work in NumPy's arithmetic and
    elementary functions, alone or in arrays.

    A number is exact, or ends in a remainder ``O(①^p)`` that every operation
    carries along. A comparison, coefficient or conversion that depends on the
    remainder raises `TruncationError`.

    Parameters
    ----------
    terms : float, mapping or Gross, optional
        A real number, or ``{power: coefficient}``, all finite; zero by default. Powers
        lie within ±1e6, and two that differ by 1e-9 or less are the same.
    remainder : float, optional
        The power p of the remainder ``O(①^p)``, which absorbs the terms at or below
        it. Without it, the number is exact.

    Notes
    -----
    An endless expansion, such as ``1 / (1 + u)`` or ``exp(u)`` for an infinitesimal
    u, goes as far as the remainders of its operands allow. If they are exact, it
    stops at ``O(u^16)``, or later if their own terms reach further. A number holds
    at most 512 terms; any others go into its remainder.

    Coefficients are floats, and round as floats do. Arithmetic with a float NaN or
    inf gives a float. Division by zero raises ``ZeroDivisionError``, a coefficient
    too large ``OverflowError``, and a result that is no such sum, as ``exp(①)``,
    ``log(①)`` or ``sqrt(-①)``, ``ValueError``.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_globopt.grossone import GROSSONE, Gross
    >>> (GROSSONE + 1) * (GROSSONE - 1)
    ①^2 - 1
    >>> 0 < 1 / GROSSONE < 1e-300
    True
    >>> x = Gross({0: 3, -1: 1}, remainder=-4)
    >>> (x + 1) / (x - 1)
    2 - 0.5①^-1 + 0.25①^-2 - 0.125①^-3 + O(①^-4)
    >>> np.exp(x - 3).coefficient(-2)
    0.5
    """

    def __cinit__(self, terms=None, *, remainder=None):
        self.series.remainder = -INFINITY
        if terms is None and remainder is None:
            return
        if isinstance(terms, Gross):
            self.series = (<Gross>terms).series
        elif isinstance(terms, (dict, Mapping)):
            for power, coefficient in terms.items():
                self.series.terms.push_back(
                    Term(
                        finite("A power in terms", power),
                        finite("A coefficient in terms", coefficient),
                    )
                )
        elif isinstance(terms, REALS):
            self.series.terms.push_back(Term(0, finite("terms", terms)))
        elif terms is not None:
            raise TypeError(
                "terms must be a real number or a mapping of powers to coefficients; "
                f"got {terms!r}."
            )
        if remainder is not None and remainder != -INFINITY:
            self.series.remainder = max(
                self.series.remainder, finite("remainder", remainder)
            )
        collect(&self.series)

    @property
    def terms(self):
        """The kept terms as a new ``{power: coefficient}``, highest power first."""
        return {term.power: term.coefficient for term in self.series.terms}

    @property
    def remainder(self):
        """The power p of the remainder ``O(①^p)``; -inf if the number is exact."""
        return self.series.remainder

    def coefficient(self, power):
        """Return the coefficient of ``①^power``; that of 0 is the finite part.

        Parameters
        ----------
        power : float
            Above `remainder`; otherwise `TruncationError` is raised.

        Returns
        -------
        float
            Zero if there is no such term.

        Examples
        --------
        >>> from sklearn_globopt.grossone import GROSSONE
        >>> ((GROSSONE + 3) ** 2).coefficient(1)
        6.0
        """
        return coefficient_of(self, finite("power", power))

    def truncate(self, power):
        """Return the number with a remainder of at least ``O(①^power)``.

        Parameters
        ----------
        power : float
            The terms at or below it are cut off. Later expansions run down to it.

        Returns
        -------
        Gross

        Examples
        --------
        >>> from sklearn_globopt.grossone import GROSSONE
        >>> 1 / (1 - 1 / GROSSONE).truncate(-3)
        1 + ①^-1 + ①^-2 + O(①^-3)
        """
        return Gross(self, remainder=finite("power", power))

    def _standard_part(self):
        if is_infinite(self):
            raise OverflowError(f"{self} is infinite, so no integer is near it.")
        return coefficient_of(self, 0)

    def __repr__(self):
        return describe(self.terms, self.series.remainder, "")

    def __format__(self, spec):
        return describe(self.terms, self.series.remainder, spec)

    def __reduce__(self):
        return _restore, (self.terms, self.series.remainder)

    def __hash__(self):
        if is_real(self):
            return hash(coefficient_of(self, 0))
        # Without the powers, as those of equal numbers may differ by rounding.
        return hash(tuple([term.coefficient for term in self.series.terms]))

    def __float__(self):
        if is_real(self):
            return coefficient_of(self, 0)
        advice = (
            "Use NumPy's functions (np.exp, not math.exp) and arrays of dtype object "
            "(np.zeros_like(x), not np.zeros(n)); coefficient(0) is the finite part."
        )
        if any([term.power != 0 for term in self.series.terms]):
            raise TypeError(
                f"A float cannot hold the infinite or infinitesimal part of {self:.6g}"
                f". {advice}"
            )
        raise TruncationError(f"A float cannot hold the remainder of {self}. {advice}")

    def __bool__(self):
        return sign_of(self) != 0

    def __floor__(self):
        part = self._standard_part()
        below = part.__floor__()
        return below - 1 if below == part and self < part else below

    def __richcmp__(self, other, int operation):
        cdef Gross right = as_gross(other)
        cdef double order
        if right is not None:
            order = 0 if right is self else compare(self, right)
        elif isinstance(other, REALS):
            order = -float(other)
        else:
            return NotImplemented
        return (
            order < 0, order <= 0, order == 0, order != 0, order > 0, order >= 0
        )[operation]

    def __neg__(self):
        return times(monomial(0, -1), self)

    def __abs__(self):
        if self.series.terms.empty() or self.series.terms[0].coefficient > 0:
            return self
        return -self

    def __add__(left, right):
        cdef Gross a = as_gross(left), b = as_gross(right)
        if a is None or b is None:
            return with_non_finite(operator.add, left, right)
        return plus(a, b, 1)

    def __sub__(left, right):
        cdef Gross a = as_gross(left), b = as_gross(right)
        if a is None or b is None:
            return with_non_finite(operator.sub, left, right)
        return plus(a, b, -1)

    def __mul__(left, right):
        cdef Gross a = as_gross(left), b = as_gross(right)
        if a is None or b is None:
            return with_non_finite(operator.mul, left, right)
        return times(a, b)

    def __truediv__(left, right):
        cdef Gross a = as_gross(left), b = as_gross(right)
        if a is None or b is None:
            return with_non_finite(operator.truediv, left, right)
        return over(a, b)

    def __pow__(left, right, modulus):
        cdef Gross a = as_gross(left), b = as_gross(right)
        if modulus is not None:
            return NotImplemented
        if a is None or b is None:
            if isinstance(left, REALS) or isinstance(right, REALS):
                raise ValueError(f"({left}) ** ({right}) is not a Gross number.")
            return NotImplemented
        if is_real(b):
            return real_power(a, coefficient_of(b, 0))
        if is_real(a) and (a == 1 or (a == 0 and b > 0)):  # (3.1)
            return a
        return general_power(a, b)

    cdef object apply(self, Elementary function):
        if function == f.SQRT:
            return real_power(self, 0.5)
        if function == f.CBRT:
            return cube_root(self)
        if function == f.ARCTAN and is_infinite(self):
            return sign_of(self) * M_PI / 2 - (1 / self).arctan()
        return expand(function, self)


def _restore(terms, remainder):
    return Gross(terms, remainder=remainder)


cdef double finite(str name, value) except? -1:
    if not isinstance(value, REALS):
        raise TypeError(f"{name} must be a real number; got {value!r}.")
    if not isfinite(value):
        raise ValueError(f"{name} must be finite; got {value!r}.")
    return value


cdef inline Gross blank():
    return Gross.__new__(Gross)


cdef Gross monomial(double power, double coefficient):
    cdef Gross out = blank()
    out.series.terms.push_back(Term(power, coefficient))
    settle(&out.series)
    return out


cdef Gross as_gross(value):
    """Return None for anything but a Gross or a finite real number."""
    if isinstance(value, Gross):
        return value
    if isinstance(value, REALS) and isfinite(value):
        return monomial(0, value)
    return None


cdef object with_non_finite(operation, left, right):
    """Beside NaN or inf, only the sign of a Gross number can matter."""
    if isinstance(left, REALS):
        return operation(float(left), stand_in(right, operation, left))
    if isinstance(right, REALS):
        return operation(stand_in(left, operation, right), float(right))
    return NotImplemented


cdef object stand_in(Gross a, operation, double other):
    if isnan(other) or operation is operator.add or operation is operator.sub:
        return 1.0
    return float(sign_of(a))


cdef bint is_real(Gross a) noexcept:
    return is_exact(&a.series) and (
        a.series.terms.empty()
        or (a.series.terms.size() == 1 and a.series.terms[0].power == 0)
    )


cdef bint is_infinite(Gross a) noexcept:
    return not a.series.terms.empty() and a.series.terms[0].power > 0


cdef double coefficient_of(Gross a, double power) except? -1:
    if not is_above(power, a.series.remainder):
        raise TruncationError(
            f"The coefficient of ①^{power:g} in {a:.6g} is unknown: it was cut off."
        )
    for term in a.series.terms:
        if not is_above(term.power, power):
            return 0 if is_above(power, term.power) else term.coefficient
    return 0


cdef int sign_of(Gross a) except -2:
    if not a.series.terms.empty():
        return 1 if a.series.terms[0].coefficient > 0 else -1
    if is_exact(&a.series):
        return 0
    raise TruncationError(
        f"The sign of {a} is unknown: it depends on terms that were cut off."
    )


cdef int compare(Gross a, Gross b) except -2:
    try:
        return sign_of(plus(a, b, -1))
    except OverflowError:
        return sign_of(plus(a / 2, b / 2, -1))


cdef Gross plus(Gross a, Gross b, double sign):
    cdef Gross out = blank()
    add(&a.series, &b.series, sign, &out.series)
    return out


cdef Gross times(Gross a, Gross b):
    cdef Gross out = blank()
    multiply(&a.series, &b.series, &out.series)
    return out


cdef Gross over(Gross a, Gross b):
    cdef Gross out = blank()
    if sign_of(b) == 0:
        raise ZeroDivisionError("A Gross number is divided by zero.")
    divide(&a.series, &b.series, &out.series)
    return out


cdef Gross tail(Gross a):
    """Return `a` without its first term."""
    cdef Gross out = blank()
    out.series = a.series
    out.series.terms.erase(out.series.terms.begin())
    return out


cdef Gross whole_power(Gross a, int exponent):
    if exponent <= 1:
        return a if exponent else monomial(0, 1)
    cdef Gross root = whole_power(a, exponent // 2)
    return times(times(root, root), a) if exponent % 2 else times(root, root)


cdef Gross real_power(Gross a, double exponent):
    cdef bint is_whole = exponent == math.floor(exponent)
    if is_whole and 0 <= exponent < MAX_TERMS and a.series.terms.size() != 1:
        return whole_power(a, <int>exponent)
    if exponent == 0:
        return monomial(0, 1)
    if is_whole and exponent > 0 and a.series.terms.empty():
        return Gross(remainder=a.series.remainder * exponent)
    if sign_of(a) == 0:
        return a if exponent > 0 else over(a, a)
    if sign_of(a) < 0 and not is_whole:
        raise ValueError(f"{a:.6g} is negative, so it has no real power {exponent:g}.")
    cdef double lead = a.series.terms[0].coefficient
    return scaled_power(
        a, exponent, math.sqrt(lead) if exponent == 0.5 else math.pow(lead, exponent)
    )


cdef Gross cube_root(Gross a):
    if a.series.terms.empty():
        return Gross(remainder=a.series.remainder / 3)
    return scaled_power(a, 1.0 / 3, math.cbrt(a.series.terms[0].coefficient))


cdef Gross scaled_power(Gross a, double exponent, double start):
    """(c ①^p (1 + u))^r = c^r ①^(p r) (1 + u)^r, where `start` is c^r."""
    cdef Term lead = a.series.terms[0]
    cdef Gross u = over(tail(a), monomial(lead.power, lead.coefficient))
    cdef Gross out = blank()
    if is_real(u):
        return monomial(lead.power * exponent, start)
    binomial(&u.series, exponent, start, &out.series)
    return times(out, monomial(lead.power * exponent, 1))


cdef Gross general_power(Gross a, Gross b):
    cdef Gross out = blank(), u = infinitesimal_part(times(b, expand(f.LOG, a)))
    # exp(b log a) would lose digits of the finite part.
    cdef double start = math.pow(coefficient_of(a, 0), coefficient_of(b, 0))
    if is_infinite(b):
        return expand(f.EXP, times(b, expand(f.LOG, a)))
    if is_real(u):
        return monomial(0, start)
    exponential(&u.series, start, &out.series)
    return out


cdef Gross infinitesimal_part(Gross a):
    if is_infinite(a):
        raise ValueError(
            f"This function of the infinite number {a:.6g} is not a sum of powers of ①."
        )
    return tail(a) if coefficient_of(a, 0) != 0 else a


cdef Gross expand(Elementary function, Gross a):
    """Return the Taylor series of a function about the finite part of `a`."""
    cdef Gross out = blank(), u = infinitesimal_part(a), slope
    cdef double x = coefficient_of(a, 0), y = value_of(function, x)
    if not isfinite(y):
        if function in (f.EXP, f.EXPM1, f.EXP2, f.SINH, f.COSH):
            raise OverflowError("A coefficient of a Gross number overflows.")
        raise ValueError(
            f"{a:.6g} is outside the domain of this function, or infinitely close to "
            "a point where it is unbounded."
        )
    if is_real(u):
        return monomial(0, y)
    if function == f.EXP:
        exponential(&u.series, y, &out.series)
    elif function == f.EXP2:
        u = u * M_LN2
        exponential(&u.series, y, &out.series)
    elif function == f.SIN:
        wave(&u.series, -1, y, math.cos(x), &out.series)
    elif function == f.COS:
        wave(&u.series, -1, y, -math.sin(x), &out.series)
    elif function == f.SINH:
        wave(&u.series, 1, y, math.cosh(x), &out.series)
    elif function == f.COSH:
        wave(&u.series, 1, y, math.sinh(x), &out.series)
    elif function == f.SINC:
        u = u * M_PI
        cardinal_sine(&u.series, M_PI * x, &out.series)
    else:
        # Integration gains an order, so the slope's last terms would go unused, and
        # may overflow. At ±1 it can have a pole, which takes them all.
        if not (is_exact(&u.series) or u.series.terms.empty() or abs(x) == 1):
            a = a.truncate(u.series.remainder - u.series.terms[0].power)
        slope = slope_of(function, a, x)
        antiderivative(&u.series, &slope.series, y, &out.series)
    return out


cdef Gross slope_of(Elementary function, Gross a, double x):
    """The derivative at `a`, whose finite part is `x`, in a form that keeps digits."""
    if function == f.EXPM1:
        return a.exp()
    if function == f.LOG:
        return 1 / a
    if function == f.LOG1P:
        return 1 / (1 + a)
    if function == f.LOG2:
        return (1 / M_LN2) / a
    if function == f.LOG10:
        return (1 / M_LN10) / a
    if function == f.TAN:
        return 1 / a.cos() ** 2
    if function == f.ARCSIN:
        return ((1 - a) * (1 + a)) ** -0.5
    if function == f.ARCCOS:
        return -((1 - a) * (1 + a)) ** -0.5
    if abs(x) > 1e150 and function in (f.ARCTAN, f.ARCSINH, f.ARCCOSH):
        # Here a * a may overflow, and 1 is lost beside it.
        return (1 / a) ** 2 if function == f.ARCTAN else 1 / abs(a)
    if function == f.ARCTAN:
        return 1 / (1 + a * a)
    if function == f.ARCSINH:
        return (1 + a * a) ** -0.5
    if function == f.ARCCOSH:
        return ((a - 1) * (a + 1)) ** -0.5
    if function == f.ARCTANH:
        return 1 / ((1 - a) * (1 + a))
    if function == f.ERF:
        return (-a * a).exp() * (2 / math.sqrt(M_PI))
    if function == f.ERFC:
        return (-a * a).exp() * (-2 / math.sqrt(M_PI))
    if function == f.EXPIT:
        return slope_of(f.TANH, a / 2, x / 2) / 4
    if abs(x) < 1:
        return 1 / a.cosh() ** 2
    decay = (a * math.copysign(2, -x)).exp()
    return 4 * decay / (1 + decay) ** 2


GROSSONE = monomial(1, 1)
