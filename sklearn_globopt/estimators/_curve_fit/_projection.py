"""Variable projection: parameters that enter linearly are solved for, not searched."""

import numpy as np
from scipy.optimize import lsq_linear

from ..._core._box import Box
from ..._core._checks import FloatArray
from ._residuals import Residuals
from ._scales import MagnitudeScale

# A parameter is tested along this many lines, of which enough must be informative.
_MAX_TESTS = 4
_TESTS_TO_PASS = 2
_MAX_BEND = 1e-9


def find_linear(residuals: Residuals, box: Box, rng: np.random.Generator) -> list[int]:
    """Return parameters in which, together, the model seems to be affine."""
    scale = MagnitudeScale(box)

    def draw() -> FloatArray:
        return scale.to_parameters(rng.uniform(scale.bounds[:, 0], scale.bounds[:, 1]))

    def is_affine(axes: list[int]) -> bool:
        n_passed = 0
        for _ in range(_MAX_TESTS):
            start = draw()
            end = start.copy()
            end[axes] = draw()[axes]
            first, middle, last = map(residuals, (start, start / 2 + end / 2, end))
            change = np.abs(last - first).max()
            bend = np.abs(first - 2 * middle + last).max()
            rounding = 1e-14 * (1 + np.abs(middle).max())
            if bend > _MAX_BEND * change + rounding:
                return False
            n_passed += bool(bend < np.inf and change > 1e6 * rounding)
            if n_passed == _TESTS_TO_PASS:
                return True
        return False

    linear: list[int] = []
    for axis in np.flatnonzero(box.upper > box.lower).tolist():
        # Alone first, or a parameter with no effect here would pass beside the others.
        if is_affine([axis]) and (not linear or is_affine([*linear, axis])):
            linear.append(axis)
    return linear


class Projection:
    """The residuals with the linear parameters at their best, within their bounds.

    `box` is the box that is left to search, in which they are fixed.
    """

    def __init__(self, residuals: Residuals, box: Box, linear: list[int]) -> None:
        self._residuals, self._linear = residuals, linear
        self._lower, self._upper = box.lower[linear], box.upper[linear]
        # From the value nearest to zero to the farthest, which loses the least digits.
        self._near = np.clip(0.0, self._lower, self._upper)
        self._far = np.where(self._upper >= -self._lower, self._upper, self._lower)
        self._spans = self._far - self._near
        self._limits = np.sort(
            ([self._lower, self._upper] - self._near) / self._spans, axis=0
        )
        lower, upper = box.lower.copy(), box.upper.copy()
        lower[linear] = upper[linear] = self._near
        self.box = Box(lower, upper, None, False, box.is_integer)
        self.calls_per_trial = len(linear) + 1
        self.best_parameters: FloatArray | None = None
        self._best_sum = np.inf

    def __call__(self, parameters: FloatArray) -> FloatArray:
        parameters[self._linear] = self._near
        base = self._residuals(parameters)
        columns = np.empty((len(self._linear), base.size))
        for column, axis in enumerate(self._linear):
            moved = parameters.copy()
            moved[axis] = self._far[column]
            columns[column] = self._residuals(moved) - base
        norms = np.sqrt(np.einsum("ij,ij->i", columns, columns))
        if not np.isfinite(norms.sum() + base @ base):
            return np.full(base.size, np.nan)
        norms[norms == 0] = 1
        shares = self._solve(columns.T / norms, -base, *self._limits * norms) / norms
        residuals: FloatArray = base + shares @ columns
        if (squares := float(residuals @ residuals)) < self._best_sum:
            best = self._near + shares * self._spans
            parameters[self._linear] = np.clip(best, self._lower, self._upper)
            self.best_parameters, self._best_sum = parameters, squares
        return residuals

    @staticmethod
    def _solve(
        matrix: FloatArray, target: FloatArray, lower: FloatArray, upper: FloatArray
    ) -> FloatArray:
        size = np.sqrt(target @ target) or 1.0
        basis, triangle = np.linalg.qr(matrix)
        # Its tolerance is absolute.
        result = lsq_linear(
            triangle, target @ basis / size, (lower / size, upper / size), "bvls", 1e-14
        )
        return np.asarray(result.x * size)
