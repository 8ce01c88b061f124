"""The regressor against published fits, verified optima and the synthetic suite."""

import runpy

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.exceptions import ConvergenceWarning

from sklearn_globopt import DampedSinusoidRegressor
from sklearn_globopt.datasets import load_sunspots


@pytest.fixture
def read(shared):
    folder = shared / "data" / "signals"
    return lambda name: np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1)


def fit(table, *args, sample_weight=None, **options):
    model = DampedSinusoidRegressor(*args, **options)
    return model.fit(table[:, :1], table[:, 1], sample_weight)


def test_enso_as_certified_by_nist(read):
    model = fit(read("enso"), 3, damped=False, fixed_frequencies=[1 / 12])
    assert_allclose(model.rss_, 788.53978668, rtol=1e-10)
    assert_allclose(model.intercept_, 10.510749193, rtol=1e-8)
    periods = 1 / model.frequencies_
    assert_allclose(periods, [12, 44.311088700, 26.887614440], rtol=1e-7)
    errors = model.standard_errors_.frequencies * periods**2
    assert_allclose(errors, [0, 0.944, 0.416], atol=5e-4)
    # NIST counts time from 0.
    phases = model.phases_ - 2 * np.pi * model.frequencies_ * model.t0_
    cosines, sines = model.amplitudes_ * [np.sin(phases), np.cos(phases)]
    assert_allclose(cosines, [3.0762128085, -1.6231428586, 0.21232288488], atol=1e-6)
    assert_allclose(sines, [0.53280138227, 0.52554493756, 1.4966870418], atol=1e-6)


@pytest.mark.parametrize("n_components", [3, "auto"])
def test_enso_with_free_periods(read, n_components):
    model = fit(read("enso"), n_components, damped=False)
    assert_allclose(model.rss_, 773.5122108, rtol=1e-9)
    assert_allclose(1 / model.frequencies_, [11.93448, 44.1177, 26.8151], rtol=1e-5)


@pytest.mark.parametrize(
    ("periods", "rss"),
    [([10.99916], 364679.2219), ([9.9855, 10.6700, 10.9437], 239699.8961)],
)
def test_sunspots(periods, rss):
    model = DampedSinusoidRegressor(len(periods), damped=False)
    model.fit(*load_sunspots(return_X_y=True))
    assert_allclose(model.rss_, rss, rtol=1e-9)
    assert_allclose(np.sort(1 / model.frequencies_), periods, rtol=1e-5)


def test_co2(read):
    table = read("co2")
    two, three = (
        fit(table, count, damped=False, trend=2, frequency_range=(0, 6))
        for count in (2, 3)
    )
    assert_allclose([two.rss_, three.rss_], [1407.291568, 786.6538263], rtol=1e-9)
    assert_allclose(two.frequencies_, [1.000481, 2.000239], atol=1e-6)
    assert_allclose(three.frequencies_.min(), 0.03214, atol=1e-5)


def test_linear_star(read):
    table = read("linear_11375941")
    model = fit(table, 1, damped=False, frequency_range=(0, 24))
    assert_allclose([*model.frequencies_, model.rss_], [9.3018207, 1.647353386], 1e-8)
    model = fit(table, 1, damped=False, sample_weight=table[:, 2] ** -2)
    assert_allclose([*model.frequencies_, model.rss_], [9.3018317, 1115.2004], 1e-7)


def test_linear_star_with_the_defaults(read):
    model = fit(read("linear_11375941"))
    assert_allclose(24 / model.frequencies_[0], 2.58014, atol=4e-5)


def test_ramsey_fringes(read):
    table, published = read("ramsey"), read("ramsey_published")
    models = [fit(table[table[:, 0] == trace, 1:], 1) for trace in published[:, 0]]
    omegas = [2 * np.pi * model.frequencies_[0] for model in models]
    assert_allclose(omegas, published[:, 3], rtol=3e-7)
    assert_allclose([model.decay_rates_[0] for model in models], published[:, 5], 1e-4)
    assert_allclose(models[0].rss_, 4.395818985e-8, rtol=1e-9)


def test_seismometer(read):
    model = fit(read("seismometer"), 1)
    assert_allclose(model.rss_, 0.2328195719, rtol=1e-9)
    assert_allclose(
        [model.frequencies_, model.decay_rates_], [[0.05754221], [0.0434977]], 1e-5
    )


def test_spectroscopy_has_a_tone_at_the_limit(read):
    with pytest.warns(ConvergenceWarning, match="at the edge"):
        model = fit(read("mrs_fid"), 3)
    assert_allclose(model.rss_, 1785004.3, rtol=1e-7)
    assert_allclose(np.sort(model.frequencies_), [0, 0.15609, 0.170944], atol=1e-5)


@pytest.fixture
def suite(shared):
    return runpy.run_path(str(shared / "reference" / "sinusoid_suite.py"))


def is_solved(suite, case):
    table = np.c_[case["t"], case["y"]]
    model = fit(
        table,
        case["n_components"],
        damped=case["damped"],
        frequency_range=(0, case["f_max"]),
    )
    rss = np.sum((model.predict(table[:, :1]) - case["y"]) ** 2)
    return suite["success"](rss, suite["reference_rss"](case))


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(("hard", "share"), [(False, 0.995), (True, 0.99)])
def test_first_seed_of_the_suite(suite, hard, share):
    assert (
        np.mean([is_solved(suite, case) for case in suite["cases"](1, hard)]) >= share
    )


@pytest.mark.parametrize(
    ("seed", "name"), [(2, "gaps-7"), (3, "uneven-1"), (17, "strong-4")]
)
def test_cases_that_no_move_of_one_tone_solves(suite, seed, name):
    (case,) = (case for case in suite["cases"](seed, True) if case["name"] == name)
    assert is_solved(suite, case)
