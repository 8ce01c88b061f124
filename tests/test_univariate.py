"""The default in one variable, and what a given constant proves."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from sklearn_globopt import global_minimize_scalar
from sklearn_globopt.datasets import load_problems, make_pinter, make_shekel
from sklearn_globopt.optimize._univariate._variants import VARIANTS

CLASSIC = load_problems("univariate")
seeds = st.integers(0, 2**32)


def miss(problem, x):
    """The distance to the nearest global minimizer, as a share of the interval."""
    return np.abs(problem.minimizers - x).min(axis=0) / np.ptp(problem.bounds)


@pytest.mark.parametrize(
    "problem", CLASSIC + load_problems("univariate-applied"), ids=str
)
@pytest.mark.parametrize(("tol", "accuracy"), [(1e-5, 1e-5), (None, 1e-7)])
def test_default_solves_the_thesis_problems(problem, tol, accuracy):
    res = global_minimize_scalar(problem, problem.bounds, tol=tol)
    assert res.success
    assert miss(problem, res.x) <= accuracy


def test_default_needs_few_trials():
    runs = [
        global_minimize_scalar(p, p.bounds, tol=1e-5, history=True) for p in CLASSIC
    ]
    first_hits = [
        np.flatnonzero(miss(p, run.x_iters) <= 1e-5)[0] + 1
        for p, run in zip(CLASSIC, runs, strict=True)
    ]
    assert np.mean(first_hits) <= 16
    assert np.mean([run.nfev for run in runs]) <= 90


def test_default_solves_random_functions():
    problems = [
        make(random_state=s) for make in (make_pinter, make_shekel) for s in range(500)
    ]
    results = [global_minimize_scalar(p, p.bounds, tol=1e-5) for p in problems]
    assert (
        sum(miss(p, r.x)[0] > 1e-5 for p, r in zip(problems, results, strict=True)) <= 2
    )


@pytest.mark.parametrize(
    ("fun", "bounds", "x", "most_trials"),
    [
        (lambda x: math.tanh(40 * (x - 2.1)), (2, 5), 2, 200),
        (
            lambda x: 0.05 * x - math.exp(-(((x - 8.6) / 0.3) ** 2)),
            (0, 10),
            8.59774987,
            200,
        ),
        (lambda x: x if x > 0.3 else 5, (0, 1), 0.3, 1000),
        (lambda x: math.sqrt(x - 0.3) if x >= 0.3 else math.nan, (0, 1), 0.3, 200),
        (lambda x: math.exp(x * x), (-5, 6), 0, 1000),
        (lambda x: abs(x - 1e-6), (0, 1), 1e-6, 200),
        (lambda x: math.sin(1e4 * x) + x, (0, 1), (1.5 * math.pi - 1e-4) / 1e4, 20_000),
    ],
    ids=["plateau", "well", "jump", "edge", "wall", "near a bound", "1600 minima"],
)
def test_default_on_awkward_shapes(fun, bounds, x, most_trials):
    res = global_minimize_scalar(fun, bounds)
    assert res.x == pytest.approx(x, abs=2e-8 * np.ptp(bounds))
    assert res.nfev <= most_trials


@pytest.mark.parametrize(
    ("fun", "f_min"),
    [
        (lambda x: max(0, abs(x) - 1), 0),
        (lambda x: math.floor(x) ** 2, 0),
        (lambda x: math.sin(x) ** 2 + math.cos(x) ** 2, 1),
    ],
)
def test_default_does_not_comb_a_flat_minimum(fun, f_min):
    res = global_minimize_scalar(fun, (-5, 7))
    assert res.fun == pytest.approx(f_min)
    assert res.nfev < 1000


@given(seeds, st.integers(-200, 200))
def test_default_ignores_the_scale_of_the_values(seed, exponent):
    p = make_pinter(random_state=seed)
    assert_array_equal(
        global_minimize_scalar(
            lambda x: 2.0**exponent * p(x), p.bounds, history=True
        ).x_iters,
        global_minimize_scalar(p, p.bounds, history=True).x_iters,
    )


@given(seeds, st.sampled_from(list(VARIANTS)), st.integers(1, 300), st.floats(1, 5))
def test_a_valid_constant_brackets_the_minimum(seed, method, maxfev, looseness):
    rng = np.random.default_rng(seed)
    scale, side = 10 ** rng.uniform(-6, 6, 2)
    left, offset = side * rng.normal(0, 100), scale * rng.normal(0, 100)
    tip = left + side * rng.uniform()
    rates, weights = rng.uniform(1, 60, 3) / side, scale * rng.uniform(0, 1, 3)
    order = 2 if method == "smooth-ak" else 1
    res = global_minimize_scalar(
        lambda x: offset + weights @ (1 - np.cos(rates * (x - tip))),
        (left, left + side),
        jac=lambda x: (weights * rates) @ np.sin(rates * (x - tip)),
        method=method,
        lipschitz=looseness * weights @ rates**order,
        maxfev=maxfev,
    )
    assert "contradict" not in res.message
    assert res.lower_bound <= offset <= res.fun
    assert np.isfinite(res.lower_bound) or maxfev == 1


@given(seeds, st.sampled_from(["auto", "geom-al", "inf-al"]))
def test_an_exact_constant_is_not_contradicted(seed, method):
    rng = np.random.default_rng(seed)
    tips, depths, slope = rng.uniform(5, 6, 4), rng.normal(size=4), rng.uniform(1, 99)
    res = global_minimize_scalar(
        lambda x: np.min(depths + slope * np.abs(x - tips)),
        (5, 6),
        method=method,
        lipschitz=slope,
    )
    assert res.success
    assert res.lower_bound <= depths.min() <= res.fun


@pytest.mark.parametrize("method", ["auto", "geom-al"])
@pytest.mark.parametrize("problem", CLASSIC, ids=str)
def test_the_proven_gap_follows_from_tol(problem, method):
    res = global_minimize_scalar(
        problem, problem.bounds, method=method, lipschitz=problem.lipschitz
    )
    gap = 0.5 * problem.lipschitz * 1e-5 * np.ptp(problem.bounds)
    assert res.fun - gap <= res.lower_bound <= problem.f_min


def test_a_constant_finds_a_needle():
    res = global_minimize_scalar(
        lambda x: min(1, 1e4 * abs(x - 0.61803)), (0, 1), lipschitz=1e4
    )
    assert res.x == pytest.approx(0.61803, abs=1e-8)


@pytest.mark.parametrize("method", VARIANTS)
def test_a_contradicted_constant_claims_nothing(method):
    problem = CLASSIC[1]
    res = global_minimize_scalar(problem, problem.bounds, method=method, lipschitz=0.01)
    assert (res.success, res.status, res.lower_bound) == (False, 7, -np.inf)
    assert "contradict the Lipschitz constant" in res.message


@pytest.mark.parametrize("problem", CLASSIC, ids=str)
def test_smooth_local_tuning_solves_the_classic_problems(problem):
    res = global_minimize_scalar(problem, problem.bounds, method="smooth-ltm", r=1.2)
    assert miss(problem, res.x) <= 1e-5


def test_geom_al_takes_the_leftmost_lowest_interval_in_a_long_run():
    """Integer slopes and dyadic points make every tie exact."""
    res = global_minimize_scalar(
        lambda x: 0.0, (0, 1), method="geom-al", lipschitz=1, tol=2**-13, history=True
    )
    levels = [np.arange(1, 2**level, 2) / 2**level for level in range(1, 14)]
    assert_array_equal(res.x_iters, np.concatenate([[0, 1], *levels]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"variant": "geom"}, "variant must be one of"),
        ({"method": "geom-al"}, "needs the constant `lipschitz`"),
        ({"r": 1}, "r must be a finite number, above 1"),
        *[({"lipschitz": v}, "lipschitz") for v in (0, -1, np.nan, np.inf, 1e308)],
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        global_minimize_scalar(pytest.fail, (0, 10), **options)


def test_an_array_as_workers_is_refused_by_name():
    with pytest.raises(TypeError, match="workers"):
        global_minimize_scalar(pytest.fail, (0, 10), workers=np.array([1, 2]))
