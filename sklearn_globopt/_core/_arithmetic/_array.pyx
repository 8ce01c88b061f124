"""An array of our numbers that takes more of NumPy than a plain object array."""

from functools import cache

import numpy as np

from sklearn_globopt._core._arithmetic import _stand_ins
from sklearn_globopt._core._arithmetic._ufuncs import PREDICATES, RULES

# NumPy's own loops over objects do these, for any mixture of numbers and floats.
cdef frozenset NATIVE = _stand_ins.BY_OPERATORS | {
    "negative", "positive", "absolute", "square", "conjugate",
    "logical_and", "logical_or", "logical_not",
}
cdef tuple QUANTILES = (np.percentile, np.quantile, np.nanpercentile, np.nanquantile)
cdef tuple FLOATS = (float, int, np.generic)
cdef object ndarray = np.ndarray, asarray = np.asarray
cdef object matrix = np.matrix, MaskedArray = np.ma.MaskedArray


class NumberArray(np.ndarray):
    """Its entries may be floats too, on which a plain array refuses ``np.sin``."""

    def __array_ufunc__(self, ufunc, method, *inputs, **kwargs):
        return apply_ufunc(ufunc, method, inputs, kwargs)

    def __array_function__(self, function, types, args, kwargs):
        return apply_function(function, args, kwargs)

    def __mul__(self, other):
        # A plain array leaves this to the matrix; one with our protocols would not.
        if is_matrix(other):
            return np.dot(self, other)
        return ndarray.__mul__(self, other)


class NumberMatrix(NumberArray, np.matrix):
    """What an ``np.matrix`` makes of our numbers, so that ``*`` stays its product."""

    __mul__ = np.matrix.__mul__


cpdef list plain_operands(str method, tuple inputs):
    """Return the inputs of a ufunc as arrays that do not hand it back to us."""
    cdef list operands = []
    for operand in inputs:
        if method == "at" and len(operands) == 1:
            # As an array, the index (rows, columns) would pick rows only.
            operands.append(operand)
        elif issubclass(type(operand), MaskedArray) and np.ma.is_masked(operand):
            raise TypeError("An array has masked entries. Leave them out of the data.")
        else:
            operands.append(asarray(operand))
    return operands


def apply_ufunc(ufunc, str method, tuple inputs, dict kwargs):
    name = ufunc.__name__
    cdef list operands = plain_operands(method, inputs)
    out = kwargs.get("out")
    if out is not None:
        kwargs["out"] = tuple([asarray(array) for array in out])
    if name in NATIVE or not any([holds_objects(x) for x in operands]):
        result = getattr(ufunc, method)(*operands, **kwargs)
    elif name in RULES:
        # The processor's flags tell of steps inside our arithmetic, not of results.
        with np.errstate(all="ignore"):
            result = getattr(_loop_over_objects(ufunc), method)(*operands, **kwargs)
        if name in PREDICATES:
            result = asarray(result, bool)[()]
    else:
        raise TypeError(
            f"{name} takes floats only. Write it with NumPy's arithmetic and "
            "elementary functions."
        )
    if out is not None:
        return out[0]
    if isinstance(result, ndarray) and any([is_matrix(x) for x in inputs]):
        result = result.view(matrix)
    return wrap(result)


def apply_function(function, args, kwargs):
    # This is the function without its dispatch, which would come back here.
    implementation = getattr(function, "_implementation", None)
    if implementation is None:
        return NotImplemented
    if function is np.sinc:
        return _sinc(*args, **kwargs)
    if function in QUANTILES:
        return _quantile(implementation, *args, **kwargs)
    return wrap(implementation(*args, **kwargs))


def _quantile(implementation, a, q, axis=None, out=None, *args, **kwargs):
    """For a single q, NumPy would index one of our numbers with ``[()]``."""
    if np.ndim(q) or out is not None:
        return wrap(implementation(a, q, axis, out, *args, **kwargs))
    return wrap(implementation(a, [q], axis, None, *args, **kwargs)[0])


def _sinc(x):
    """NumPy computes sin(y) / y, whose derivatives cancel near 0."""
    x = asarray(x)
    if not x.dtype.hasobject:
        return np.sinc(x)
    with np.errstate(all="ignore"):
        return wrap(np.frompyfunc(_sinc_of_scalar, 1, 1)(x))


def _sinc_of_scalar(x):
    return np.sinc(float(x)).item() if is_float(x) else x.sinc()


cdef bint holds_objects(value) except -1:
    return isinstance(value, ndarray) and value.dtype.kind == "O"


cdef bint is_matrix(value) except -1:
    return issubclass(type(value), matrix)


cdef object wrap(result):
    if not holds_objects(result) or issubclass(type(result), MaskedArray):
        return result
    if is_matrix(result):
        return result.view(NumberMatrix)
    return result.view(NumberArray) if result.ndim else result[()]


@cache
def _loop_over_objects(ufunc):
    rule = RULES[ufunc.__name__]

    def on_scalars(*operands):
        for operand in operands:
            if not is_float(operand):
                return rule(*operands)
        return ufunc(*map(float, operands)).item()

    # With an identity, even None, a reduction may run over several axes.
    return np.frompyfunc(on_scalars, ufunc.nin, 1, identity=None)


cdef bint is_float(value) except -1:
    # Unlike isinstance, this does not look for __class__ when the answer is no.
    return issubclass(type(value), FLOATS)
