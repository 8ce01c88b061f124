"""`GlobalCurveFitRegressor`."""

import inspect
import warnings
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeWarning
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from ..._core._box import BoundsLike, Box, make_box
from ..._core._checks import FloatArray, Seed, check_integer, check_seed
from .._validation import as_finite_target, check_weights
from ._refinement import calls_for_step, covariance, refine
from ._residuals import Residuals, call_model
from ._scales import MagnitudeScale
from ._search import search

_CALLS_PER_PARAMETER = 2500
# A parameter is on a bound if it is within this share of its size from it.
_BOUND_MARGIN = 1e-8


class GlobalCurveFitRegressor(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """Fit any model by least squares, with a box in place of a starting guess.

    `optimize.hybrid` searches the box with Gauss-Newton descents: once on a scale
    that gives each order of magnitude of a parameter the same room, and once on the
    linear scale. Parameters that enter the model linearly are detected and solved
    for. The result is the best fit found, not a proof.

    Parameters
    ----------
    model : callable
        ``model(x, *params)``, as for `scipy.optimize.curve_fit`: `x` has shape
        (n_samples,) for one column of `X`, and (n_features, n_samples) for several.
        It may overflow or give NaN in part of the box; NumPy's warnings are off
        during the fit.
    bounds : sequence of pairs, or Bounds
        Finite ``(lower, upper)`` for each parameter, unlike the ``(lowers, uppers)``
        of ``curve_fit``. Equal bounds fix a parameter. Bounds that hold 0 give room
        to the four highest orders of magnitude only, so for a positive parameter of
        unknown size, ``(1e-9, 1e9)`` is better than ``(0, 1e9)``.
    maxfev : int, optional
        The most calls of `model` in a fit. The default is 2500 for each free
        parameter; at least 50 for each are needed. An exact fit ends sooner.
    random_state : int, Generator, RandomState or None, default=0
        The seed of the search.

    Attributes
    ----------
    params_ : ndarray of shape (n_params,)
        The fitted parameters.
    covariance_ : ndarray of shape (n_params, n_params)
        Their covariance, as ``curve_fit`` gives it for ``sigma=sample_weight**-0.5``:
        the noise level is estimated from the residuals. It is 0 for a fixed
        parameter, and infinite if the data do not determine all of the others.
    standard_errors_ : ndarray of shape (n_params,)
        The roots of its diagonal.
    rss_ : float
        The weighted sum of squared residuals.
    nfev_ : int
        The calls of `model` in the fit.
    n_features_in_ : int
    feature_names_in_ : ndarray of shape (`n_features_in_`,)
        Only if `X` has names.

    Warns
    -----
    OptimizeWarning
        If a parameter ends on a bound, or the covariance is infinite.
    ConvergenceWarning
        If `maxfev` ends the final refinement.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_globopt import GlobalCurveFitRegressor
    >>> def ringing(t, height, rate, frequency):
    ...     return height * np.exp(-rate * t) * np.cos(frequency * t)
    >>> t = np.linspace(0, 5, 200)
    >>> y = ringing(t, 300, 0.4, 23)
    >>> bounds = [(0, 1e4), (1e-3, 100), (0, 60)]
    >>> GlobalCurveFitRegressor(ringing, bounds).fit(t[:, None], y).params_.round(6)
    array([300. ,   0.4,  23. ])
    """

    # scikit-learn generates these, where a type checker cannot see them.
    set_fit_request: Callable[..., Self]
    set_score_request: Callable[..., Self]

    def __init__(
        self,
        model: Callable[..., Any],
        bounds: BoundsLike,
        *,
        maxfev: int | None = None,
        random_state: Seed = 0,
    ) -> None:
        self.model = model
        self.bounds = bounds
        self.maxfev = maxfev
        self.random_state = random_state

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        # The score on arbitrary data depends on the user's model.
        tags.regressor_tags.poor_score = True
        return tags

    def fit(
        self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None
    ) -> Self:
        """Find the parameters with the least weighted sum of squared residuals.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
        y : array-like of shape (n_samples,)
        sample_weight : array-like of shape (n_samples,), optional
            Non-negative; ``1 / sigma**2`` for known errors.

        Returns
        -------
        self
        """
        box = make_box(self.bounds)
        _check_model(self.model, box.lower.size)
        n_free = max(box.n_free, 1)
        maxfev = _CALLS_PER_PARAMETER * n_free
        if self.maxfev is not None:
            maxfev = check_integer("maxfev", self.maxfev, at_least=50 * n_free)
        rng = check_seed("random_state", self.random_state)
        columns, targets = validate_data(self, X, y, dtype=np.float64, y_numeric=True)
        weights = check_weights(sample_weight, len(targets))
        residuals = Residuals(self.model, columns, as_finite_target(targets), weights)

        maxfev -= calls_for_step(box)
        with np.errstate(all="ignore"):
            search(residuals, box, maxfev, rng)
            if residuals.best_sum == np.inf:
                raise ValueError(
                    f"model gave no finite sum of squares in {residuals.n_calls} calls "
                    "within bounds."
                )
            slopes, has_converged = refine(residuals, box, maxfev)
            self.covariance_ = covariance(residuals, box, slopes)
        self.params_ = residuals.best_parameters
        self.rss_ = residuals.best_sum * residuals.unit * residuals.unit
        self.standard_errors_ = np.sqrt(self.covariance_.diagonal())
        self.nfev_ = residuals.n_calls
        self._warn(box, has_converged)
        return self

    def predict(self, X: ArrayLike) -> FloatArray:
        """Evaluate the model with the fitted parameters.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)

        Returns
        -------
        ndarray of shape (n_samples,)
        """
        check_is_fitted(self, "params_")
        columns = validate_data(self, X, dtype=np.float64, reset=False)
        return call_model(self.model, columns, self.params_)

    def _warn(self, box: Box, has_converged: bool) -> None:
        gaps = np.minimum(self.params_ - box.lower, box.upper - self.params_)
        margins = _BOUND_MARGIN * MagnitudeScale(box).sizes(self.params_)
        held = np.flatnonzero((gaps <= margins) & (box.upper > box.lower))
        if held.size:
            message = (
                f"The parameters at positions {held.tolist()} ended on a bound: a "
                "better fit may lie outside bounds, which covariance_ ignores."
            )
            warnings.warn(message, OptimizeWarning, stacklevel=3)
        if np.isinf(self.covariance_).any():
            message = "The data do not determine all parameters: covariance_ is inf."
            warnings.warn(message, OptimizeWarning, stacklevel=3)
        if not has_converged:
            message = "The best fit found had not converged when maxfev was spent."
            warnings.warn(message, ConvergenceWarning, stacklevel=3)


def _check_model(model: Any, n_parameters: int) -> None:
    if not callable(model):
        raise TypeError(f"model must be callable; got {model!r}.")
    try:
        signature = inspect.signature(model)
    except (TypeError, ValueError):
        return
    try:
        signature.bind(*range(1 + n_parameters))
    except TypeError:
        raise ValueError(
            f"bounds must have one (lower, upper) pair for each parameter of model; it "
            f"has {n_parameters}, but model takes {signature}."
        ) from None
