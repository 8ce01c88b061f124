"""The user's right-hand side, and the count of its calls."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._core._checks import FloatArray
from .._core._returns import as_numbers

Function = Callable[..., Any]


class RightHandSide:
    def __init__(self, fun: Function, n: int, vectorized: bool) -> None:
        self._fun, self.n, self._vectorized = fun, n, vectorized
        self.n_calls = 0

    def __call__(self, t: Any, y: Any) -> Any:
        """Call it on numbers of any kind."""
        self.n_calls += 1
        return self._fun(t, y[:, None] if self._vectorized else y)

    def slope(self, t: float, y: FloatArray) -> FloatArray:
        # It may overwrite its argument, and return the same array every time.
        returned = self(t, y.copy())
        slope = np.asarray(returned)
        if slope.size == self.n and slope.dtype.kind in "fiub":
            return slope.astype(np.float64).ravel()
        return as_numbers("fun", returned, self.n)

    def probe(self, t: float, y: FloatArray) -> FloatArray:
        """Return the slope at a point that may turn out to be off the solution."""
        with np.errstate(all="ignore"):
            return self.slope(t, y)

    def check_repeatable(self, t: float, y: FloatArray, slope: FloatArray) -> None:
        again = self.slope(t, y)
        # A sum in parallel may round differently each time.
        rounding = 1e-14 * np.max(np.abs(slope), initial=0, where=np.isfinite(slope))
        if not np.allclose(again, slope, rtol=0, atol=rounding, equal_nan=True):
            raise ValueError(
                f"fun must depend on t and y alone, but two calls at t={t} gave "
                f"{slope} and {again}. Draw random numbers beforehand, and keep any "
                "state in y."
            )
