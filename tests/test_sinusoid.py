"""What `DampedSinusoidRegressor` finds in signals whose answer is known."""

import numpy as np
import pandas as pd
import polars
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import curve_fit
from sklearn.exceptions import ConvergenceWarning

from sklearn_globopt import DampedSinusoidRegressor
from sklearn_globopt.datasets import make_damped_sinusoids
from sklearn_globopt.optimize._univariate._variants import VARIANTS

T = np.linspace(0, 10, 400)
X = T[:, None]
NAMES = ["amplitudes", "decay_rates", "frequencies", "phases", "intercept"]
TRUTH = [2, 0.1, 7.3, 0.5, 1]


def tone(t, amplitude=2, decay=0.1, frequency=7.3, phase=0.5, offset=1):
    wave = np.sin(2 * np.pi * frequency * t + phase)
    return offset + amplitude * np.exp(-decay * t) * wave


def noise(size, seed=0):
    return np.random.default_rng(seed).standard_normal(size)


def parameters(model):
    return np.hstack([getattr(model, name + "_") for name in NAMES])


@pytest.mark.parametrize("n_components", ["auto", 1])
@pytest.mark.parametrize("frequency", [0.06, 7.3, 19.9])
@pytest.mark.parametrize("decay", [0.1, 0, -0.3, 8])
def test_one_tone_needs_no_guess(n_components, frequency, decay):
    y = tone(T, decay=decay, frequency=frequency)
    model = DampedSinusoidRegressor(n_components).fit(X, y)
    assert_allclose(parameters(model), [2, decay, frequency, 0.5, 1], atol=1e-6)
    assert_allclose(model.frequency_range_, (0, 19.95))


@pytest.mark.parametrize("phase", np.linspace(-np.pi, np.pi, 25))
def test_any_phase(phase):
    model = DampedSinusoidRegressor().fit(X, tone(T, phase=phase))
    assert_allclose(np.delete(parameters(model), 3), [2, 0.1, 7.3, 1], atol=1e-6)
    assert -np.pi < model.phases_[0] <= np.pi
    assert abs(np.exp(1j * model.phases_[0]) - np.exp(1j * phase)) < 1e-6


def test_error_is_never_above_that_of_the_truth():
    for seed, frequency in enumerate(np.linspace(0.5, 15, 30)):
        errors = 0.3 * noise(400, seed)
        y = tone(T, frequency=frequency) + errors
        model = DampedSinusoidRegressor().fit(X, y)
        assert model.rss_ <= errors @ errors
        assert_allclose(model.rss_, np.sum((model.predict(X) - y) ** 2))


@pytest.mark.parametrize(
    ("unit", "origin", "size"),
    [(1e-6, 0, 1), (1, 1.7e9, 1), (1, 0, 1e-9), (1e100, 0, 1e150), (1e-100, 0, 1e-150)],
)
def test_units_do_not_matter(unit, origin, size):
    model = DampedSinusoidRegressor().fit(X * unit + origin, tone(T) * size)
    found = parameters(model) / [size, 1 / unit, 1 / unit, 1, size]
    assert_allclose(found, TRUTH, atol=1e-5)
    assert model.t0_ == origin


@pytest.mark.parametrize(
    "rows",
    [
        np.random.default_rng(0).permutation(400),
        np.r_[0:400, 0:400:3],
        np.r_[0:40, 170:220, 380:400],
    ],
    ids=["shuffled", "repeated", "gapped"],
)
def test_order_repeats_and_gaps_keep_the_clock(rows):
    model = DampedSinusoidRegressor().fit(X[rows], tone(T[rows]))
    assert_allclose(parameters(model), TRUTH, atol=1e-6)
    assert_allclose(model.frequency_range_, (0, 19.95))


def test_single_precision_adds_no_tone():
    model = DampedSinusoidRegressor().fit(np.float32(X), np.float32(tone(T)))
    assert_allclose(parameters(model), TRUTH, atol=1e-5)


STEPS = pd.to_timedelta(25 * np.arange(400), unit="ms")
MOMENTS = pd.Timestamp("2024-01-01") + STEPS


@pytest.mark.parametrize(
    ("times", "t0"),
    [
        (pd.DataFrame({"t": MOMENTS}), 1704067200),
        (pd.DataFrame({"t": MOMENTS.tz_localize("Etc/GMT-1")}), 1704067200 - 3600),
        (pd.DataFrame({"t": STEPS}), 0),
        (MOMENTS.to_numpy()[:, None], 1704067200),
        (STEPS.to_numpy().astype("m8[ms]")[:, None], 0),
        ([[moment] for moment in MOMENTS.to_pydatetime()], 1704067200),
    ],
)
def test_datetimes_count_in_seconds(times, t0):
    y = tone(0.025 * np.arange(400))
    model = DampedSinusoidRegressor().fit(times, y)
    assert_allclose(parameters(model), TRUTH, atol=1e-5)
    assert model.t0_ == t0
    assert_allclose(model.predict(times), y, atol=1e-4)


@pytest.mark.parametrize("unit", ["ms", "ns"])
def test_polars_datetimes_count_in_seconds(unit):
    moments = MOMENTS.to_numpy().astype(f"M8[{unit}]")
    frame = polars.DataFrame({"load": noise(400), "t": moments})
    model = DampedSinusoidRegressor(time_column="t")
    model.fit(frame, tone(0.025 * np.arange(400)))
    assert_allclose(parameters(model), TRUTH, atol=1e-5)


def test_integer_time():
    model = DampedSinusoidRegressor().fit(np.arange(400)[:, None], tone(T))
    assert_allclose(model.frequencies_, 7.3 * T[1])


@pytest.mark.parametrize("frequency_range", [(0, 10), None])
def test_uneven_times_reach_past_half_the_mean_rate(frequency_range):
    t = np.random.default_rng(0).uniform(0, 10, 60)
    model = DampedSinusoidRegressor(frequency_range=frequency_range)
    assert_allclose(model.fit(t[:, None], tone(t)).frequencies_, [7.3])


def test_a_range_above_nyquist_picks_that_alias():
    model = DampedSinusoidRegressor(frequency_range=(19.95, 39.9)).fit(X, tone(T))
    assert_allclose(model.frequencies_, [32.6])


def test_a_range_across_nyquist_is_cut():
    model = DampedSinusoidRegressor(frequency_range=(1, 1e9)).fit(X, tone(T))
    assert_allclose(model.frequency_range_, (1, 19.95))
    assert_allclose(model.frequencies_, [7.3])
    with pytest.warns(ConvergenceWarning) as caught:
        model.set_params(frequency_range=(15, 35)).fit(X, tone(T) + noise(400))
    assert "frequency_range was cut at 19.95" in str(caught[-1].message)


def test_constant_signal():
    model = DampedSinusoidRegressor().fit(X, np.ones(400))
    assert model.n_components_ == 0
    assert_array_equal(model.predict(X), 1)
    with pytest.warns(ConvergenceWarning, match="amplitude is zero"):
        model.set_params(n_components=1).fit(X, np.ones(400))
    assert_array_equal(model.amplitudes_, [0])
    assert_array_equal(model.predict(X), 1)
    assert not np.isnan([*parameters(model)]).any()
    assert not np.isnan(np.hstack([*model.standard_errors_.values()])).any()


@pytest.mark.parametrize("sampling", ["even", "uneven"])
@pytest.mark.parametrize("count", range(5))
def test_auto_counts_the_tones(count, sampling):
    X, y, true = make_damped_sinusoids(
        300, count, noise=0.05, sampling=sampling, return_params=True, random_state=1
    )
    model = DampedSinusoidRegressor(frequency_range=(0, 0.5)).fit(X, y)
    assert model.n_components_ == count
    assert_allclose(model.frequencies_, true.frequencies, atol=0.1 / 300)


@pytest.mark.parametrize(("n_times", "count"), [(2, 0), (4, 0), (5, 1)])
def test_auto_adds_no_tone_that_repeated_times_cannot_determine(n_times, count):
    # A damped tone and an intercept are five parameters.
    t = T[:n_times].repeat(30)
    model = DampedSinusoidRegressor().fit(t[:, None], tone(t) + 0.01 * noise(t.size))
    assert model.n_components_ == count


def test_noise_seldom_yields_a_tone():
    model = DampedSinusoidRegressor()
    counts = [model.fit(X[:100], noise(100, seed)).n_components_ for seed in range(400)]
    assert np.mean(np.array(counts) > 0) < 0.02


def test_few_samples_over_many_cycles():
    # Far more bins than samples: the scan is screened. Two tones are one bin apart.
    t = np.sort(np.random.default_rng(0).uniform(0, 1, 100))
    frequencies = [9000.2, 9001.1, 3333.3]
    y = sum(tone(t, 3 - k, 0, f, k, 0) for k, f in enumerate(frequencies))
    model = DampedSinusoidRegressor(damped=False, frequency_range=(0, 10_000))
    model.fit(t[:, None], y + 0.05 * noise(100))
    assert_allclose(np.sort(model.frequencies_), np.sort(frequencies), atol=0.05)


def test_trend_other_columns_and_fixed_frequency():
    others = noise((400, 2))
    y = tone(T) + tone(T, 0.5, 0.3, 2.0, -1, 0) + 0.2 * T - 0.03 * T**2
    frame = pd.DataFrame({"a": others[:, 0], "t": T + 5, "b": 100 + others[:, 1]})
    y = y + 0.7 * frame["a"] - 3 * frame["b"]
    model = DampedSinusoidRegressor(trend=2, fixed_frequencies=[2.0], time_column="t")
    model.fit(frame, y)
    expected = [0.5, 2, 0.3, 0.1, 2, 7.3, -1, 0.5, 1]
    assert_allclose(parameters(model), expected, atol=1e-6)
    assert_allclose(model.trend_coef_, [0.2, -0.03])
    assert_allclose(model.coef_, [0.7, -3])
    assert_allclose(model.predict(frame), y)
    assert model.standard_errors_.frequencies[0] == 0


def test_fixed_zero_is_a_plain_exponential():
    model = DampedSinusoidRegressor(fixed_frequencies=[0])
    model.fit(X, tone(T) + 3 * np.exp(-0.8 * T))
    assert_allclose(model.amplitudes_, [3, 2])
    assert_allclose(model.decay_rates_, [0.8, 0.1])


@pytest.mark.parametrize("amplitudes", [(2, 1, 0.5), (0.3, 2, 1)])
def test_harmonics_share_a_fundamental(amplitudes):
    y = sum(tone(T, a, 0.1, 1.7 * (k + 1), k, 0) for k, a in enumerate(amplitudes))
    model = DampedSinusoidRegressor(n_harmonics=3).fit(X, y)
    assert model.n_components_ == 1
    assert_allclose(model.frequencies_, [1.7, 3.4, 5.1])
    assert_allclose(model.amplitudes_, amplitudes)


def test_whole_weights_are_repeats():
    y, weights = tone(T) + noise(400), np.random.default_rng(1).integers(0, 4, 400)
    y[weights == 0] = 1e6
    weighted = DampedSinusoidRegressor(1).fit(X, y, weights)
    repeated = DampedSinusoidRegressor(1).fit(X.repeat(weights, 0), y.repeat(weights))
    assert_allclose(parameters(weighted), parameters(repeated), rtol=1e-6)
    assert_allclose(weighted.rss_, repeated.rss_)


@pytest.mark.parametrize("decay", [0.2, -0.2])
def test_standard_errors_are_those_of_curve_fit(decay):
    def formula(t, *values):
        return tone(t, *values[:5]) + values[5] * t + values[6] * other

    other, sigma = 5 + noise(400, 1), np.linspace(0.1, 0.5, 400)
    truth = [2, decay, 7.3, 0.5, 1, 0.3, -2]
    y = formula(T, *truth) + sigma * noise(400)
    values, covariance = curve_fit(formula, T, y, truth, sigma)
    model = DampedSinusoidRegressor(1, trend=1).fit(np.c_[T, other], y, sigma**-2)
    assert_allclose(parameters(model), values[:5], rtol=1e-5)
    errors = [model.standard_errors_[name] for name in [*NAMES, "trend_coef", "coef"]]
    assert_allclose(np.hstack(errors), np.sqrt(covariance.diagonal()), rtol=1e-3)


@pytest.mark.parametrize(
    ("extra", "undetermined"),
    [
        (np.ones(400), [True, False, False, True]),
        (np.zeros(400), [False, False, False, True]),
        (3 * noise(400, 1), [False, False, True, True]),
        (T + 5, [True, True, False, True]),
    ],
    ids=["constant", "zero", "multiple", "time"],
)
def test_terms_that_can_replace_each_other_have_infinite_errors(extra, undetermined):
    model = DampedSinusoidRegressor(1, trend=1)
    errors = model.fit(
        np.c_[T, noise(400, 1), extra], tone(T) + noise(400)
    ).standard_errors_
    linear = [errors.intercept, *errors.trend_coef, *errors.coef]
    assert_array_equal(np.isinf(linear), undetermined)
    assert np.isfinite(errors.frequencies).all()


def test_standard_errors_cover_the_truth():
    hits = []
    for seed in range(400):
        model = DampedSinusoidRegressor(1).fit(X, tone(T) + 0.5 * noise(400, seed))
        errors = np.hstack([model.standard_errors_[name] for name in NAMES])
        hits.append(np.abs(parameters(model) - TRUTH) <= 1.96 * errors)
    # Three standard deviations of a binomial share.
    assert_allclose(np.mean(hits, axis=0), 0.95, atol=3 * np.sqrt(0.95 * 0.05 / 400))


def test_runners_up_are_the_aliases_of_the_gaps():
    t = (np.arange(30)[:, None] + np.arange(4) / 20).ravel()
    y = tone(t, decay=0, frequency=4.3) + 0.1 * noise(t.size)
    model = DampedSinusoidRegressor(1, damped=False).fit(t[:, None], y)
    (frequencies,), (errors,) = model.runner_up_frequencies_, model.runner_up_rss_
    assert_allclose(np.sort(frequencies[:2]), [3.3, 5.3], atol=0.01)
    assert (np.diff([model.rss_, *errors]) >= 0).all()
    model.set_params(fixed_frequencies=frequencies[:1]).fit(t[:, None], y)
    assert_allclose(errors[0], model.rss_, rtol=0.01)


@pytest.mark.parametrize(
    "method", [name for name in VARIANTS if not name.lower().startswith("auto")]
)
def test_every_variant_finds_the_tone_alone(method):
    t = T[:60]
    model = DampedSinusoidRegressor(1, method=method).fit(t[:, None], tone(t))
    assert_allclose(parameters(model), TRUTH, atol=1e-6)


@pytest.mark.parametrize(
    ("options", "y", "message"),
    [
        ({"frequency_range": (1, 7.27)}, tone(T), "at the edge of the range"),
        ({}, T + 0.01 * noise(400), "at the edge of the range|degenerate"),
        ({}, np.r_[50, noise(399)], "at the edge of the range|degenerate"),
    ],
    ids=["beyond the range", "a line", "an outlier"],
)
def test_doubtful_tone_is_warned_of(options, y, message):
    with pytest.warns(ConvergenceWarning, match=message):
        DampedSinusoidRegressor(1, **options).fit(X, y)


def test_default_range_says_when_it_may_be_too_narrow():
    t = np.random.default_rng(0).uniform(0, 10, 200)
    y = tone(t, frequency=900)
    with pytest.warns(ConvergenceWarning, match="set frequency_range"):
        DampedSinusoidRegressor(1, damped=False).fit(t[:, None], y)
    model = DampedSinusoidRegressor(frequency_range=(0, 1000)).fit(t[:, None], y)
    assert_allclose(model.frequencies_, [900])


@pytest.mark.parametrize("lag", [1e-5, 1e-4, 3e-4])
def test_times_that_nearly_repeat_leave_no_silent_alias(lag):
    t = np.r_[T[:60], T[:60] + lag]
    y = tone(t) + 0.2 * noise(120)
    model = DampedSinusoidRegressor(1, damped=False)
    with pytest.warns(ConvergenceWarning) as caught:
        model.fit(t[:, None], y)
    assert "may be an alias" in str(caught[0].message)
    model.set_params(frequency_range=(0, 19.95)).fit(t[:, None], y)
    assert_allclose(model.frequencies_, [7.3], atol=0.03)


@pytest.mark.parametrize("bounds", [(0, 10), (-5, 2), (8, 30), (3, 3.01)])
@pytest.mark.parametrize("trend", [0, 3])
def test_lipschitz_bound_holds(bounds, trend):
    y = tone(T) + tone(T, 0.5, -0.2, 1.1) + trend * (T - 4) ** 3
    model = DampedSinusoidRegressor(2, trend=trend).fit(X + 100, y)
    t = 100 + np.linspace(*bounds, 20_001)
    slope = np.abs(np.diff(model.predict(t[:, None])) / np.diff(t)).max()
    assert slope <= model.lipschitz_bound((t[0], t[-1]))


def test_lipschitz_bound_is_tight_and_per_second():
    y = tone(0.025 * np.arange(400), decay=0)
    model = DampedSinusoidRegressor().fit(pd.DataFrame({"t": MOMENTS}), y)
    for bounds in [(MOMENTS[0], MOMENTS[-1]), (model.t0_, model.t0_ + 10)]:
        assert_allclose(model.lipschitz_bound(bounds), 2 * 2 * np.pi * 7.3, rtol=1e-5)
    assert (
        DampedSinusoidRegressor().fit(X, tone(T)).lipschitz_bound((-1e9, 0)) == np.inf
    )
