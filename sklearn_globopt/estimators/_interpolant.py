"""The default model of `MinimalRootFinder`."""

from collections.abc import Callable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted

from .._core._checks import FloatArray
from ._time import split_fit_data, split_time


class MonotoneInterpolant(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """A cubic in time that is monotone between samples, so it invents no dip.

    Samples at one time are averaged, other columns are ignored, and the first and
    last values are held beyond the samples.
    """

    # scikit-learn generates this, where a type checker cannot see it.
    set_score_request: Callable[..., Self]

    def __init__(self, time_column: int | str = 0) -> None:
        self.time_column = time_column

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        time, _, y = split_fit_data(self, X, y)
        self.times_, firsts, groups = np.unique(
            time, return_index=True, return_inverse=True
        )
        if self.times_.size < 2:
            raise ValueError(
                "X must hold at least 2 different times; check time_column."
            )
        # The plain mean of equal values can round away from them, and miss a touch.
        offsets = np.bincount(groups, y - y[firsts][groups]) / np.bincount(groups)
        self.values_ = y[firsts] + offsets
        # Slopes of an extreme size overflow in their harmonic mean, which is then 0.
        with np.errstate(over="ignore"):
            self._cubic = PchipInterpolator(self.times_, self.values_)
        return self

    def predict(self, X: ArrayLike) -> FloatArray:
        check_is_fitted(self)
        return self.at(split_time(self, X)[0])

    def at(self, time: FloatArray) -> FloatArray:
        """Evaluate at times that need no checking."""
        inside = self._cubic(np.clip(time, self.times_[0], self.times_[-1]))
        # The last cubic meets its far sample only to rounding.
        return np.where(time < self.times_[-1], inside, self.values_[-1])
