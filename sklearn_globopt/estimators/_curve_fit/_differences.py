"""The Jacobian by differences, with steps over which the model is straight."""

import numpy as np

from ..._core._box import Box
from ..._core._checks import FloatArray
from ._residuals import Residuals
from ._scales import MagnitudeScale

# The step of a central difference, as a share of the parameter's size.
_STEP = np.finfo(float).eps ** (1 / 3)
# If the slopes on its two sides differ by this share, a difference has four digits.
_MAX_BEND = 0.02
# Residuals are scaled to about 1, so a smaller change may be rounding.
_LEAST_CHANGE = 1e-10
_SHRINKAGE = 100.0
_MAX_SHRINKS = 12


class Differences:
    """A parameter's size starts as a guess from its value and its bounds.

    The guess is far too large in a huge box, or for the place of a narrow peak.
    """

    def __init__(self, residuals: Residuals, box: Box) -> None:
        self._residuals, self._box, self._scale = residuals, box, MagnitudeScale(box)
        self._max_sizes = np.full(box.lower.size, np.inf)
        self.bent_axes: list[int] = []
        """Those whose step was too long in the last Jacobian."""

    def sizes(self, parameters: FloatArray) -> FloatArray:
        return np.asarray(np.minimum(self._scale.sizes(parameters), self._max_sizes))

    def jacobian(self, parameters: FloatArray) -> FloatArray:
        """Central differences, or one-sided at a bound or at the edge of the domain."""
        box, sizes = self._box, self.sizes(parameters)
        centre = self._residuals(parameters)
        columns = np.zeros((centre.size, box.n_free))
        self.bent_axes = []
        for column, axis in enumerate(np.flatnonzero(box.upper > box.lower).tolist()):
            columns[:, column], is_bent = self._slope(parameters, centre, axis, sizes)
            if is_bent:
                self.bent_axes.append(axis)
        return columns

    def shrink(self, parameters: FloatArray, maxfev: int) -> bool:
        """Shorten the steps of `bent_axes`; return whether that straightened any.

        At a kink, or in a model with noise of its own, no step is better.
        """
        centre, has_shrunk = self._residuals(parameters), False
        for axis in self.bent_axes:
            sizes = self.sizes(parameters)
            for _ in range(_MAX_SHRINKS):
                if self._residuals.n_calls + 2 > maxfev:
                    return has_shrunk
                sizes /= _SHRINKAGE
                slope, is_bent = self._slope(parameters, centre, axis, sizes)
                if not is_bent:
                    if np.abs(slope).max() * _STEP * sizes[axis] > _LEAST_CHANGE:
                        self._max_sizes[axis], has_shrunk = sizes[axis], True
                    break
        return has_shrunk

    def _slope(
        self, parameters: FloatArray, centre: FloatArray, axis: int, sizes: FloatArray
    ) -> tuple[FloatArray, bool]:
        """Return the difference quotient, and whether its step is too long."""
        value, box = parameters[axis], self._box
        step = max(_STEP * sizes[axis], 4 * np.spacing(abs(value)))
        ends, is_bent = [], False
        for end in (value - step, value + step):
            moved = parameters.copy()
            moved[axis] = np.clip(end, box.lower[axis], box.upper[axis])
            values = self._residuals(moved)
            if not np.isfinite(values @ values):
                moved, values, is_bent = parameters, centre, True
            ends.append((moved[axis], values))
        (low, below), (high, above) = ends
        if low == high:
            return np.zeros(centre.size), is_bent
        slope = (above - below) / (high - low)
        left, right = value - low, high - value
        if left and right:
            bend = np.abs((above - centre) / right - (centre - below) / left).max()
            rounding = _LEAST_CHANGE / min(left, right)
            is_bent = bool(bend > _MAX_BEND * np.abs(slope).max() + rounding)
        return slope, is_bent
