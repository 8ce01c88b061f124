"""`DampedSinusoidRegressor`: checks its input, runs the search and predicts."""

import math
import warnings
from collections.abc import Callable
from typing import Any, Literal, Self

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import Bunch
from sklearn.utils.validation import check_is_fitted

from ..._core._checks import FloatArray, check_real_array
from .._time import split_time, to_seconds
from .._validation import check_weights
from ._doubts import doubts, runners_up
from ._parameters import check_data, check_parameters
from ._record import Record
from ._search import Shape, ToneSearch
from ._solution import Solution

# Beyond this, the rounding of the times spoils the phase.
_MAX_FIXED_CYCLES = 1e12


class DampedSinusoidRegressor(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """Fit a sum of damped sinusoids by least squares, with no starting guess.

    With ``s = t - t0_``, the model is::

        intercept_ + sum(trend_coef_[j] * s**(j + 1)) + other_columns @ coef_
        + sum(amplitudes_ * exp(-decay_rates_ * s)
              * sin(2 * pi * frequencies_ * s + phases_))

    Each tone is found by a global search over its frequency, and all are then
    refined together. The result is the best found, not a proven optimum.

    Times may be unsorted, repeated, gapped or uneven. A numeric time keeps its
    unit. Datetimes and timedeltas count in seconds, the former from 1970-01-01
    UTC, so their frequencies are in hertz.

    Parameters
    ----------
    n_components : int or "auto", default="auto"
        The number of tones, those of `fixed_frequencies` included; at most 100.
        ``"auto"`` adds up to 20, for as long as white noise cannot explain them and
        there are enough different times to determine them.
    damped : bool, default=True
        If false, every decay rate is 0.
    trend : int, default=0
        The degree of a polynomial in time, at most 10.
    frequency_range : (float, float), optional
        Where to search, in cycles per unit of time. On a regular clock the default
        runs from 0 to the Nyquist frequency, and a given range is cut at the first
        multiple of that above its start, since aliases fit equally well. For uneven
        times the default ends at half the inverse of the steps' first decile, or at
        ``max(131072, n_samples)`` cycles per record if that is lower. A range past
        ``max(4e6, n_samples)`` cycles per record is refused.
    fixed_frequencies : array-like, optional
        Known frequencies, each a tone whose other parameters are fitted. With
        `damped`, 0 gives a plain exponential.
    n_harmonics : int, default=1
        Each tone has terms at 1, 2, ..., `n_harmonics` times its frequency, which
        share its decay rate; at most 20.
    time_column : int or str, default=0
        The index or name of the time in `X`. Other columns enter linearly.
    method : str, default="auto"
        ``"auto"`` starts the univariate search from an FFT scan. A variant of
        `sklearn_globopt.optimize.divide_the_best`, such as ``"geom-gl"``, searches
        the whole range alone; that is slower, and is refused beyond 1e8 samples
        times cycles.

    Attributes
    ----------
    n_components_ : int
        The number of tones.
    frequencies_ : ndarray of shape (`n_components_` * n_harmonics,)
        In cycles per unit of time. The fixed tones come first, then the others by
        falling energy. Each is followed by its harmonics.
    amplitudes_ : ndarray, shaped like `frequencies_`
        At `t0_`, and never negative.
    decay_rates_ : ndarray, shaped like `frequencies_`
        In e-folds per unit of time; negative for a growing tone.
    phases_ : ndarray, shaped like `frequencies_`
        At `t0_`, in radians within (-pi, pi].
    t0_ : float
        The earliest time of positive weight.
    intercept_ : float
    trend_coef_ : ndarray of shape (trend,)
        The coefficients of s, s^2, ...
    coef_ : ndarray of shape (`n_features_in_` - 1,)
        The coefficients of the other columns.
    standard_errors_ : Bunch
        `frequencies`, `amplitudes`, `decay_rates`, `phases`, `intercept`,
        `trend_coef` and `coef`, shaped like those attributes. They assume
        independent noise and the right peak. An error is 0 for what was held fixed,
        and infinite for what the data do not determine.
    rss_ : float
        The weighted residual sum of squares.
    frequency_range_ : (float, float)
        The range that was searched.
    runner_up_frequencies_ : list of `n_components_` ndarrays
        For each tone, up to five other frequencies that could replace it, best
        first; none for a fixed tone.
    runner_up_rss_ : list of `n_components_` ndarrays
        An estimate of `rss_` with each of those in the tone's place.
    n_features_in_ : int
    feature_names_in_ : ndarray of str
        Only if `X` has column names.

    Warns
    -----
    sklearn.exceptions.ConvergenceWarning
        If a tone is at the edge of the range or is degenerate, if the range
        searched may be too narrow, or if the default range for gapped or uneven times
        holds an alias that fits about as well as a tone.

    See Also
    --------
    SinusoidFitDisplay : Draws the fit and the error against frequency.
    sklearn_globopt.datasets.make_damped_sinusoids : Signals with a known answer.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_globopt import DampedSinusoidRegressor
    >>> t = np.linspace(0, 10, 400)
    >>> y = 2 * np.exp(-0.1 * t) * np.sin(2 * np.pi * 7.3 * t + 0.5) + 1
    >>> model = DampedSinusoidRegressor().fit(t[:, None], y)
    >>> model.frequencies_.round(6), model.decay_rates_.round(6)
    (array([7.3]), array([0.1]))
    """

    # scikit-learn generates these, where a type checker cannot see them.
    set_fit_request: Callable[..., Self]
    set_score_request: Callable[..., Self]

    def __init__(
        self,
        n_components: int | Literal["auto"] = "auto",
        *,
        damped: bool = True,
        trend: int = 0,
        frequency_range: tuple[float, float] | None = None,
        fixed_frequencies: ArrayLike | None = None,
        n_harmonics: int = 1,
        time_column: int | str = 0,
        method: str = "auto",
    ) -> None:
        self.n_components = n_components
        self.damped = damped
        self.trend = trend
        self.frequency_range = frequency_range
        self.fixed_frequencies = fixed_frequencies
        self.n_harmonics = n_harmonics
        self.time_column = time_column
        self.method = method

    def fit(
        self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None
    ) -> Self:
        """Find the tones and the linear terms.

        Parameters
        ----------
        X : array-like or DataFrame of shape (n_samples, n_features)
            The time, and any other columns.
        y : array-like of shape (n_samples,)
            The signal.
        sample_weight : array-like of shape (n_samples,), optional
            Inverse variances, up to a common factor. A sample of weight 0 is left
            out; any other counts as one observation.

        Returns
        -------
        self
        """
        given = check_parameters(self)
        time, others, y = check_data(self, X, y)
        record = Record(
            time,
            others,
            y,
            check_weights(sample_weight, time.size),
            trend=given.trend,
            damped=given.damped,
            frequency_range=given.frequency_range,
        )
        fixed = given.fixed_frequencies
        if float(fixed.max(initial=0.0)) * record.span > _MAX_FIXED_CYCLES:
            raise ValueError(
                f"fixed_frequencies must be at most {_MAX_FIXED_CYCLES:.0e} cycles "
                f"over the record, {_MAX_FIXED_CYCLES / record.span:.6g}; got "
                f"{self.fixed_frequencies!r}."
            )
        shape = Shape(given.damped, given.n_harmonics, fixed * record.span)
        _check_size(record, shape, given.n_components or fixed.size)
        search = ToneSearch(record, shape, given.method)
        if given.n_components is None:
            fit = search.fit_significant()
        else:
            fit = search.fit(given.n_components)

        self._solution = Solution(search, fit)
        values = self._solution.values()
        self.n_components_ = len(fit.tones)
        self.frequencies_: FloatArray = values["frequencies"]
        # Scaling there and back may have changed the last digit.
        exact = (fixed[:, None] * np.arange(1, given.n_harmonics + 1)).ravel()
        self.frequencies_[: exact.size] = exact
        self.amplitudes_: FloatArray = values["amplitudes"]
        self.decay_rates_: FloatArray = values["decay_rates"]
        self.phases_: FloatArray = values["phases"]
        self.t0_ = record.t0
        self.intercept_: float = values["intercept"]
        self.trend_coef_: FloatArray = values["trend_coef"]
        self.coef_: FloatArray = values["coef"]
        self.rss_ = record.to_rss(fit.rss)
        band = record.band
        self.frequency_range_ = (band.low / record.span, band.high / record.span)
        self.runner_up_frequencies_, self.runner_up_rss_ = runners_up(
            record, fit, self._solution.order
        )
        is_auto = given.n_components is None
        for message in doubts(search, fit, self._solution, is_auto=is_auto):
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        return self

    @property
    def standard_errors_(self) -> Bunch:
        """The standard error of each parameter, by its name without the underscore."""
        check_is_fitted(self, "frequencies_")
        return Bunch(**self._solution.standard_errors())

    def predict(self, X: ArrayLike) -> FloatArray:
        """Evaluate the fitted model.

        Parameters
        ----------
        X : array-like or DataFrame of shape (n_samples, n_features)
            The times may lie outside those of the fit.

        Returns
        -------
        ndarray of shape (n_samples,)
        """
        check_is_fitted(self, "frequencies_")
        time, others = split_time(self, X)
        prediction: FloatArray = self._signal(time) + others @ self.coef_
        return prediction

    def lipschitz_bound(self, bounds: Any) -> float:
        """Bound the slope of the prediction over an interval of time.

        Parameters
        ----------
        bounds : (start, end)
            Two numbers in the unit of the time column, or two datetimes or
            timedeltas.

        Returns
        -------
        float
            At least ``|d predict / d time|`` throughout the interval, with the other
            columns held fixed; per second for datetimes and timedeltas. It is
            infinite if a tone overflows there.

        Examples
        --------
        >>> import numpy as np
        >>> from sklearn_globopt import DampedSinusoidRegressor
        >>> t = np.linspace(0, 10, 100)
        >>> model = DampedSinusoidRegressor().fit(t[:, None], 3 * np.sin(2 * t))
        >>> round(model.lipschitz_bound((0, 20)), 6)
        6.0
        """
        check_is_fitted(self, "frequencies_")
        ends = check_real_array("bounds", to_seconds(bounds))
        if ends.shape != (2,) or not -math.inf < ends[0] <= ends[1] < math.inf:
            raise ValueError(
                f"bounds must be a finite pair with start <= end; got {bounds!r}."
            )
        start, end = ends - self.t0_
        # Expanded about the middle, in a variable that runs from -1 to 1.
        slope = self._trend().deriv()(Polynomial([start + end, end - start]) / 2)
        alive = self.amplitudes_ > 0
        decays = self.decay_rates_[alive]
        rates = np.hypot(decays, 2 * math.pi * self.frequencies_[alive])
        with np.errstate(over="ignore"):
            envelopes = np.exp(np.maximum(-decays * start, -decays * end))
            waves = (self.amplitudes_[alive] * rates * envelopes).sum()
        # The bound is attained by a pure tone, so rounding must not lower it.
        return float(waves + np.abs(slope.coef).sum()) * (1 + 1e-12)

    def _trend(self) -> Polynomial:
        return Polynomial([self.intercept_, *self.trend_coef_])

    def _signal(self, time: FloatArray) -> FloatArray:
        """Evaluate all but the terms of the other columns."""
        s = time - self.t0_
        total = np.asarray(self._trend()(s), dtype=np.float64)
        for amplitude, decay, frequency, phase in zip(
            self.amplitudes_,
            self.decay_rates_,
            self.frequencies_,
            self.phases_,
            strict=True,
        ):
            if amplitude:
                wave = np.sin(2 * math.pi * frequency * s + phase)
                total += amplitude * np.exp(-decay * s) * wave
        return total


def _check_size(record: Record, shape: Shape, n_tones: int) -> None:
    needed = shape.n_times_needed(n_tones, record.trend)
    if record.n_times < needed:
        raise ValueError(
            f"The model has {needed} parameters in time, but X has only "
            f"{record.n_times} samples at different times; lower n_components, "
            "n_harmonics or trend."
        )
