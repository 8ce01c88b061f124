import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import rosen

from sklearn_globopt.datasets import load_problems, make_gkls
from sklearn_globopt.optimize import gosh


def q(x):
    return float(np.sum((x - 0.3) ** 2))


@pytest.mark.parametrize(
    ("number", "options", "printed_mean"),
    [
        (1, {"delta": 1e-4}, 180.70),
        (2, {"delta": 1e-4, "max_local_iter": 15}, 563.10),
        (3, {"delta": 1e-7, "max_local_iter": 15}, 920.44),
        (1, {"delta": 1e-4, "local_phase": False}, 174.24),
        (2, {"delta": 1e-4, "local_phase": False}, 622.60),
        (1, {}, 180.70),
        (3, {}, 920.44),
    ],
)
def test_table_3_of_the_paper(number, options, printed_mean):
    trials = []
    for p in load_problems(f"gkls-{number}"):
        res = gosh(
            p, bounds=p.bounds, maxfev=6000, polish=False, history=True, **options
        )
        distances = np.linalg.norm(res.x_iters - p.x_min, axis=1)
        trials.append(np.flatnonzero(distances <= 0.01 * np.sqrt(p.n_features))[0] + 1)
    assert np.mean(trials) == pytest.approx(printed_mean, rel=0.2)


def test_the_first_trials_are_those_of_step_0():
    res = gosh(
        lambda x: x, bounds=(0, 1), curve_level=40, maxfev=3, polish=False, history=True
    )
    assert_allclose(np.sort(res.x_iters), [1 / 6, 1 / 2, 5 / 6])


@pytest.mark.parametrize("smoothness", ["ND", "D", "D2"])
def test_defaults_solve_a_simple_class_to_full_accuracy(smoothness):
    for number in range(1, 21):
        p = make_gkls(2, number=number, distance=0.9, radius=0.2, smoothness=smoothness)
        res = gosh(p, bounds=p.bounds)
        assert res.success
        assert_allclose(res.x, p.x_min, atol=1e-6)


@pytest.mark.parametrize(
    ("fun", "bounds", "x"),
    [
        (q, [(-1, 2)] * 12, 0.3),
        (q, [(-1, 2)] * 30, 0.3),
        (rosen, [(-2, 2)] * 5, 1),
        (lambda x: 10 * abs(x[0] - x[1]) + abs(x.sum() - 0.77), [(0, 1)] * 2, 0.385),
        (lambda x: np.nan if x[0] > 0.25 else q(x), [(0, 1)] * 2, [0.25, 0.3]),
    ],
    ids=["12 variables", "30 variables", "valley", "kink", "edge of the domain"],
)
def test_the_polish_converges(fun, bounds, x):
    res = gosh(fun, bounds=bounds)
    assert res.success
    assert_allclose(res.x, x, atol=1e-5)


def test_without_the_polish_nothing_is_claimed():
    res = gosh(q, bounds=[(0, 1)] * 2, polish=False)
    assert (res.success, res.status, res.nfev) == (False, 1, 2000)


def test_delta_ends_the_search_when_every_interval_is_that_narrow():
    res = gosh(q, bounds=[(0, 1)] * 2, delta=0.02, polish=False)
    assert (res.status, res.nfev) == (0, 3**4)
    assert gosh(q, bounds=[(0, 1)] * 2, delta=0.02).fun < 1e-15


def test_the_default_delta_never_ends_the_search():
    p = make_gkls(2, number=1)
    res = gosh(p, bounds=p.bounds, maxfev=100_000, polish=False, history=True)
    assert len(np.unique(res.x_iters, axis=0)) == 100_000


def test_a_record_of_zero_does_not_hold_the_local_phase():
    res = gosh(lambda x: 0.0, bounds=[(0, 1)] * 2, polish=False, history=True)
    counts = np.histogramdd(res.x_iters, bins=8, range=[(0, 1)] * 2)[0]
    assert counts.min() > 0


@pytest.mark.parametrize("batch_size", [2, 7, 1000])
def test_batches_divide_the_curve_into_the_same_intervals(batch_size):
    p = make_gkls(3, number=5)
    options = {"bounds": p.bounds, "polish": False, "history": True, "delta": 0.001}
    res = gosh(p, batch_size=batch_size, **options)
    # 3**-7 is the first width below delta.
    assert res.nfev == 3**7
    assert_array_equal(
        np.unique(res.x_iters, axis=0), np.unique(gosh(p, **options).x_iters, axis=0)
    )


@pytest.mark.parametrize(
    ("n", "options", "message"),
    [
        (13, {"curve_level": 10}, "limit of 120"),
        (61, {}, "limit of 60 variables"),
        (2, {"curve_level": 53}, "curve_level"),
        (2, {"curve_level": 0}, "curve_level"),
        (2, {"delta": -1}, "delta"),
        (2, {"delta": np.nan}, "delta"),
        (2, {"max_local_iter": 0}, "max_local_iter"),
        (2, {"max_global_iter": -1}, "max_global_iter"),
    ],
)
def test_bad_options_are_refused(n, options, message):
    with pytest.raises(ValueError, match=message):
        gosh(pytest.fail, bounds=[(0, 1)] * n, **options)
