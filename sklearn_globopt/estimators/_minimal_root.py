"""`MinimalRootFinder`: checks its input, fits the signal and finds the passage."""

import math
import warnings
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin, clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from .._core._checks import FloatArray, check_real, check_real_array
from ._first_passage import Passage, general_passage, monotone_passage
from ._interpolant import MonotoneInterpolant
from ._slope_bound import find_slope_bound
from ._time import is_polars_frame, split_fit_data, split_time, time_index, to_seconds


class MinimalRootFinder(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """Find the first time at which a sampled signal reaches a level.

    It fits `estimator` to the samples and searches the prediction with
    `sklearn_globopt.roots.first_root`, holding any other columns at their means.
    The level may be reached from above or below, by a crossing, by a touch, or by
    a jump past it, as a tree predicts.

    A numeric time keeps its unit. Datetimes and timedeltas count in seconds, the
    former from 1970-01-01 UTC; `estimator` gets them so, and `root_` is given so.

    Parameters
    ----------
    estimator : regressor or Pipeline, optional
        The model of the signal. The default interpolates in time alone, by a cubic
        that is monotone between samples (PCHIP), and holds its end values beyond
        them: it neither smooths noise nor forecasts.

        If the fitted estimator has a method ``lipschitz_bound((start, end))`` that
        bounds the slope of its prediction in time, the search uses it for a proof.
        So does that of a pipeline's last step, if only scikit-learn's linear
        scalers precede it.
    level : float, default=0.0
        The value to reach.
    bounds : (start, end), optional
        The times to search, as numbers, datetimes or timedeltas. They may lie
        outside the samples, whose span is the default; None stands for either end
        of that span.
    time_column : int or str, default=0
        The index or name of the time in `X`. It is not passed on to `estimator`.

    Attributes
    ----------
    root_ : float
        The first time at which the prediction reaches `level`; NaN if none.
    proven_ : bool
        Whether the fitted model is proven not to reach `level` before the close
        neighbourhood of `root_` or, with no root, anywhere in `bounds_`. It says
        nothing of how well the model fits.
    margin_ : float
        The least distance found between the prediction and `level`; 0 with a root.
    closest_time_ : float
        Where that is.
    bounds_ : (float, float)
        The times that were searched.
    estimator_ : regressor
        The fitted model.
    n_features_in_ : int
    feature_names_in_ : ndarray of str
        Only if `X` has column names.

    Warns
    -----
    sklearn.exceptions.ConvergenceWarning
        If the search is cut short, or if the answer depends on times beyond the
        samples and `estimator` is the default.

    See Also
    --------
    DampedSinusoidRegressor : A model that forecasts, and bounds its slope.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_globopt import DampedSinusoidRegressor, MinimalRootFinder
    >>> t = np.linspace(0, 10, 200)
    >>> y = np.exp(0.05 * t) * np.sin(2 * t)
    >>> round(MinimalRootFinder(level=-1).fit(t[:, None], y).root_, 3)
    2.13
    >>> finder = MinimalRootFinder(DampedSinusoidRegressor(), level=3, bounds=(10, 50))
    >>> round(finder.fit(t[:, None], y).root_, 3), finder.proven_
    (22.647, True)
    """

    # scikit-learn generates this, where a type checker cannot see it.
    set_score_request: Callable[..., Self]

    def __init__(
        self,
        estimator: Any = None,
        *,
        level: float = 0.0,
        bounds: Any = None,
        time_column: int | str = 0,
    ) -> None:
        self.estimator = estimator
        self.level = level
        self.bounds = bounds
        self.time_column = time_column

    def fit(self, X: ArrayLike, y: ArrayLike, **fit_params: Any) -> Self:
        """Fit the signal, and find where it first reaches `level`.

        Parameters
        ----------
        X : array-like or DataFrame of shape (n_samples, n_features)
            The time, and any other numeric columns. Rows may come in any order.
        y : array-like of shape (n_samples,)
            The signal.
        **fit_params
            Passed to the ``fit`` of `estimator`, such as `sample_weight`.

        Returns
        -------
        self
        """
        level = check_real("level", self.level)
        _check_estimator(self.estimator, fit_params)
        time, others, y = split_fit_data(self, X, y)
        bounds = _check_bounds(self.bounds, time)
        names = getattr(self, "feature_names_in_", None)
        self._column = time_index(self.time_column, names, self.n_features_in_)
        is_frame = names is not None and (hasattr(X, "iloc") or is_polars_frame(X))
        self._frame_type: Any = type(X) if is_frame else None
        if self.estimator is None:
            model = MonotoneInterpolant(self._column).fit(self._join(time, others), y)
            passage = _search_interpolant(model, level, bounds)
        else:
            model = clone(self.estimator)
            model.fit(self._join(time, others), y, **fit_params)
            passage = self._search(model, level, bounds, time, others.mean(axis=0))
        self.estimator_, self.bounds_ = model, bounds
        self.root_ = passage.time if passage.margin == 0 else math.nan
        self.proven_ = passage.proven
        self.margin_, self.closest_time_ = passage.margin, passage.time
        if passage.doubt:
            warnings.warn(passage.doubt, ConvergenceWarning, stacklevel=2)
        return self

    def predict(self, X: ArrayLike) -> FloatArray:
        """Evaluate the fitted signal.

        Parameters
        ----------
        X : array-like or DataFrame of shape (n_samples, n_features)

        Returns
        -------
        ndarray of shape (n_samples,)
        """
        check_is_fitted(self, "estimator_")
        return _predict(self.estimator_, self._join(*split_time(self, X)))

    def _search(
        self,
        model: Any,
        level: float,
        bounds: tuple[float, float],
        samples: FloatArray,
        means: FloatArray,
    ) -> Passage:
        def signal(time: FloatArray) -> FloatArray:
            others = np.broadcast_to(means, (time.size, means.size))
            # A forecast that overflows is reported once, as undefined.
            with np.errstate(over="ignore", invalid="ignore"):
                return _predict(model, self._join(time, others)) - level

        slope_bound = find_slope_bound(model, self._column, self.n_features_in_)
        return general_passage(signal, samples, *bounds, slope_bound)

    def _join(self, time: FloatArray, others: FloatArray) -> Any:
        """Return the columns in their first order, and under their names."""
        X = np.column_stack(
            [others[:, : self._column], time, others[:, self._column :]]
        )
        if self._frame_type is None:
            return X
        if is_polars_frame(self._frame_type):
            return self._frame_type(X, list(self.feature_names_in_), orient="row")
        return self._frame_type(X, columns=self.feature_names_in_)


def _predict(model: Any, X: Any) -> FloatArray:
    return np.asarray(model.predict(X), dtype=np.float64).reshape(len(X))


def _search_interpolant(
    model: MonotoneInterpolant, level: float, bounds: tuple[float, float]
) -> Passage:
    passage = monotone_passage(lambda t: model.at(t) - level, model.times_, *bounds)
    last_needed = passage.time if passage.margin == 0 else bounds[1]
    if model.times_[0] <= bounds[0] and last_needed <= model.times_[-1]:
        return passage
    return passage._replace(
        proven=False,
        doubt="`bounds` reach beyond the samples, where the default interpolant only "
        "holds its end values; pass an `estimator` that can forecast.",
    )


def _check_estimator(estimator: Any, fit_params: dict[str, Any]) -> None:
    if estimator is None:
        if given := [name for name, value in fit_params.items() if value is not None]:
            raise TypeError(
                f"The default interpolant takes no {', '.join(given)}; pass an "
                "`estimator` that does."
            )
    elif not (hasattr(estimator, "fit") and hasattr(estimator, "predict")):
        raise TypeError(
            f"estimator must be None or have fit and predict; got {estimator!r}."
        )


def _check_bounds(bounds: Any, time: FloatArray) -> tuple[float, float]:
    span = float(time.min()), float(time.max())
    if bounds is None:
        return span
    try:
        pair = [
            default if end is None else to_seconds(end)
            for end, default in zip(bounds, span, strict=True)
        ]
        start, end = map(float, check_real_array("bounds", pair).reshape(2))
    except (TypeError, ValueError):
        start = end = math.nan
    if not 0 <= end - start < math.inf:
        raise ValueError(
            "bounds must be a pair of finite numbers, datetimes or timedeltas with "
            f"start <= end; got {bounds!r}, for samples that span {span}."
        )
    return start, end
