"""``jac="exact"``: the gradient from one call of `fun` on tracked numbers."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._box import Box
from .._checks import FloatArray
from .._returns import as_numbers
from ._stand_ins import NEEDS_FLOATS
from ._tracked import Tape, Tracked

ADVICE = (
    "Use NumPy's elementary functions (np.exp, not math.exp), build arrays with "
    "np.stack or np.zeros_like(x), and leave out float() and dtype=float"
)


class ExactGradient:
    """Stands in for the user's `jac`. It keeps no state, and pickles if `fun` does.

    It is called only where `fun` is finite, and gives NaN or inf where there is no
    gradient; the searches then do without.
    """

    def __init__(self, fun: Callable[..., Any], box: Box, vectorized: bool) -> None:
        self._fun = fun
        self._shape = (() if box.is_scalar else box.lower.shape) + (1,) * vectorized
        self._upper = box.upper
        # No kink is likely to lie along this direction. Integers must stay whole.
        lengths = 1.5 + np.sin(np.arange(1, box.lower.size + 1) ** 2) / 2
        self._direction = lengths * ((box.upper > box.lower) & ~box.is_integer)

    def __call__(self, x: Any, *args: object) -> FloatArray:
        point, tape = np.array(x, float).ravel(), Tape()
        inwards = np.where(point < self._upper, self._direction, -self._direction)
        variables = tape.start(point, inwards).reshape(self._shape)[()]
        try:
            with np.errstate(all="ignore"):
                returned = self._fun(variables, *args)
        except NEEDS_FLOATS as error:
            raise refusal(tape.refusal or what_failed(error)) from error
        except ArithmeticError:
            if not tape.met_kink:
                raise
            return np.full(point.size, np.nan)
        if tape.refusal is not None:
            raise refusal(f"{tape.refusal}, and catches the error")
        result = returned
        if not isinstance(result, Tracked) and np.size(result) == 1:
            result = np.asarray(result).item()
        if isinstance(result, Tracked):
            return tape.gradient(result)
        constant = as_numbers("fun", returned, 1)[0]
        if not tape.met_kink:
            self._confirm(constant, point, args)
        return np.full(point.size, 0.0 if np.isfinite(constant) else np.nan)

    def _confirm(
        self, constant: float, point: FloatArray, args: tuple[object, ...]
    ) -> None:
        """A function that fails on our numbers may have returned a stand-in."""
        x = point.reshape(self._shape) if self._shape else point.item()
        value = as_numbers("fun", self._fun(x, *args), 1)[0]
        if not np.isclose(value, constant, rtol=1e-9, atol=0):
            raise refusal(
                f"it returned the constant {constant}, but {value} for floats, so it "
                "tests the type of x or catches an error"
            )


def what_failed(error: Exception) -> str:
    """Quote the first sentence; the rest may be advice that we give anyway."""
    return f"it raised {type(error).__name__} ({str(error).partition('. ')[0]})"


def refusal(reason: str) -> TypeError:
    return TypeError(
        '"exact" derivatives need a function that computes with numbers other than '
        f"floats, but {reason}. {ADVICE}; or pass the derivative as a function."
    )
