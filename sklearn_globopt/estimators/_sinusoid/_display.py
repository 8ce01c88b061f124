"""`SinusoidFitDisplay`: the data, the fit, and the error against frequency."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import check_is_fitted

from ..._core._checks import FloatArray, check_integer, check_real_array
from ..._core._extras import import_pyplot
from .._time import split_time
from .._validation import check_weights
from ._parameters import check_parameters
from ._profile import error_profile
from ._record import Record
from ._regressor import DampedSinusoidRegressor

_POINTS_PER_CYCLE = 24
_MIN_POINTS, _MAX_POINTS = 1000, 100_000


class SinusoidFitDisplay:
    """Draw a signal with its fit, and the error against the frequency of one tone.

    A dip nearly as deep as the fitted one is a frequency that the data cannot rule
    out. Use `from_estimator` to make a display. Drawing needs matplotlib.

    Parameters
    ----------
    time, signal : ndarray of shape (n_samples,)
        The data, less the fitted terms of any other columns.
    curve_time, curve : ndarray of shape (n_points,)
        The fit.
    frequencies, errors : ndarray of shape (n_frequencies,)
        The residual sum of squares against frequency.
    fitted_frequency : float, optional
        The frequency to mark.
    runner_up_frequencies : ndarray, optional
        Its rivals.
    time_label : str, default="time"
        The label of the time axis.

    Attributes
    ----------
    figure_ : matplotlib.figure.Figure
    axes_ : ndarray of two matplotlib.axes.Axes
        Those of the signal and of the error.
    data_line_, fit_line_, error_line_ : matplotlib.lines.Line2D

    Examples
    --------
    >>> from sklearn_globopt import DampedSinusoidRegressor, SinusoidFitDisplay
    >>> from sklearn_globopt.datasets import load_sunspots
    >>> X, y = load_sunspots(return_X_y=True)
    >>> model = DampedSinusoidRegressor(1, damped=False).fit(X, y)
    >>> display = SinusoidFitDisplay.from_estimator(model, X, y)
    >>> print(round(1 / display.frequencies[display.errors.argmin()], 1))
    11.0
    """

    def __init__(
        self,
        *,
        time: FloatArray,
        signal: FloatArray,
        curve_time: FloatArray,
        curve: FloatArray,
        frequencies: FloatArray,
        errors: FloatArray,
        fitted_frequency: float | None = None,
        runner_up_frequencies: FloatArray | None = None,
        time_label: str = "time",
    ) -> None:
        self.time = time
        self.signal = signal
        self.curve_time = curve_time
        self.curve = curve
        self.frequencies = frequencies
        self.errors = errors
        self.fitted_frequency = fitted_frequency
        self.runner_up_frequencies = runner_up_frequencies
        self.time_label = time_label

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        X: ArrayLike,
        y: ArrayLike,
        *,
        sample_weight: ArrayLike | None = None,
        component: int = 0,
        ax: Any = None,
    ) -> Self:
        """Compute the curves of a fitted regressor, and draw them.

        The error is the residual sum of squares as one tone moves over
        ``frequency_range_``. Decay rates and the other frequencies are held, and all
        that is linear is fitted anew. The moving tone has no harmonics. A model with
        no tone shows what an undamped one would leave.

        Parameters
        ----------
        estimator : DampedSinusoidRegressor, or a Pipeline that ends in one
            Fitted.
        X : array-like or DataFrame of shape (n_samples, n_features)
            Usually the training data. Datetimes are drawn as seconds.
        y : array-like of shape (n_samples,)
        sample_weight : array-like of shape (n_samples,), optional
        component : int, default=0
            The tone that moves, counted in the order of ``frequencies_``.
        ax : pair of matplotlib.axes.Axes, optional
            As for `plot`.

        Returns
        -------
        SinusoidFitDisplay
        """
        model, X = _last_step(estimator, X)
        given = check_parameters(model)
        last = max(model.n_components_ - 1, 0)
        component = check_integer("component", component, at_least=0, at_most=last)
        time, others = split_time(model, X)
        y = check_real_array("y", y)
        if y.shape not in ((time.size,), (time.size, 1)) or not np.isfinite(y).all():
            raise ValueError(f"y must be {time.size} finite numbers, one a row of X.")
        record = Record(
            time,
            others,
            y.ravel(),
            check_weights(sample_weight, time.size),
            trend=given.trend,
            damped=False,
            frequency_range=model.frequency_range_,
        )
        pitches = model.frequencies_[:: given.n_harmonics]
        growths = -model.decay_rates_[:: given.n_harmonics]
        tones = np.column_stack([pitches, growths]) * record.span
        moves = np.arange(len(tones)) == component
        frequencies, errors = error_profile(
            record, tones[~moves], float(tones[moves, 1].sum()), given.n_harmonics
        )
        cycles = model.frequencies_.max(initial=0.0) * np.ptp(time)
        n_points = int(np.clip(_POINTS_PER_CYCLE * cycles, _MIN_POINTS, _MAX_POINTS))
        curve_time = np.linspace(time.min(), time.max(), n_points)
        has_tone = model.n_components_ > 0
        return cls(
            time=time,
            signal=y.ravel() - others @ model.coef_,
            curve_time=curve_time,
            curve=model._signal(curve_time),
            frequencies=frequencies,
            errors=errors,
            fitted_frequency=float(pitches[component]) if has_tone else None,
            runner_up_frequencies=(
                model.runner_up_frequencies_[component] if has_tone else None
            ),
            time_label=_time_label(model),
        ).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw the stored curves.

        Parameters
        ----------
        ax : pair of matplotlib.axes.Axes, optional
            For the signal and for the error. By default a new figure is made.

        Returns
        -------
        self
        """
        self.axes_ = _two_axes(ax)
        upper, lower = self.axes_
        self.figure_ = upper.figure
        # So many cycles merge into a band, which must not drown the data.
        alpha = 0.3 if len(self.curve) > _MAX_POINTS // 20 else 1.0
        (self.fit_line_,) = upper.plot(
            self.curve_time, self.curve, "C1", linewidth=1, alpha=alpha, label="fit"
        )
        (self.data_line_,) = upper.plot(
            self.time, self.signal, ".", color="C0", markersize=3, label="data"
        )
        upper.set(xlabel=self.time_label, ylabel="signal")

        (self.error_line_,) = lower.plot(
            self.frequencies, self.errors, color="C0", linewidth=1, label="error"
        )
        if self.fitted_frequency is not None:
            label = f"fitted: {self.fitted_frequency:.6g}"
            lower.axvline(
                self.fitted_frequency, color="C1", linestyle="--", zorder=1, label=label
            )
        rivals = self.runner_up_frequencies
        if rivals is not None and len(rivals):
            edge = lower.get_xaxis_transform()
            lower.plot(
                rivals,
                np.zeros(len(rivals)),
                "k^",
                transform=edge,
                clip_on=False,
                label="runners-up",
            )
        lower.set(
            xlabel="frequency (cycles per unit of time)",
            ylabel="residual sum of squares",
        )
        for axes in self.axes_:
            # Above the axes a legend hides nothing, and needs no search for a place.
            axes.legend(
                loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False
            )
        return self


def _last_step(estimator: Any, X: Any) -> tuple[DampedSinusoidRegressor, Any]:
    """Return the fitted regressor, and `X` as it reaches it."""
    while isinstance(estimator, Pipeline):
        if len(estimator) > 1:
            X = estimator[:-1].transform(X)
        estimator = estimator[-1]
    if not isinstance(estimator, DampedSinusoidRegressor):
        raise TypeError(
            "estimator must be a DampedSinusoidRegressor, or a Pipeline that ends in "
            f"one; got {estimator!r}."
        )
    check_is_fitted(estimator, "frequencies_")
    return estimator, X


def _time_label(model: DampedSinusoidRegressor) -> str:
    if isinstance(model.time_column, str):
        return model.time_column
    names = getattr(model, "feature_names_in_", None)
    return "time" if names is None else str(names[model.time_column])


def _two_axes(ax: Any) -> Any:
    pyplot = import_pyplot("SinusoidFitDisplay")
    if ax is None:
        return pyplot.subplots(2, figsize=(8, 6), layout="constrained")[1]
    axes = np.asarray(ax, dtype=object).ravel()
    if axes.size != 2 or not all(isinstance(one, pyplot.Axes) for one in axes):
        raise ValueError(f"ax must be None or a pair of matplotlib Axes; got {ax!r}.")
    return axes
