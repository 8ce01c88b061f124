"""Gross numbers that go on where floats do: through overflow and out of a domain.

`np.where` computes the branch that it drops, and ``1 / (1 + np.exp(1000))`` is 0.
"""

cimport cython
from libc.math cimport INFINITY, NAN, copysign, isinf

from sklearn_globopt._core._arithmetic._number cimport Elementary, Number, value_of

import operator

import numpy as np

from sklearn_globopt._core._arithmetic import _stand_ins
from sklearn_globopt.grossone import Gross, TruncationError

cdef tuple REALS = _stand_ins.REALS
cdef tuple COMPARISONS = (
    operator.lt, operator.le, operator.eq, operator.ne, operator.gt, operator.ge
)


@cython.final
@cython.c_api_binop_methods(True)
cdef class Lenient(Number):
    """Holds a `Gross` number, or else a float and the reason why it has no series.

    The reason passes to every result, and so matters only if it reaches the slope.
    Comparisons go by the float.
    """

    cdef readonly object value
    cdef readonly str reason

    def __init__(self, value, reason=None):
        self.value, self.reason = value, reason

    def _standard_part(self):
        return self.value if self.reason else self.value._standard_part()

    def __repr__(self):
        return repr(self.value)

    def __format__(self, spec):
        return format(self.value, spec)

    def __hash__(self):
        return hash(self.value)

    def __float__(self):
        if self.reason:
            raise ArithmeticError(self.reason)
        return float(self.value)

    def __bool__(self):
        return bool(self.value)

    def __floor__(self):
        return self.value.__floor__()

    def __richcmp__(self, other, int operation):
        if not is_operand(other):
            return NotImplemented
        if self.reason or reason_of(other):
            return COMPARISONS[operation](as_float(self), as_float(other))
        return COMPARISONS[operation](self.value, unwrap(other))

    def __neg__(self):
        return Lenient(-self.value, self.reason)

    def __abs__(self):
        return Lenient(abs(self.value), self.reason)

    def __add__(left, right):
        return combine(operator.add, left, right)

    def __sub__(left, right):
        return combine(operator.sub, left, right)

    def __mul__(left, right):
        return combine(operator.mul, left, right)

    def __truediv__(left, right):
        return combine(operator.truediv, left, right)

    def __pow__(left, right, modulus):
        return combine(operator.pow, left, right) if modulus is None else NotImplemented

    cdef object apply(self, Elementary function):
        if self.reason:
            return Lenient(np.float64(value_of(function, self.value)), self.reason)
        try:
            return Lenient((<Number?>self.value).apply(function))
        except (ArithmeticError, ValueError) as error:
            return recover(error, np.float64(value_of(function, as_float(self))))


cdef bint is_operand(number) except -1:
    return isinstance(number, Lenient) or isinstance(number, REALS)


cdef object unwrap(number):
    return (<Lenient>number).value if isinstance(number, Lenient) else float(number)


cdef str reason_of(number):
    return (<Lenient>number).reason if isinstance(number, Lenient) else None


cdef object as_float(number):
    """Return a NumPy float, as Python's own raises errors too."""
    value = unwrap(number)
    if isinstance(value, Gross):
        power, coefficient = next(iter(value.terms.items()), (0, 0))
        if power > 0:
            value = copysign(INFINITY, coefficient)
        else:
            value = value.coefficient(0) if value.remainder < 0 else NAN
    return np.float64(value)


cdef object combine(operation, left, right):
    if not (is_operand(left) and is_operand(right)):
        return NotImplemented
    reason = reason_of(left) or reason_of(right)
    if reason:
        return Lenient(operation(as_float(left), as_float(right)), reason)
    try:
        result = operation(unwrap(left), unwrap(right))
    except (ArithmeticError, ValueError) as error:
        return recover(error, operation(as_float(left), as_float(right)))
    return Lenient(result) if isinstance(result, Gross) else np.float64(result)


cdef object recover(error, value):
    if isinstance(error, TruncationError):
        # The caller has more terms to offer.
        raise error
    if isinstance(error, OverflowError) and isinf(value):
        # Unlike a pole, an overflow holds nearby too, so it is a constant.
        return value
    return Lenient(value, repr(error))
