"""The checks of `y` and `sample_weight` that scikit-learn's public API lacks."""

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import assert_all_finite

from .._core._checks import FloatArray, check_real_array


def as_finite_target(y: ArrayLike) -> FloatArray:
    """`validate_data` checks `y` before converting it, so None gets through as NaN."""
    target = np.asarray(y, dtype=np.float64)
    assert_all_finite(target, input_name="y")
    return target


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
    with np.errstate(over="ignore", invalid="ignore"):
        is_finite = np.isfinite(weights.sum())
    if not (is_finite and weights.min() >= 0):
        raise ValueError("sample_weight must have a finite sum and not be negative.")
    if not weights.any():
        raise ValueError("sample_weight must not be all zero.")
    return weights
