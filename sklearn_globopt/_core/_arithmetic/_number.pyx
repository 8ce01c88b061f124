"""What NumPy needs of a number that is not a float."""

from libc cimport math

import numbers

import numpy as np

from sklearn_globopt._core._arithmetic._array import (
    NumberArray,
    apply_function,
    apply_ufunc,
)
from sklearn_globopt._core._arithmetic._ufuncs import RULES


cdef double value_of(Elementary function, double x) noexcept nogil:
    if function == EXP:
        return math.exp(x)
    elif function == EXPM1:
        return math.expm1(x)
    elif function == EXP2:
        return math.exp2(x)
    elif function == LOG:
        return math.log(x)
    elif function == LOG1P:
        return math.log1p(x)
    elif function == LOG2:
        return math.log2(x)
    elif function == LOG10:
        return math.log10(x)
    elif function == SQRT:
        return math.sqrt(x)
    elif function == CBRT:
        return math.cbrt(x)
    elif function == SIN:
        return math.sin(x)
    elif function == COS:
        return math.cos(x)
    elif function == TAN:
        return math.tan(x)
    elif function == ARCSIN:
        return math.asin(x)
    elif function == ARCCOS:
        return math.acos(x)
    elif function == ARCTAN:
        return math.atan(x)
    elif function == SINH:
        return math.sinh(x)
    elif function == COSH:
        return math.cosh(x)
    elif function == TANH:
        return math.tanh(x)
    elif function == ARCSINH:
        return math.asinh(x)
    elif function == ARCCOSH:
        return math.acosh(x)
    elif function == ARCTANH:
        return math.atanh(x)
    elif function == ERF:
        return math.erf(x)
    elif function == ERFC:
        return math.erfc(x)
    elif function == SINC:
        return math.sin(math.M_PI * x) / (math.M_PI * x) if x != 0 else 1
    return 1 / (1 + math.exp(-x))


cdef void sinc_derivatives(double y, int count, double* out) noexcept nogil:
    # Differentiating y s = sin y gives y s[k] + k s[k - 1] = sin[k]. Upwards this
    # multiplies an error by k / y, so it serves for k < |y|. Downwards it serves for
    # the rest, and sums their power series by Horner's rule.
    cdef double sine = math.sin(y), cosine = math.cos(y), s = 0
    cdef double[4] waves = [sine, cosine, -sine, -cosine]
    cdef int k = 0, rising
    while k < count and k + 1 <= math.fabs(y):
        s = (waves[k % 4] - k * s) / y
        out[k] = s
        k += 1
    if k == count:
        return
    rising, s = k, 0
    # Each step above 2 count halves the error of the start, or better.
    for k in range(2 * count + 60, rising, -1):
        s = (waves[k % 4] - y * s) / k
        if k <= count:
            out[k - 1] = s


cdef class Number:
    cdef object apply(self, Elementary function):
        raise NotImplementedError

    def __array_ufunc__(self, ufunc, method, *inputs, **kwargs):
        rule = RULES.get(ufunc.__name__)
        if rule is None or kwargs or method != "__call__":
            return apply_ufunc(ufunc, method, inputs, kwargs)
        operands = []
        for operand in inputs:
            if isinstance(operand, Number):
                operands.append(operand)
            elif isinstance(operand, (float, int)):
                # A NumPy scalar would hand the operation back to NumPy.
                operands.append(float(operand))
            else:
                return apply_ufunc(ufunc, method, inputs, kwargs)
        return rule(*operands)

    def __array_function__(self, function, types, args, kwargs):
        return apply_function(function, args, kwargs)

    def __pos__(self):
        return self

    def __copy__(self):
        return self

    def __deepcopy__(self, memo):
        return self

    def __ceil__(self):
        return -(-self).__floor__()

    def __trunc__(self):
        if abs(self._standard_part()) < 1:
            return 0
        return self.__ceil__() if self < 0 else self.__floor__()

    def __int__(self):
        return self.__trunc__()

    def __round__(self, ndigits=None):
        if ndigits is not None:
            return round(self * 10.0 ** ndigits) / 10.0 ** ndigits
        nearest = round(self._standard_part())
        offset = self - nearest
        return nearest + (offset > 0.5) - (offset < -0.5)

    def __floordiv__(self, other):
        if not isinstance(other, (Number, numbers.Real)):
            return NotImplemented
        return float((self / other).__floor__())

    def __rfloordiv__(self, other):
        if not isinstance(other, numbers.Real):
            return NotImplemented
        return float((other / self).__floor__())

    def __mod__(self, other):
        if not isinstance(other, (Number, numbers.Real)):
            return NotImplemented
        return self - other * (self // other)

    def __rmod__(self, other):
        if not isinstance(other, numbers.Real):
            return NotImplemented
        return other - self * self.__rfloordiv__(other)

    def __divmod__(self, other):
        return self // other, self % other

    def __rdivmod__(self, other):
        return other // self, other % self

    @property
    def shape(self):
        # scipy.optimize.minimize_scalar asks the minimum for it.
        return ()

    @property
    def ndim(self):
        return 0

    @property
    def size(self):
        return 1

    @property
    def dtype(self):
        # NumPy's functions ask the result of a reduction for it.
        return np.dtype(object)

    @property
    def real(self):
        return self

    @property
    def imag(self):
        return 0.0

    # NumPy's scalars have these, and functions of arrays often end in them.

    def item(self):
        return self

    def reshape(self, *args, **kwargs):
        return np.asarray(self).view(NumberArray).reshape(*args, **kwargs)

    def sum(self, *args, **kwargs):
        return np.asarray(self).sum(*args, **kwargs)

    # On an array of objects, a ufunc calls the method of its own name.

    def conjugate(self):
        return self

    def fabs(self):
        return abs(self)

    def rint(self):
        return float(round(self))

    def deg2rad(self):
        return self * (np.pi / 180)

    def rad2deg(self):
        return self * (180 / np.pi)

    def radians(self):
        return self.deg2rad()

    def degrees(self):
        return self.rad2deg()

    def hypot(self, other):
        return RULES["hypot"](self, other)

    def arctan2(self, other):
        return RULES["arctan2"](self, other)

    def exp(self):
        return self.apply(EXP)

    def expm1(self):
        return self.apply(EXPM1)

    def exp2(self):
        return self.apply(EXP2)

    def log(self):
        return self.apply(LOG)

    def log1p(self):
        return self.apply(LOG1P)

    def log2(self):
        return self.apply(LOG2)

    def log10(self):
        return self.apply(LOG10)

    def sqrt(self):
        return self.apply(SQRT)

    def cbrt(self):
        return self.apply(CBRT)

    def sin(self):
        return self.apply(SIN)

    def cos(self):
        return self.apply(COS)

    def tan(self):
        return self.apply(TAN)

    def arcsin(self):
        return self.apply(ARCSIN)

    def arccos(self):
        return self.apply(ARCCOS)

    def arctan(self):
        return self.apply(ARCTAN)

    def sinh(self):
        return self.apply(SINH)

    def cosh(self):
        return self.apply(COSH)

    def tanh(self):
        return self.apply(TANH)

    def arcsinh(self):
        return self.apply(ARCSINH)

    def arccosh(self):
        return self.apply(ARCCOSH)

    def arctanh(self):
        return self.apply(ARCTANH)

    def erf(self):
        return self.apply(ERF)

    def erfc(self):
        return self.apply(ERFC)

    def expit(self):
        return self.apply(EXPIT)

    def sinc(self):
        return self.apply(SINC)


# So that np.isscalar holds. A numbers.Real would promise a conversion to float.
numbers.Number.register(Number)
