"""The regressor in scikit-learn, its refusals, its display and its generator."""

import pickle
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, KFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from sklearn_globopt import DampedSinusoidRegressor, SinusoidFitDisplay
from sklearn_globopt.datasets import make_damped_sinusoids

X, Y, TRUE = make_damped_sinusoids(
    120, 2, noise=0.05, return_params=True, random_state=3
)
UNEVEN = np.random.default_rng(0).uniform(0, 10, (120, 1))


@pytest.fixture(autouse=True)
def _close_figures():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


# The checks' random tables hold no tone, and the regressor rightly says so.
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@parametrize_with_checks([DampedSinusoidRegressor()])
def test_estimator_checks(estimator, check):
    check(estimator)


def test_model_selection_with_a_pipeline_and_a_frame():
    frame, folds = (
        pd.DataFrame(X, columns=["t"]),
        KFold(3, shuffle=True, random_state=0),
    )
    pipeline = make_pipeline(StandardScaler(), DampedSinusoidRegressor())
    assert cross_val_score(pipeline, frame, Y, cv=folds).min() > 0.98
    search = GridSearchCV(
        DampedSinusoidRegressor(time_column="t"), {"n_components": [0, 1, 2]}, cv=folds
    )
    assert search.fit(frame, Y).best_params_ == {"n_components": 2}


def test_clone_and_pickle():
    model = DampedSinusoidRegressor(frequency_range=(0, 0.5)).fit(X, Y)
    for other in pickle.loads(pickle.dumps(model)), clone(model).fit(X, Y):
        assert_array_equal(other.predict(X), model.predict(X))
        assert_array_equal(other.standard_errors_.phases, model.standard_errors_.phases)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("n_components", value) for value in ("many", -1, 1.5, 101, 40, None)],
        ("damped", "yes"),
        *[("trend", value) for value in (-1, 11)],
        *[("frequency_range", value) for value in (3, (2, 1), (-1, 1), (0, np.inf))],
        *[("fixed_frequencies", value) for value in ([1, 1], [-1], [np.nan], "a")],
        ("fixed_frequencies", [1e308]),
        ("n_harmonics", 0),
        *[("time_column", value) for value in (1, "t", 0.5)],
        ("method", "fft"),
    ],
)
def test_bad_parameter_is_named(name, value):
    with pytest.raises((TypeError, ValueError), match=name):
        DampedSinusoidRegressor(**{name: value}).fit(X, Y)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ((X[:1], Y[:1]), "1 sample"),
        ((X, np.r_[np.nan, Y[1:]]), "y contains NaN"),
        ((X, [None, *Y[1:]]), "y contains NaN"),
        ((np.array([["NaT"], [1], [2]], "m8[s]"), Y[:3]), "X contains NaN"),
        ((0 * X, Y), "two different times"),
        ((X, np.resize([1e308, -1e308], 120)), "y must"),
        ((X, Y, -np.ones(120)), "sample_weight"),
        ((X, Y, np.zeros(120)), "sample_weight"),
        ((X, Y, np.full(120, 1e307)), "sample_weight"),
        ((X, Y, np.ones(3)), "sample_weight"),
    ],
)
def test_bad_data_is_refused(data, message):
    with pytest.raises(ValueError, match=message):
        DampedSinusoidRegressor().fit(*data)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"frequency_range": (0, 1e12)}, "frequency_range .* the limit is 4000000"),
        ({"frequency_range": (0, 1e308)}, "frequency_range .* the limit is 4000000"),
        ({"frequency_range": (0, 1e5), "method": "geom-gl"}, r"at most 1e\+08"),
    ],
)
def test_too_large_a_range_is_refused_with_the_limit(options, message):
    with pytest.raises(ValueError, match=message):
        DampedSinusoidRegressor(**options).fit(UNEVEN, Y)


@pytest.mark.parametrize("bounds", [(2, 1), (0, np.inf), (0, np.nan), 3, "ab"])
def test_lipschitz_bound_checks_its_bounds(bounds):
    with pytest.raises(ValueError, match="bounds"):
        DampedSinusoidRegressor().fit(X, Y).lipschitz_bound(bounds)


@pytest.mark.parametrize("sampling", ["even", "uneven"])
@pytest.mark.parametrize("component", [0, 1])
def test_display_draws_the_least_squares_error(sampling, component):
    X, y = make_damped_sinusoids(120, 2, noise=0.1, sampling=sampling, random_state=3)
    t, weights = X[:, 0], np.linspace(1, 3, 120)
    model = DampedSinusoidRegressor(2, frequency_range=(0, 0.5)).fit(X, y, weights)
    display = SinusoidFitDisplay.from_estimator(
        model, X, y, sample_weight=weights, component=component
    )
    for frequency, error in display.error_line_.get_xydata()[100:-100:200]:
        frequencies = model.frequencies_.copy()
        frequencies[component] = frequency
        waves = np.exp(np.outer(t, 2j * np.pi * frequencies - model.decay_rates_))
        columns = np.c_[np.ones(120), waves.real, waves.imag] * weights[:, None] ** 0.5
        least = np.linalg.lstsq(columns, y * weights**0.5, rcond=None)[1]
        assert_allclose(error, least, rtol=0.01)
    lowest = display.frequencies[display.errors.argmin()]
    assert_allclose(lowest, model.frequencies_[component], atol=1e-4)
    assert_allclose(display.data_line_.get_xydata(), np.c_[t, y])
    times, curve = display.fit_line_.get_data()
    assert_allclose(curve, model.predict(times[:, None]))
    display.figure_.canvas.draw()


def test_display_takes_a_pipeline_other_columns_and_axes():
    frame = pd.DataFrame({"load": UNEVEN[:, 0], "day": X[:, 0]})
    pipeline = make_pipeline(
        StandardScaler(with_std=False).set_output(transform="pandas"),
        DampedSinusoidRegressor(time_column="day"),
    )
    y = Y + 5 * (frame["load"] - frame["load"].mean())
    figure, axes = pyplot.subplots(1, 2)
    display = SinusoidFitDisplay.from_estimator(
        pipeline.fit(frame, y), frame, y, ax=axes
    )
    assert display.figure_ is figure
    assert axes[0].get_xlabel() == "day"
    assert_allclose(display.signal, Y, atol=0.05)
    assert display.plot().figure_ is not figure


def test_display_of_a_model_without_tones():
    model = DampedSinusoidRegressor(0).fit(X, Y)
    display = SinusoidFitDisplay.from_estimator(model, X, Y)
    assert display.fitted_frequency is None
    lowest = display.frequencies[display.errors.argmin()]
    assert_allclose(lowest, TRUE.frequencies[0], atol=0.5 / 120)


def test_display_refuses_bad_input(monkeypatch):
    model, draw = DampedSinusoidRegressor(), SinusoidFitDisplay.from_estimator
    with pytest.raises(NotFittedError):
        draw(model, X, Y)
    with pytest.raises(TypeError, match="estimator"):
        draw(StandardScaler(), X, Y)
    model.fit(X, Y)
    for name, value in [("component", 2), ("ax", pyplot.gca()), ("y", Y[1:])]:
        with pytest.raises(ValueError, match=f"{name} must"):
            draw(model, X, **{"y": Y, name: value})
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"sklearn_globopt\[plot\]"):
        draw(model, X, Y)


@pytest.mark.parametrize("sampling", ["even", "uneven"])
@pytest.mark.parametrize("damped", [True, False])
@pytest.mark.parametrize(("n", "count"), [(8, 1), (80, 10), (500, 3)])
def test_generator_follows_its_formula(n, count, damped, sampling):
    X, y, true = make_damped_sinusoids(
        n, count, damped=damped, sampling=sampling, return_params=True, random_state=0
    )
    angles = 2 * np.pi * true.frequencies * X + true.phases
    waves = true.amplitudes * np.exp(-true.decay_rates * X) * np.sin(angles)
    assert_allclose(y, true.intercept + waves.sum(axis=1), atol=1e-12)
    assert_array_equal(X[[0, -1], 0], [0, n - 1])
    assert (np.diff(X[:, 0]) == 1).all() == (sampling == "even")
    assert true.decay_rates.any() == damped
    assert true.frequencies.max() < 0.45
    assert np.diff([0, *np.sort(true.frequencies)]).min() * (n - 1) >= 2
    assert (np.diff((waves**2).sum(axis=0)) <= 0).all()


def test_generator_adds_only_noise():
    clean, noisy = (
        make_damped_sinusoids(10_000, noise=level, random_state=0)[1]
        for level in (0, 3)
    )
    assert_allclose(np.std(noisy - clean), 3, rtol=0.03)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("n_samples", 7),
        ("n_components", -1),
        ("noise", np.nan),
        ("damped", "no"),
        ("sampling", "gaps"),
        ("return_params", None),
        ("random_state", -1),
    ],
)
def test_generator_names_a_bad_parameter(name, value):
    with pytest.raises((TypeError, ValueError), match=name):
        make_damped_sinusoids(**{name: value})
