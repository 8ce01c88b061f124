"""The user's model as weighted residuals, with a memory of the best call."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._core._checks import FloatArray
from ..._core._returns import as_numbers


def call_model(
    model: Callable[..., Any], X: FloatArray, parameters: FloatArray
) -> FloatArray:
    """Call it as ``curve_fit`` does, on a copy that it may overwrite."""
    x = X[:, 0] if X.shape[1] == 1 else X.T
    values: FloatArray = model(x.copy(), *parameters)
    is_plain = type(values) is np.ndarray and values.dtype == np.float64
    if is_plain and values.shape == (len(X),):
        return values
    size = 1 if np.isscalar(values) else len(X)
    return np.resize(as_numbers("model", values, size), len(X))


class Residuals:
    """They are scaled to about 1, so that no tolerance depends on the unit of y."""

    def __init__(
        self,
        model: Callable[..., Any],
        X: FloatArray,
        y: FloatArray,
        weights: FloatArray | None,
    ) -> None:
        weights = np.ones(len(y)) if weights is None else weights
        used = weights > 0
        self._model, self._X, self._y = model, X[used], y[used]
        roots = np.sqrt(weights[used])
        self.unit = float(np.abs(roots * self._y).max() or roots.max())
        self._factors = roots / self.unit
        self.size = len(self._y)
        self.exact_sum = self.size * (4 * np.finfo(float).eps) ** 2
        self.n_calls = 0
        self.best_parameters = np.empty(0)
        self.best_sum = np.inf

    def __call__(self, parameters: FloatArray) -> FloatArray:
        self.n_calls += 1
        try:
            values = call_model(self._model, self._X, parameters)
        except (OverflowError, ZeroDivisionError):
            # Where NumPy returns inf, the math module raises.
            return np.full(self.size, np.nan)
        residuals = (values - self._y) * self._factors
        squares = residuals @ residuals
        if squares < self.best_sum:
            self.best_parameters, self.best_sum = parameters.copy(), float(squares)
        return residuals
