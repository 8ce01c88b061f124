"""A scale on which each order of magnitude of a parameter has the same room."""

import numpy as np

from ..._core._box import Box
from ..._core._checks import FloatArray

# Where the bounds hold zero, magnitudes below this share of the larger are linear.
_LINEAR_SHARE = 1e-4


class MagnitudeScale:
    """``parameter = knee * sinh(coordinate)``: logarithmic beyond the knee."""

    def __init__(self, box: Box) -> None:
        self._lower, self._upper = box.lower, box.upper
        magnitudes = np.abs([box.lower, box.upper])
        holds_zero = (box.lower <= 0) & (box.upper >= 0)
        largest = magnitudes.max(axis=0)
        knee = np.where(holds_zero, _LINEAR_SHARE * largest, magnitudes.min(axis=0))
        # Neither the knee nor the quotients may leave the range of floats.
        self._knee = np.maximum(knee, np.maximum(1e-300 * largest, 1e-300))
        self.bounds = np.arcsinh([box.lower / self._knee, box.upper / self._knee]).T

    def to_parameters(self, coordinates: FloatArray) -> FloatArray:
        parameters = self._knee * np.sinh(coordinates)
        return np.asarray(np.minimum(np.maximum(parameters, self._lower), self._upper))

    def sizes(self, parameters: FloatArray) -> FloatArray:
        """Return a typical size for each parameter, which is not zero at zero."""
        sizes = np.hypot(parameters, self._knee)
        return np.asarray(np.minimum(sizes, self._upper - self._lower))
