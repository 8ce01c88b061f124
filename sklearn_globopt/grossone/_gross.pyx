"""The number type: Python's protocols over a truncated series in ①."""

cimport cython
from libc.math cimport INFINITY, isfinite, isnan

from sklearn_globopt._core._arithmetic._number cimport Elementary, Number
from sklearn_globopt.grossone._elementary cimport evaluate, general_power, real_power
from sklearn_globopt.grossone._series cimport (
    Term,
    add,
    coefficient_of,
    collect,
    divide,
    is_infinite,
    is_real,
    multiply,
    set_monomial,
    sign_of,
    terms_of,
    text_of,
)

import operator
from collections.abc import Mapping

from sklearn_globopt._core._arithmetic import _stand_ins
from sklearn_globopt.grossone._errors import TruncationError

cdef tuple REALS = _stand_ins.REALS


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
        return terms_of(&self.series)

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
        return coefficient_of(&self.series, finite("power", power))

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
        if is_infinite(&self.series):
            raise OverflowError(f"{self} is infinite, so no integer is near it.")
        return coefficient_of(&self.series, 0)

    def __repr__(self):
        return text_of(&self.series, "")

    def __format__(self, spec):
        return text_of(&self.series, spec)

    def __reduce__(self):
        return _restore, (self.terms, self.series.remainder)

    def __hash__(self):
        if is_real(&self.series):
            return hash(coefficient_of(&self.series, 0))
        # Without the powers, as those of equal numbers may differ by rounding.
        return hash(tuple([term.coefficient for term in self.series.terms]))

    def __float__(self):
        if is_real(&self.series):
            return coefficient_of(&self.series, 0)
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
        return sign_of(&self.series) != 0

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
        cdef Gross out = blank()
        divide(&a.series, &b.series, &out.series)
        return out

    def __pow__(left, right, modulus):
        cdef Gross a = as_gross(left), b = as_gross(right)
        if modulus is not None:
            return NotImplemented
        if a is None or b is None:
            if isinstance(left, REALS) or isinstance(right, REALS):
                raise ValueError(f"({left}) ** ({right}) is not a Gross number.")
            return NotImplemented
        cdef Gross out = blank()
        if is_real(&b.series):
            if coefficient_of(&b.series, 0) == 1:
                # Unlike a copy, it is known to equal `a` beyond the remainder.
                return a
            out.series = real_power(a.series, coefficient_of(&b.series, 0))
        elif is_real(&a.series) and (a == 1 or (a == 0 and b > 0)):  # (3.1)
            return a
        else:
            out.series = general_power(a.series, b.series)
        return out

    cdef object apply(self, Elementary function):
        cdef Gross out = blank()
        out.series = evaluate(function, self.series)
        return out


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
    set_monomial(power, coefficient, &out.series)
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
    return float(sign_of(&a.series))


cdef int compare(Gross a, Gross b) except -2:
    cdef Gross difference
    try:
        difference = plus(a, b, -1)
    except OverflowError:
        difference = plus(a / 2, b / 2, -1)
    return sign_of(&difference.series)


cdef Gross plus(Gross a, Gross b, double sign):
    cdef Gross out = blank()
    add(&a.series, &b.series, sign, &out.series)
    return out


cdef Gross times(Gross a, Gross b):
    cdef Gross out = blank()
    multiply(&a.series, &b.series, &out.series)
    return out


GROSSONE = monomial(1, 1)
