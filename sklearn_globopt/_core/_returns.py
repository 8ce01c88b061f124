"""Checks of what the user's functions return."""

import reprlib
from typing import Any

import numpy as np

from ._checks import FloatArray


def as_numbers(name: str, returned: Any, size: int | None) -> FloatArray:
    """Return `size` floats, or any number of them; masked entries become NaN."""
    try:
        array = np.asanyarray(returned)
        if array.dtype.kind == "O":
            # Unlike astype, __float__ refuses None and strings.
            array = np.array([item.__float__() for item in array.flat])
    except (TypeError, ValueError, AttributeError):
        pass
    else:
        if array.dtype.kind in "biuf" and size in (array.size, None):
            return np.asarray(np.ma.filled(array.astype(np.float64), np.nan)).ravel()
    counts = {1: "one real number (a scalar)", None: "real numbers"}
    wanted = counts.get(size, f"{size} real numbers")
    raise ValueError(f"{name} must return {wanted}; got {reprlib.repr(returned)}.")


def as_value_and_gradient(returned: Any) -> tuple[Any, Any]:
    try:
        value, gradient = returned
    except (TypeError, ValueError):
        raise ValueError(
            "With jac=True, fun must return (value, gradient); "
            f"got {reprlib.repr(returned)}."
        ) from None
    return value, gradient
