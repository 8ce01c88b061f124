"""`GlobalSearchCV`, against scikit-learn's searches and scores with known maxima."""

import inspect
import itertools
import pickle

import numpy as np
import pytest
from joblib import parallel_config
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from sklearn import config_context
from sklearn.base import BaseEstimator, clone, is_classifier, is_regressor
from sklearn.datasets import load_iris, make_regression
from sklearn.dummy import DummyRegressor
from sklearn.exceptions import FitFailedWarning
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.metrics import make_scorer, r2_score
from sklearn.model_selection import (
    GridSearchCV,
    GroupKFold,
    KFold,
    RandomizedSearchCV,
    cross_val_score,
)
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.utils.estimator_checks import parametrize_with_checks

from sklearn_globopt import GlobalSearchCV

X, y = make_regression(30, 3, noise=5, random_state=0)
ONE_SPLIT = [(np.arange(20), np.arange(20, 30))]
ALPHAS = {"alpha": stats.loguniform(1e-3, 1e2)}
needs_new_distributions = pytest.mark.skipif(
    not hasattr(stats, "Binomial"), reason="needs SciPy 1.16"
)


class Formula(BaseEstimator):
    """Its score is a function of its parameters, and its fit fails where `a` < 0."""

    def __init__(self, a=0, b=0, c=0, formula=None):
        self.a, self.b, self.c, self.formula = a, b, c, formula

    def fit(self, X, y=None):
        if self.formula is not None and self.a < 0:
            raise ValueError("a is negative")
        return self

    def score(self, X, y=None):
        return 0.0 if self.formula is None else self.formula(self.a, self.b, self.c)


class NeverFitted(Ridge):
    def fit(self, X, y):
        pytest.fail("A fit began.")


def run(space, formula=None, **options):
    options = {"cv": ONE_SPLIT, "refit": False, **options}
    return GlobalSearchCV(Formula(formula=formula), space, **options).fit(X, y)


def tried(search, name="a"):
    return [params[name] for params in search.cv_results_["params"]]


def assert_same_results(results, expected):
    assert list(results) == list(expected)
    for key in expected:
        if not key.endswith("_time"):
            assert_array_equal(results[key], expected[key], err_msg=key)


def grid_search_of(search, **fit_params):
    """Let scikit-learn evaluate the same candidates, in the same order."""
    shared = inspect.signature(GridSearchCV).parameters
    options = {k: v for k, v in search.get_params(deep=False).items() if k in shared}
    grid = [{k: [v] for k, v in one.items()} for one in search.cv_results_["params"]]
    return GridSearchCV(param_grid=grid, **options).fit(X, y, **fit_params)


def expected_failed_checks(search):
    reason = "Ridge accepts a column, and BaseSearchCV drops its multi_output tag."
    return {"check_supervised_y_2d": reason} if is_regressor(search) else {}


# scikit-learn's `check_cv` casts an infinite target to int before it rejects it.
@pytest.mark.filterwarnings("ignore:invalid value encountered in cast")
@parametrize_with_checks(
    [
        GlobalSearchCV(model, {name: [0.1, 1]}, n_iter=1, cv=2, error_score="raise")
        for model, name in [(Ridge(), "alpha"), (LogisticRegression(), "C")]
    ],
    expected_failed_checks=expected_failed_checks,
)
def test_estimator_checks(estimator, check):
    check(estimator)


def test_it_takes_the_parameters_of_randomized_search():
    theirs = RandomizedSearchCV(Ridge(), ALPHAS).get_params(deep=False)
    ours = GlobalSearchCV(Ridge(), ALPHAS).get_params(deep=False)
    assert ours.keys() - theirs.keys() == {"search_space", "batch_size"}
    assert theirs.keys() - ours.keys() == {"param_distributions"}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("batch_size", [1, 4])
def test_it_comes_closer_to_a_maximum_than_sampling_would(seed, batch_size):
    def formula(a, b, c):
        return -np.hypot(a - 0.3, np.log10(b) / 4 + 0.2) - (c != "good")

    space = {
        "a": stats.uniform(0, 1),
        "b": stats.loguniform(1e-4, 1),
        "c": ["bad", "good", "poor"],
    }
    search = run(space, formula, n_iter=40, batch_size=batch_size, random_state=seed)
    # 40 random candidates come this close with probability 40 π 0.03² / 3 < 4%.
    assert search.best_score_ > -0.03
    assert len(tried(search)) == 40


def test_a_list_of_numbers_is_searched_by_size():
    values = np.random.default_rng(0).permutation(1000)
    search = run({"a": values}, lambda a, b, c: -abs(a - 700), n_iter=30)
    in_order = run({"a": range(1000)}, lambda a, b, c: -abs(a - 700), n_iter=30)
    assert tried(search) == tried(in_order)


def test_a_range_is_never_listed():
    values = tried(run({"a": range(10**12, 0, -2)}))
    assert len({value for value in values if value % 2 == 0}) == 10


def test_every_category_is_tried_with_the_best_numbers():
    space = {"a": stats.uniform(), "c": list("pqrstu")}
    search = run(space, lambda a, b, c: (c == "s") - abs(a - 0.5), n_iter=20)
    assert search.best_params_["c"] == "s"


def test_no_candidate_is_spent_on_a_tiny_step():
    search = run({"a": stats.uniform()}, lambda a, b, c: -abs(a - 0.4), n_iter=20)
    assert np.diff(np.sort(tried(search))).min() > 1e-4


@pytest.mark.parametrize("batch_size", [1, 4, 100])
def test_a_small_integer_range_is_searched_whole(batch_size):
    values = tried(run({"a": stats.randint(1, 6)}, n_iter=30, batch_size=batch_size))
    assert sorted(values) == [1, 2, 3, 4, 5]
    assert all(type(value) is int for value in values)


@pytest.mark.parametrize("n_iter", [1, 23, 24, 10**12])
def test_no_repeats_in_a_space_that_is_nearly_exhausted(n_iter):
    space = {"a": stats.randint(0, 4), "b": [1, 2, 4], "c": ["p", "q"]}
    search = run(space, lambda a, b, c: a * b, n_iter=n_iter, batch_size=3)
    found = [tuple(params.values()) for params in search.cv_results_["params"]]
    assert len(set(found)) == len(found) == min(n_iter, 24)
    assert set(found) <= set(itertools.product(range(4), [1, 2, 4], "pq"))


@pytest.mark.parametrize(
    ("space", "expected"),
    [
        ({"a": [2, 9]}, [2, 9]),
        ({"a": [(4,), (4, 2)]}, [(4,), (4, 2)]),
        ({"a": [1, 1.0, True, np.int64(1), None]}, [1, 1.0, True, None]),
        ({"a": [{0: 1}, {0: 1}, {0: 2}, [3]]}, [{0: 1}, {0: 2}, [3]]),
        ({"a": [Ridge(), Ridge(), Ridge(2)]}, [Ridge(), Ridge(2)]),
        ({"a": [np.nan, float("nan"), 1, 2]}, [np.nan, 1, 2]),
        ([{"a": [1, 2]}, {"a": stats.randint(2, 4)}], [1, 2, 3]),
        ({"a": stats.binom(6, 0.02)}, range(7)),
        ({"a": stats.rv_discrete(values=([0.5, 900], [1 - 1e-6, 1e-6]))}, [0.5, 900]),
    ],
)
def test_each_distinct_choice_arrives_once_and_as_it_is(space, expected):
    values = [v.item() if isinstance(v, np.generic) else v for v in tried(run(space))]
    assert sorted(map(repr, values)) == sorted(map(repr, expected))


def test_choices_that_do_not_pickle():
    choices = [lambda: 1, lambda: 2]
    assert set(tried(run({"a": choices * 2}))) == set(choices)


def test_an_empty_dict_means_the_estimator_as_it_is():
    params = run([{}, {"a": [1]}]).cv_results_["params"]
    assert sorted(params, key=len) == [{}, {"a": 1}]


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize(
    "make_distribution",
    [
        lambda: stats.loguniform(1e-3, 0.1),
        lambda: stats.uniform(0, 4),
        lambda: stats.expon(),
        lambda: stats.halfcauchy(),
        lambda: stats.poisson(3, loc=1),
        pytest.param(lambda: stats.Uniform(a=1, b=2), marks=needs_new_distributions),
        pytest.param(lambda: stats.exp(stats.Normal()), marks=needs_new_distributions),
    ],
)
def test_values_stay_positive_finite_and_in_the_support(make_distribution, sign):
    distribution = make_distribution()
    values = tried(run({"a": distribution}, lambda a, b, c: sign * a, n_iter=14))
    lower, upper = distribution.support()
    assert len(set(values)) == 14
    assert all(lower <= value <= upper and 0 < value < np.inf for value in values)


@needs_new_distributions
def test_a_new_style_discrete_distribution():
    assert sorted(tried(run({"a": stats.Binomial(n=3, p=0.5)}))) == [0, 1, 2, 3]


def test_the_opening_follows_the_distribution():
    values = tried(run({"a": stats.norm(5, 2)}, n_iter=16, batch_size=16))
    assert stats.kstest(values, stats.norm(5, 2).cdf).statistic < 1 / 16 + 1e-3


def test_a_distribution_that_can_only_be_sampled():
    class Evens:
        def rvs(self, random_state):
            return 2 * random_state.randint(3)

    assert sorted(tried(run({"a": Evens()}))) == [0, 2, 4]


@pytest.mark.filterwarnings("ignore:One or more of the (test|train) scores")
@pytest.mark.parametrize("error_score", [np.nan, -7])
@pytest.mark.parametrize(
    "scoring",
    [None, ["r2", "neg_max_error"], lambda model, X, y: {"r2": model.score(X, y)}],
)
def test_failed_candidates_are_recorded_as_scikit_learn_does(scoring, error_score):
    options = {"cv": 2, "error_score": error_score, "return_train_score": True}
    space = {"alpha": stats.uniform(-1, 2)}
    search = GlobalSearchCV(Ridge(), space, scoring=scoring, refit="r2", **options)
    with pytest.warns(FitFailedWarning, match="alpha"):
        search.fit(X, y)
    with pytest.warns(FitFailedWarning):
        expected = grid_search_of(search)
    assert_same_results(search.cv_results_, expected.cv_results_)
    assert len(tried(search, "alpha")) == 10
    assert search.best_params_ == expected.best_params_


def test_the_search_goes_on_after_its_first_batches_fail():
    class FailsAtFirst(Formula):
        counter = itertools.count()

        def fit(self, X, y):
            if next(self.counter) < 6:
                raise RuntimeError("not yet")
            return self

    search = GlobalSearchCV(FailsAtFirst(), {"a": stats.uniform()}, cv=ONE_SPLIT)
    with (
        pytest.warns(UserWarning, match="non-finite"),
        pytest.warns(FitFailedWarning, match="(?s)6 fits failed.*not yet"),
    ):
        results = search.fit(X, y).cv_results_
    assert_array_equal(results["mean_test_score"], [np.nan] * 6 + [0] * 4)
    assert_array_equal(results["rank_test_score"], [5] * 6 + [1] * 4)
    assert search.best_index_ == 6


def test_it_raises_if_all_fits_fail_or_if_asked_to():
    with pytest.raises(ValueError, match=r"(?s)All the 10 fits failed.*a is negative"):
        run({"a": stats.uniform(-2, 1)}, max)
    with pytest.raises(ValueError, match=r"^a is negative"):
        run({"a": [-1, 1]}, max, error_score="raise")


def test_all_candidates_see_the_same_shuffled_folds():
    space = {"constant": stats.uniform()}  # which the default strategy ignores
    search = GlobalSearchCV(DummyRegressor(), space, cv=KFold(3, shuffle=True))
    assert len(set(search.fit(X, y).cv_results_["split0_test_score"])) == 1


GROUPS = np.arange(30) % 4


@pytest.mark.parametrize(
    ("make_cv", "groups"),
    [
        (lambda: KFold(3).split(X), None),
        (lambda: ONE_SPLIT, None),
        (lambda: GroupKFold(2), GROUPS),
    ],
)
def test_forms_of_cv(make_cv, groups):
    search = GlobalSearchCV(Ridge(), ALPHAS, n_iter=4, cv=make_cv())
    model = search.fit(X, y, groups=groups).best_estimator_
    expected = cross_val_score(model, X, y, cv=make_cv(), groups=groups)
    assert_allclose(search.best_score_, expected.mean())
    assert search.n_splits_ == len(expected)


def test_a_classifier_gets_stratified_folds_also_with_a_precomputed_kernel():
    flowers, species = load_iris(return_X_y=True)
    kernel = flowers @ flowers.T
    search = GlobalSearchCV(SVC(kernel="precomputed"), {"C": [0.1, 1]}, cv=3)
    model = search.fit(kernel, species).best_estimator_
    expected = cross_val_score(model, kernel, species, cv=3)
    assert_allclose(search.best_score_, expected.mean())
    assert is_classifier(search)
    assert_array_equal(search.classes_, [0, 1, 2])


@pytest.mark.parametrize("refit", ["r2", False, lambda results: 3])
def test_several_metrics_give_the_results_of_a_grid_search(refit):
    options = {"scoring": ["r2", "neg_max_error"], "refit": refit, "cv": 2}
    search = GlobalSearchCV(Ridge(), ALPHAS, n_iter=5, **options).fit(X, y)
    expected = grid_search_of(search)
    assert_same_results(search.cv_results_, expected.cv_results_)
    for name in ("best_index_", "best_params_", "best_score_", "multimetric_"):
        assert getattr(search, name, None) == getattr(expected, name, None)


@pytest.mark.parametrize(("refit", "sign"), [("down", -1), ("up", 1), (False, 1)])
def test_the_search_follows_the_refit_metric_or_the_first(refit, sign):
    scoring = {"up": lambda m, X, y: m.a, "down": lambda m, X, y: -m.a}
    space = {"a": stats.uniform()}
    search = run(space, scoring=scoring, refit=refit)
    assert tried(search) == tried(run(space, lambda a, b, c: sign * a))


def test_metadata_is_routed_to_the_estimator_the_scorer_and_the_splitter():
    metadata = {"sample_weight": np.linspace(0.1, 3, 30), "groups": GROUPS}
    with config_context(enable_metadata_routing=True):
        search = GlobalSearchCV(
            Ridge().set_fit_request(sample_weight=True),
            ALPHAS,
            n_iter=4,
            scoring=make_scorer(r2_score).set_score_request(sample_weight=True),
            cv=GroupKFold(2),
        ).fit(X, y, **metadata)
        expected = grid_search_of(search, **metadata)
    assert_same_results(search.cv_results_, expected.cv_results_)
    assert_array_equal(search.predict(X), expected.predict(X))


def test_a_pipeline_whose_steps_are_choices():
    pipeline = Pipeline([("scale", "passthrough"), ("model", DummyRegressor())])
    ridge = Ridge()
    space = [
        {"model__strategy": ["mean", "median"]},
        {"scale": [StandardScaler(), None], "model": [ridge], "model__alpha": [1, 9]},
    ]
    search = GlobalSearchCV(pipeline, space, cv=2).fit(X, y)
    expected = GridSearchCV(pipeline, space, cv=2).fit(X, y)
    assert_allclose(
        np.sort(search.cv_results_["mean_test_score"]),
        np.sort(expected.cv_results_["mean_test_score"]),
    )
    assert vars(ridge) == vars(Ridge())


def test_a_dict_that_starts_second_is_searched_too():
    space = [{"c": ["flat"], "b": stats.uniform()}, {"a": stats.uniform()}]
    search = run(
        space, lambda a, b, c: 0 if c == "flat" else 1e-4 - (a - 0.37) ** 2, n_iter=30
    )
    assert search.best_score_ > 0


def test_refits_clones_pickles_and_jobs_change_nothing():
    search = GlobalSearchCV(Ridge(), ALPHAS, n_iter=7, batch_size=2, cv=2)
    expected = search.fit(X, y).cv_results_
    assert is_regressor(search)
    assert_array_equal(pickle.loads(pickle.dumps(search)).predict(X), search.predict(X))
    assert_same_results(search.fit(X, y).cv_results_, expected)
    with parallel_config(backend="threading"):
        parallel = clone(search).set_params(n_jobs=2).fit(X, y)
    assert_same_results(parallel.cv_results_, expected)
    reseeded = clone(search).set_params(random_state=1).fit(X, y)
    assert reseeded.cv_results_["params"] != expected["params"]


def test_verbose_shows_the_batches(capsys):
    run({"a": stats.uniform()}, n_iter=12, batch_size=3, verbose=1)
    lines = capsys.readouterr().out.splitlines()
    assert [int(line.split()[6]) for line in lines] == [5, 3, 3, 1]


def test_callbacks_hear_of_every_fit():
    pytest.importorskip("sklearn.callback")
    tasks = []

    class Listener:
        def setup(self, estimator, context): ...
        def teardown(self, estimator, context): ...
        def on_fit_task_begin(self, estimator, context): ...
        def on_fit_task_end(self, estimator, context):
            tasks.append(context.task_name)

    search = GlobalSearchCV(Formula(), {"a": stats.uniform()}, n_iter=5, cv=2)
    search.set_callbacks(Listener()).fit(X, y)
    assert tasks.count("candidate-split-evaluation") == 10


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("n_iter", value) for value in (0, 2.5, "9", None)],
        *[("batch_size", value) for value in (0, True)],
        *[("random_state", value) for value in (-1, "seed")],
        *[("search_space", value) for value in (None, "alpha", [], [1], {1: [1]})],
        ("search_space", [ALPHAS, {"alhpa": [1]}]),
        *[
            ("search_space", {"alpha": values})
            for values in (1, "ab", [], {1, 2}, stats.loguniform, stats.uniform(0, -1))
        ],
        ("search_space", {"alpha": stats.norm([0, 1])}),
        ("scoring", "nothing"),
        ("cv", "two"),
        ("error_score", "ignore"),
    ],
)
def test_bad_input_is_named_before_any_fit(name, value):
    search = GlobalSearchCV(NeverFitted(), ALPHAS).set_params(**{name: value})
    with pytest.raises((TypeError, ValueError), match=name):
        search.fit(X, y)
