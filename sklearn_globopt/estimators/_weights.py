"""The check of `sample_weight`, for which scikit-learn has no public function."""

import numpy as np
from numpy.typing import ArrayLike

from .._core._checks import FloatArray, check_real_array


def check_weights(sample_weight: ArrayLike | None, n_samples: int) -> FloatArray | None:
    if sample_weight is None:
        return None
    weights = check_real_array("sample_weight", sample_weight)
    if weights.ndim == 0:
        weights = np.full(n_samples, weights)
    if weights.shape != (n_samples,):
        raise ValueError(
            f"sample_weight must have shape ({n_samples},); got {weights.shape}."
        )
    if not (np.isfinite(weights).all() and weights.min() >= 0):
        raise ValueError("sample_weight must be finite and not negative.")
    if not weights.any():
        raise ValueError("sample_weight must not be all zero.")
    return weights
