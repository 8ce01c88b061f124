import math
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import OptimizeWarning, curve_fit, lsq_linear
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning, NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import parametrize_with_checks
from studies import nist

from sklearn_globopt import GlobalCurveFitRegressor

T = np.linspace(0, 5, 120)
X = T[:, None]
NOISE = np.random.default_rng(0).normal(size=T.size)


def line(x, slope, offset):
    return slope * np.atleast_2d(x)[0] + offset


def decay(t, height, rate, offset):
    return height * np.exp(-rate * t) + offset


def chirp(t, start, rise):
    return np.sin((start + rise * t) * t)


def fit(model, bounds, y, sample_weight=None, X=X, maxfev=1000, **options):
    regressor = GlobalCurveFitRegressor(model, bounds, maxfev=maxfev, **options)
    return regressor.fit(X, y, sample_weight)


# Some checks have too few samples to determine the covariance.
@pytest.mark.filterwarnings("ignore:The data do not determine")
@parametrize_with_checks([GlobalCurveFitRegressor(line, [(-1e3, 1e3)] * 2, maxfev=200)])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("sigma", [None, 0.5 + T])
def test_it_agrees_with_curve_fit_from_the_truth(sigma):
    y = decay(T, 30, 0.8, -4) + NOISE
    expected, covariance = curve_fit(decay, T, y, (30, 0.8, -4), sigma, ftol=1e-14)
    weights = None if sigma is None else sigma**-2
    fitted = fit(decay, [(0, 1e4), (1e-3, 1e3), (-1e3, 1e3)], y, weights)
    assert_allclose(fitted.params_, expected, rtol=1e-6)
    assert_allclose(fitted.covariance_, covariance, rtol=1e-4)
    assert_allclose(fitted.standard_errors_**2, covariance.diagonal(), rtol=1e-4)
    squares = (fitted.predict(X) - y) ** 2
    assert fitted.rss_ == pytest.approx(np.sum(squares * (sigma is None or weights)))


@pytest.mark.parametrize("unit", [1e-100, 1e-9, 1e9, 1e100])
def test_units_do_not_matter(unit):
    y = decay(T, 30, 0.8, -4) + NOISE
    bounds = np.array([(0, 1e4), (0, 1e3), (-1e3, 1e3)])
    units = np.array([unit, 1 / unit, unit])
    plain = fit(decay, bounds, y)
    scaled = fit(decay, bounds * units[:, None], y * unit, X=X * unit)
    assert_allclose(scaled.params_ / units, plain.params_, rtol=1e-6)
    assert_allclose(scaled.standard_errors_ / units, plain.standard_errors_, rtol=1e-5)


def test_many_local_minima():
    fitted = fit(chirp, [(0, 10), (0, 3)], chirp(T, 7.3, 2.1), maxfev=None)
    assert_allclose(fitted.params_, [7.3, 2.1])


def test_bounds_over_many_orders_of_magnitude():
    fitted = fit(decay, [(1e-9, 1e9)] * 3, decay(T, 2e-5, 3, 1e-6))
    assert_allclose(fitted.params_, [2e-5, 3, 1e-6], rtol=1e-7)


@pytest.mark.parametrize("pair", [(0, 1e8), (-1e9, 1e9), (-1e10, 1e10)])
def test_a_huge_box_does_not_spoil_the_digits_or_the_errors(pair):
    t = np.linspace(0, 10, 200)
    y = decay(t, 30, 0.8, 4) + np.random.default_rng(0).normal(size=t.size)
    expected, covariance = curve_fit(decay, t, y, (30, 0.8, 4), ftol=1e-14)
    fitted = fit(decay, [pair] * 3, y, X=t[:, None], maxfev=2000)
    assert_allclose(fitted.params_, expected, rtol=1e-5)
    assert_allclose(fitted.standard_errors_**2, covariance.diagonal(), rtol=1e-3)


@pytest.mark.parametrize("maxfev", range(150, 330, 11))
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.filterwarnings("ignore::scipy.optimize.OptimizeWarning")
def test_shorter_differences_stay_in_the_budget(maxfev):
    y = decay(T, 30, 0.8, 4) + NOISE
    assert fit(decay, [(-1e9, 1e9)] * 3, y, maxfev=maxfev).nfev_ <= maxfev


def test_a_parameter_far_from_zero():
    def peak(t, centre, width):
        return np.exp(-(((t - centre) / width) ** 2))

    y = peak(T, 3, 0.4) + 0.01 * NOISE
    near = fit(peak, [(0, 5), (0.1, 3)], y)
    far = fit(peak, [(1e6, 1e6 + 5), (0.1, 3)], y, X=X + 1e6)
    assert_allclose(far.params_ - [1e6, 0], near.params_, rtol=1e-6)
    assert_allclose(far.standard_errors_, near.standard_errors_, rtol=1e-4)


def test_several_columns_arrive_as_rows():
    def plane(x, a, b):
        assert x.shape == (2, len(T))
        x *= [[a], [b]]
        return x[0] + np.exp(x[1])

    frame = pd.DataFrame({"u": T, "v": np.cos(T)})
    fitted = fit(plane, [(-9, 9)] * 2, 2 * T + np.exp(-3 * np.cos(T)), X=frame)
    assert_allclose(fitted.params_, [2, -3])
    assert_array_equal(frame["u"], T)


@pytest.mark.parametrize("maxfev", [150, 151, 400, 2000])
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_calls_stay_in_the_box_and_the_budget(maxfev):
    calls, bounds = [], np.array([(0.3, 90.9), (0.1, 2.7), (-10, 0.2)])

    def model(t, *parameters):
        calls.append(parameters)
        return decay(t, *parameters)

    fitted = fit(model, bounds, decay(T, 30, 0.8, -4) + NOISE, maxfev=maxfev)
    assert fitted.nfev_ == len(calls) <= maxfev
    assert np.all((bounds[:, 0] <= calls) & (calls <= bounds[:, 1]))


def test_a_parameter_on_a_bound_warns():
    y = line(T, 2, 1) + NOISE
    with pytest.warns(OptimizeWarning, match=r"positions \[0\] ended on a bound"):
        fitted = fit(line, [(0, 1.5), (-9, 9)], y)
    expected = lsq_linear(np.vander(T, 2), y, ([0, -9], [1.5, 9]), "bvls").x
    assert_allclose(fitted.params_, expected)


def test_fixed_parameters_have_no_variance():
    y = line(T, 2, 1) + NOISE
    fitted = fit(line, [(2, 2), (-9, 9)], y)
    assert_allclose(fitted.params_, [2, 1 + NOISE.mean()])
    assert_allclose(fitted.covariance_, np.diag([0, NOISE.var(ddof=1) / T.size]))
    assert_array_equal(fit(line, [(2, 2), (1, 1)], y).covariance_, 0)


def test_redundant_parameters_warn():
    with pytest.warns(OptimizeWarning) as caught:
        fitted = fit(lambda t, a, b: a * b * t, [(0.1, 9)] * 2, 2 * T + NOISE)
    assert any("do not determine" in str(warning.message) for warning in caught)
    assert np.isinf(fitted.covariance_).all()
    assert fitted.params_.prod() == pytest.approx(2 + NOISE @ T / (T @ T))


def test_a_spent_budget_warns():
    def valley(t, a, b):
        return np.where(t < 2, 1e4 * (b - a**2), np.where(t < 4, a - 1, b**3 - 1))

    with pytest.warns(ConvergenceWarning):
        fit(valley, [(-30, 0.5e1), (-30, 30)], np.zeros(T.size), maxfev=100)


def test_the_model_may_be_undefined_or_overflow():
    def model(t, a, b):
        return np.sqrt(a - t) + math.exp(b) * t

    fitted = fit(model, [(-20, 10), (-1e4, 1e4)], model(T, 6, 0.5), maxfev=None)
    assert_allclose(fitted.params_, [6, 0.5])


def test_a_model_that_is_linear_only_in_most_of_the_box():
    def model(t, a):
        return t * (a if a < 9.9 else 100 * a - 980.1)

    assert_allclose(fit(model, [(0, 10)], model(T, 9.95)).params_, [9.95])


def test_it_works_in_a_search_and_pickles():
    regressor = GlobalCurveFitRegressor(decay, [(0, 99)] * 3, maxfev=300)
    pipeline = make_pipeline(FunctionTransformer(), regressor)
    grid = {"functiontransformer__func": [np.square, np.positive]}
    search = GridSearchCV(pipeline, grid, cv=[(T < 4, T >= 4)])
    best = search.fit(X, decay(T, 30, 0.8, 4)).best_estimator_
    assert_allclose(best[-1].params_, [30, 0.8, 4])
    assert_array_equal(pickle.loads(pickle.dumps(best)).predict(X), best.predict(X))
    assert clone(regressor).get_params() == regressor.get_params()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": None}, "model must be callable"),
        ({"bounds": [(0, 1)] * 2}, "pair for each parameter"),
        ({"bounds": ([0, 0, 0], [1, 1, 1])}, "bounds must be a .* pair"),
        ({"bounds": [(0, np.inf)] * 3}, "bounds must be finite"),
        ({"maxfev": 149}, "maxfev"),
        ({"random_state": "a"}, "random_state"),
        ({"y": [None, *T[1:]]}, "y contains NaN"),
        ({"sample_weight": -T}, "sample_weight"),
        ({"model": lambda t, a, b, c: t[:5]}, "model must return 120"),
        ({"model": lambda t, a, b, c: t * 1j}, "model must return 120"),
        ({"model": lambda t, a, b, c: t * np.nan}, "no finite"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        fit(**{"model": decay, "bounds": [(0, 1)] * 3, "y": T, **options})


def test_a_failed_fit_leaves_it_unfitted():
    regressor = GlobalCurveFitRegressor(lambda t, a: t * np.nan, [(0, 1)], maxfev=50)
    with pytest.raises(ValueError, match="no finite"):
        regressor.fit(X, T)
    with pytest.raises(NotFittedError):
        regressor.predict(X)


@pytest.mark.parametrize("name", ["Bennett5", "Eckerle4", "ENSO", "MGH10", "Rat43"])
def test_nists_certified_values(shared, name):
    problem = nist.read(shared / "data" / "nist" / f"{name}.dat")
    fitted = fit(
        problem.model, problem.bounds, problem.y, X=problem.x[:, None], maxfev=None
    )
    assert_allclose(fitted.params_, problem.certified, rtol=1e-5)
    assert_allclose(fitted.standard_errors_, problem.standard_errors, rtol=1e-4)
    assert fitted.rss_ == pytest.approx(problem.rss, rel=1e-9)
