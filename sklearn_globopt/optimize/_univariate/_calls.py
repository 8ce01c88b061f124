"""Calls of an objective whose values may be Gross numbers, each made only once."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._core._arithmetic._array import NumberArray
from ..._core._arithmetic._gradient import refusal, what_failed
from ..._core._box import Box
from ..._core._callables import is_exact
from ..._core._returns import as_numbers, as_value_and_gradient
from ...grossone import Gross, TruncationError

Value = Gross | float

# For jac="exact", x moves by ①^-_DEPTH. The powers in the scale are taken to be within
# ±_REACH, so the terms of the value and of the derivative lie far apart.
_DEPTH = 10_000
_REACH = 500


def is_finite(value: Value) -> bool:
    """Any Gross number is, in the sense of floats."""
    return isinstance(value, Gross) or math.isfinite(value)


class Calls:
    def __init__(self, fun: Callable[..., Any], jac: Any) -> None:
        self._fun, self._jac = fun, jac
        self._is_exact = is_exact(jac)
        self.has_derivative = jac is True or self._is_exact or callable(jac)
        self.values: dict[bytes, Value] = {}
        self._gradients: dict[bytes, Any] = {}

    def recall(self, x: Any) -> Value | None:
        return self.values.get(_key(x))

    def is_latest(self, x: Any) -> bool:
        return _key(x) == next(reversed(self.values))

    def evaluate(self, x: Any, args: tuple[object, ...]) -> Value:
        return self.remember(x, self._fun(_copy(x), *args))

    def remember(self, x: Any, returned: Any) -> Value:
        if self._jac is True:
            returned, gradient = as_value_and_gradient(returned)
            self._gradients[_key(x)] = _copy(gradient)
        value = self.values[_key(x)] = _entry("fun", returned, 1, 0)
        return value

    def differentiate(self, x: Any, args: tuple[object, ...], box: Box) -> Value:
        """Return the derivative in the one free variable."""
        key, free = _key(x), int(np.argmax(box.upper > box.lower))
        if self._is_exact:
            return self._expand(x, args, free, box.upper[free])
        if key not in self._gradients:
            self._gradients[key] = _copy(self._jac(x, *args))
        return _entry("jac", self._gradients[key], box.lower.size, free)

    def _expand(self, x: Any, args: tuple[object, ...], free: int, end: float) -> Value:
        point = np.array(x, dtype=object)
        side = 1 if point.flat[free] < end else -1
        point.flat[free] += Gross({-_DEPTH: side}, remainder=-3 * _DEPTH)
        try:
            with np.errstate(all="ignore"):
                returned = self._fun(point.view(NumberArray)[()], *args)
        except (TypeError, AttributeError) as error:
            raise refusal(what_failed(error)) from error
        except (ArithmeticError, ValueError):
            return math.nan  # The edge of the domain.
        value = _entry("fun", returned, 1, 0)
        if not isinstance(value, Gross):
            return 0 * value
        if value.remainder > -_REACH:
            raise TruncationError(
                f'jac="exact" needs values without a remainder; got {value:.6g}.'
            )
        terms = {p + _DEPTH: c for p, c in value.terms.items() if p < -_REACH}
        if max([value.remainder + _DEPTH + 2 * _REACH, *terms]) > _REACH:
            return math.nan  # An infinite slope, as of a square root at 0.
        return side * Gross({p: c for p, c in terms.items() if p > -_REACH})


def _key(x: Any) -> bytes:
    return np.asarray(x).tobytes()


def _copy(value: Any) -> Any:
    """The user's function may overwrite an array, now or in its next call."""
    return value.copy() if isinstance(value, np.ndarray | list) else value


def _entry(name: str, returned: Any, size: int, index: int) -> Value:
    if isinstance(returned, Value) and size == 1:
        return returned
    if isinstance(returned, np.ndarray | list | tuple):
        entries = np.array(returned, dtype=object).ravel()
        if entries.size == size and any(isinstance(e, Gross) for e in entries):
            return _entry(name, entries[index], 1, 0)
    return float(as_numbers(name, returned, size)[index])
