"""An array of our numbers that takes more of NumPy than a plain object array."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ._ufuncs import PREDICATES, RULES

# NumPy's own loops over objects do these, for any mixture of numbers and floats.
_NATIVE = frozenset(
    [
        *("add", "subtract", "multiply", "negative", "positive", "absolute"),
        *("square", "matmul", "vecdot", "matvec", "vecmat", "conjugate"),
        *("less", "less_equal", "greater", "greater_equal", "equal", "not_equal"),
        *("logical_and", "logical_or", "logical_not"),
    ]
)
_FLOATS = (float, int, np.number, np.bool_)


class NumberArray(np.ndarray[Any, np.dtype[np.object_]]):
    """Its entries may be floats too, on which a plain array refuses ``np.sin``."""

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: Any, **kwargs: Any
    ) -> Any:
        return apply_ufunc(ufunc, method, inputs, kwargs)

    def __array_function__(
        self, function: Any, types: Any, args: Any, kwargs: Any
    ) -> Any:
        return apply_function(function, args, kwargs)


def apply_ufunc(
    ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], kwargs: dict[str, Any]
) -> Any:
    name = ufunc.__name__
    if name not in _NATIVE and name not in RULES:
        raise TypeError(
            f"{name} takes floats only. Write it with NumPy's arithmetic and "
            "elementary functions."
        )
    operands = [np.asarray(operand) for operand in inputs]
    if method == "at":
        operands[1] = inputs[1]
    out = kwargs.get("out")
    if out is not None:
        kwargs["out"] = tuple(np.asarray(array) for array in out)
    loop = ufunc if name in _NATIVE else _loop_over_objects(ufunc)
    if loop is ufunc and ufunc.signature is not None:
        result = ufunc(*operands, **kwargs)
    else:
        # The processor's flags tell of steps inside our arithmetic, not of results.
        with np.errstate(all="ignore"):
            result = getattr(loop, method)(*operands, **kwargs)
    if out is not None:
        return out[0]
    return np.asarray(result, bool)[()] if name in PREDICATES else _wrap(result)


def apply_function(function: Any, args: Any, kwargs: Any) -> Any:
    # The implementation is the function without its dispatch, which would recur.
    implementation = getattr(function, "_implementation", None)
    return (
        NotImplemented
        if implementation is None
        else _wrap(implementation(*args, **kwargs))
    )


def _wrap(result: Any) -> Any:
    if not isinstance(result, np.ndarray) or result.dtype != object:
        return result
    return result.view(NumberArray) if result.ndim else result[()]


@cache
def _loop_over_objects(ufunc: np.ufunc) -> Callable[..., Any]:
    rule = RULES[ufunc.__name__]

    def on_scalars(*operands: Any) -> Any:
        for operand in operands:
            if not isinstance(operand, _FLOATS):
                return rule(*operands)
        return ufunc(*map(float, operands)).item()

    # With an identity, even None, a reduction may run over several axes.
    return np.frompyfunc(on_scalars, ufunc.nin, 1, identity=None)
