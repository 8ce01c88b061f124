"""Compiled formulas in SciPy's shapes: the variables come first, the points last."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ._checks import FloatArray, check_real_array
from ._function import CompiledConstraint


def at_points(
    at_rows: Callable[[FloatArray], FloatArray], x: ArrayLike, n_features: int
) -> FloatArray:
    """Evaluate at `x` of shape (n_features, ...); those axes follow the result's."""
    points = check_real_array("x", x)
    if points.ndim <= 1:
        return np.asarray(at_rows(points.reshape(1, -1))[0])
    if len(points) != n_features:
        raise ValueError(
            f"x must have shape ({n_features},) or, with a column for each point, "
            f"({n_features}, n_points); got {points.shape}."
        )
    results = at_rows(np.ascontiguousarray(points.reshape(n_features, -1).T))
    return np.moveaxis(results, 0, -1).reshape(results.shape[1:] + points.shape[1:])


class ConstraintFunction:
    """The `fun` of a `Problem`'s constraint, in which the driver finds the formula."""

    def __init__(self, compiled: CompiledConstraint) -> None:
        self._compiled = compiled

    def __call__(self, x: ArrayLike) -> FloatArray:
        return at_points(self._compiled.outputs_at, x, self._compiled.n_features)

    def _jacobian(self, x: ArrayLike) -> FloatArray:
        return at_points(self._compiled.jacobians_at, x, self._compiled.n_features)
