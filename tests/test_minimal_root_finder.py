import math
import pickle

import numpy as np
import polars
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq
from sklearn.base import BaseEstimator, RegressorMixin, clone
from sklearn.compose import make_column_transformer
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV, KFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import (
    FunctionTransformer,
    MaxAbsScaler,
    MinMaxScaler,
    PolynomialFeatures,
    RobustScaler,
    StandardScaler,
)
from sklearn.tree import DecisionTreeRegressor
from sklearn.utils.estimator_checks import parametrize_with_checks

from sklearn_globopt import DampedSinusoidRegressor, MinimalRootFinder

T = np.linspace(0, 10, 201)
X = T[:, None]


def growing(t):
    return np.exp(0.05 * t) * np.sin(2 * t)


class Notch(RegressorMixin, BaseEstimator):
    """1, but for a notch down to -1 that is far too narrow for a scan to see."""

    def __init__(self, honesty=1.0):
        self.honesty = honesty

    def fit(self, X, y):
        self.centre_ = X[:, 0].min() + 0.123456 * np.ptp(X[:, 0])
        self.slope_ = 4e4 / np.ptp(X[:, 0])
        return self

    def predict(self, X):
        return np.minimum(1, self.slope_ * np.abs(X[:, 0] - self.centre_) - 1)

    def lipschitz_bound(self, bounds):
        reach = 2 / self.slope_
        meets_notch = bounds[0] - reach < self.centre_ < bounds[1] + reach
        return self.honesty * self.slope_ * meets_notch


@parametrize_with_checks([MinimalRootFinder(), MinimalRootFinder(LinearRegression())])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@given(st.lists(st.integers(-3, 30), min_size=2, max_size=30), st.randoms())
def test_the_default_finds_the_first_root_of_the_interpolant(heights, random):
    y = np.array(heights) + 0.5
    t = np.cumsum([random.uniform(0.01, 1) for _ in y])
    order = random.sample(range(y.size), y.size)
    finder = MinimalRootFinder().fit(t[order, None], y[order])
    roots = PchipInterpolator(t, y).roots(extrapolate=False)
    assert finder.proven_
    if roots.size:
        assert finder.root_ == pytest.approx(roots.min())
    else:
        assert math.isnan(finder.root_)
        assert finder.margin_ == pytest.approx(np.abs(y).min())


@pytest.mark.parametrize("index", [0, 31_416, 99_999])
def test_one_sample_that_touches_the_level_is_found(index):
    y = np.full(100_000, 0.7)
    y[index] = 0.1
    finder = MinimalRootFinder(level=0.1).fit(np.arange(y.size)[:, None], y)
    assert finder.root_ == index


def test_repeated_samples_that_touch_the_level_are_found():
    # In floating point, (0.1 + 0.1 + 0.1) / 3 > 0.1.
    t, y = np.repeat([[0, 1, 2], [1, 0.1, 1]], 3, axis=1)
    assert MinimalRootFinder(level=0.1).fit(t[:, None], y).root_ == 1


def test_the_default_refuses_weights_but_not_their_absence():
    finder = MinimalRootFinder()
    assert finder.fit(X, 4 - T, sample_weight=None).root_ == pytest.approx(4)
    with pytest.raises(TypeError, match="sample_weight"):
        finder.fit(X, 4 - T, sample_weight=T)


def test_bounds_select_a_later_root():
    finder = MinimalRootFinder(bounds=(2, None)).fit(X, growing(T))
    assert finder.root_ == pytest.approx(math.pi, abs=1e-4)
    assert finder.bounds_ == (2, 10)


def test_the_default_does_not_forecast():
    with pytest.warns(ConvergenceWarning, match="beyond the samples"):
        finder = MinimalRootFinder(bounds=(0, 20)).fit(X, 11 - T)
    assert math.isnan(finder.root_)
    assert not finder.proven_
    assert MinimalRootFinder(bounds=(0, 20)).fit(X, 9 - T).root_ == pytest.approx(9)


@pytest.mark.parametrize(
    ("steps", "proven"),
    [
        ([], True),
        ([StandardScaler()], True),
        ([MinMaxScaler(), "passthrough", make_pipeline(RobustScaler())], True),
        ([FunctionTransformer(lambda X: 1000 * X)], False),
    ],
)
def test_a_forecast_by_the_sinusoid_regressor(steps, proven):
    model = make_pipeline(*steps, DampedSinusoidRegressor(1))
    finder = MinimalRootFinder(model, level=3, bounds=(10, 50)).fit(X, growing(T))
    root = brentq(lambda t: growing(t) - 3, 22, 22.78)
    assert finder.root_ == pytest.approx(root, abs=1e-6)
    assert finder.proven_ == proven


def test_a_level_that_is_proven_out_of_reach():
    finder = MinimalRootFinder(DampedSinusoidRegressor(1), level=2.5, bounds=(0, 30))
    finder.fit(X, 2 * np.sin(T))
    assert math.isnan(finder.root_)
    assert finder.proven_
    assert finder.margin_ == pytest.approx(0.5)
    assert math.sin(finder.closest_time_) == pytest.approx(1)


@pytest.mark.parametrize(
    "scaler",
    ["passthrough", MaxAbsScaler(), MinMaxScaler((-500, 500)), StandardScaler()],
)
@pytest.mark.parametrize("unit", [1e-3, 1e3])
def test_a_bound_is_carried_through_scalers(scaler, unit):
    finder = MinimalRootFinder(
        make_pipeline(scaler, Notch()), bounds=(1.23 * unit, 1.24 * unit)
    ).fit(X * unit, T)
    assert finder.root_ == pytest.approx((1.23456 - 10 / 4e4) * unit)
    assert finder.proven_


def test_a_bound_finds_what_a_scan_misses():
    assert math.isnan(
        MinimalRootFinder(make_pipeline(FunctionTransformer(), Notch())).fit(X, T).root_
    )
    assert MinimalRootFinder(Notch()).fit(X, T).root_ == pytest.approx(1.23431)


def test_a_false_bound_warns_or_is_refused():
    with pytest.warns(ConvergenceWarning, match="contradict"):
        finder = MinimalRootFinder(Notch(0.1), level=-2, bounds=(1.234, 1.235)).fit(
            X, T
        )
    assert not finder.proven_
    with pytest.raises(ValueError, match="lipschitz_bound"):
        MinimalRootFinder(Notch(math.nan)).fit(X, T)


def test_a_bound_in_another_column_is_not_used():
    columns = np.column_stack([T, np.cos(7 * T)])
    finder = MinimalRootFinder(DampedSinusoidRegressor(1), level=9, time_column=1)
    assert not finder.fit(columns, np.sin(3 * T) + columns[:, 1]).proven_


@pytest.mark.parametrize("last", [LinearRegression(), DampedSinusoidRegressor(trend=1)])
def test_a_pipeline_that_drops_columns_before_it_scales(last):
    select = make_column_transformer(("passthrough", [1]))
    model = make_pipeline(select, StandardScaler(), last)
    finder = MinimalRootFinder(model, time_column=1).fit(np.c_[np.cos(T), T], 4 - T)
    assert finder.root_ == pytest.approx(4)


def test_a_tangent_of_a_pipeline():
    model = make_pipeline(PolynomialFeatures(2), LinearRegression())
    finder = MinimalRootFinder(model, level=1e-9, bounds=(0, 20))
    assert finder.fit(X, (T - 13.1) ** 2).root_ == pytest.approx(13.1, abs=1e-4)


@pytest.mark.parametrize("level", [0.5, 0])
def test_a_jump_reaches_the_level(level):
    finder = MinimalRootFinder(DecisionTreeRegressor(), level=level)
    assert finder.fit(X, 1.0 * (T < 3.01)).root_ == pytest.approx(3.025, abs=1e-6)


def test_other_columns_are_held_at_their_means_and_weights_pass():
    load = np.random.default_rng(0).normal(2, 1, T.size)
    y = 5 - T + load
    y[0] = 1e3
    finder = MinimalRootFinder(LinearRegression(), time_column=-1)
    finder.fit(np.column_stack([load, T]), y, sample_weight=T > 0)
    assert finder.root_ == pytest.approx(5 + load.mean())


def test_a_data_frame_with_datetimes():
    pd = pytest.importorskip("pandas")
    start = pd.Timestamp("2024-01-01", tz="UTC")
    frame = pd.DataFrame({"load": np.cos(T), "when": start + pd.to_timedelta(T, "D")})
    model = make_pipeline(
        make_column_transformer((StandardScaler(), ["when"])), LinearRegression()
    )
    bounds = (None, start + pd.Timedelta(days=30))
    finder = MinimalRootFinder(model, bounds=bounds, time_column="when")
    finder.fit(frame, 20 - T)
    assert finder.root_ == pytest.approx(start.timestamp() + 20 * 86400, abs=1e-3)
    np.testing.assert_allclose(finder.predict(frame), 20 - T)
    default = MinimalRootFinder(level=15, time_column="when").fit(frame, 20 - T)
    assert default.root_ == pytest.approx(start.timestamp() + 5 * 86400, abs=1e-3)


def test_a_polars_frame_keeps_its_names():
    frame = polars.DataFrame({"load": np.cos(T), "t": T})
    model = DampedSinusoidRegressor(trend=1, time_column="t")
    finder = MinimalRootFinder(model, time_column="t").fit(frame, 4 - T)
    assert finder.root_ == pytest.approx(4)


def test_model_selection_and_pickling():
    y, folds = (T - 2) * (T - 7), KFold(3, shuffle=True, random_state=0)
    finder = MinimalRootFinder(make_pipeline(PolynomialFeatures(), LinearRegression()))
    grid = {"estimator__polynomialfeatures__degree": [1, 2]}
    best = GridSearchCV(finder, grid, cv=folds).fit(X, y).best_estimator_
    assert pickle.loads(pickle.dumps(best)).root_ == pytest.approx(2)
    assert clone(best).fit(X, y).root_ == best.root_
    outer = make_pipeline(StandardScaler(), MinimalRootFinder())
    assert cross_val_score(outer, X, y, cv=folds).min() > 0.99


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("level", np.nan),
        ("level", "high"),
        ("estimator", "pchip"),
        ("time_column", 1),
        *[
            ("bounds", bounds)
            for bounds in [(2, 1), (0, np.inf), (0, 1, 2), 5, "ab", (20, None)]
        ],
    ],
)
def test_bad_parameters_are_refused_by_name(name, value):
    with pytest.raises((TypeError, ValueError), match=name):
        MinimalRootFinder(**{name: value}).fit(X, T)
