"""Checks of what the user's functions return."""

import reprlib
from typing import Any

import numpy as np

from ._checks import FloatArray

_ABOUT_GROSS = (
    " Only the objective of divide_the_best, the default in one variable, may return "
    "Gross numbers, and only if all its values are a * f(x) + b for one real function "
    "f and it runs in one process, with no checkpoint."
)


def as_numbers(name: str, returned: Any, size: int | None) -> FloatArray:
    """Return `size` floats, or any number of them; masked entries become NaN."""
    try:
        array = np.asanyarray(returned)
        if array.dtype.kind == "O":
            # Unlike astype, __float__ refuses None and strings.
            array = np.array([item.__float__() for item in array.flat])
    except (TypeError, ValueError, AttributeError, ArithmeticError):
        pass
    else:
        if array.dtype.kind in "biuf" and size in (array.size, None):
            return np.asarray(np.ma.filled(array.astype(np.float64), np.nan)).ravel()
    counts = {1: "one real number (a scalar)", None: "real numbers"}
    wanted = counts.get(size, f"{size} real numbers")
    advice = _ABOUT_GROSS if _holds_our_numbers(returned) else ""
    raise ValueError(
        f"{name} must return {wanted}; got {reprlib.repr(returned)}.{advice}"
    )


def _holds_our_numbers(returned: Any) -> bool:
    items = returned.ravel().tolist() if isinstance(returned, np.ndarray) else returned
    if not isinstance(items, list | tuple):
        items = [items]
    # Their class is out of reach: `_arithmetic` imports this module.
    return any(hasattr(item, "_standard_part") for item in items)


def as_value_and_gradient(returned: Any) -> tuple[Any, Any]:
    try:
        value, gradient = returned
    except (TypeError, ValueError):
        raise ValueError(
            "With jac=True, fun must return (value, gradient); "
            f"got {reprlib.repr(returned)}."
        ) from None
    return value, gradient
