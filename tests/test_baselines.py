"""What is particular to the baselines; test_contract.py holds their conduct."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_globopt.benchmark._baselines import BASELINES
from sklearn_globopt.benchmark._baselines._population import reflect
from sklearn_globopt.datasets import make_pinter

every_baseline = pytest.mark.parametrize("name", BASELINES)
with_population = pytest.mark.parametrize(
    "name", [name for name in BASELINES if name != "simulated-annealing"]
)


def bowl(x):
    return float(x @ x)


def trials(name, fun, bounds, **options):
    return BASELINES[name](fun, bounds=bounds, history=True, **options).x_iters


def test_reflection_is_the_loop_of_the_thesis():
    for start in [*np.random.default_rng(0).uniform(-9, 9, 100), -1, 0, 1, 2]:
        x = start
        while not 0 <= x <= 1:
            x = -x if x < 0 else 2 - x
        assert reflect(start) == pytest.approx(x, abs=1e-14)


@every_baseline
def test_the_ends_of_an_interval_come_first(name):
    assert_array_equal(trials(name, bowl, [(-1, 2)], maxfev=2).ravel(), [-1, 2])
    with_start = trials(name, bowl, [(-1, 2)], x0=[1], maxfev=3)
    assert_array_equal(with_start.ravel(), [1, -1, 2])


@every_baseline
@pytest.mark.parametrize("n", [1, 3])
def test_trials_depend_on_the_seed_but_not_on_batch_or_budget(name, n):
    bounds = [(-1, 2)] * n
    expected = trials(name, bowl, bounds, rng=1, maxfev=200)
    batched = trials(name, bowl, bounds, rng=1, maxfev=300, batch_size=7)
    assert_array_equal(batched[:200], expected)
    assert not np.array_equal(trials(name, bowl, bounds, rng=2, maxfev=200), expected)


@every_baseline
@pytest.mark.parametrize("sides", [[1e308], [1e-310], [1e308, 1e308], [1e-300, 1e300]])
def test_extreme_boxes_are_still_searched(name, sides):
    bounds = [(0, side) for side in sides]
    points = trials(name, lambda x: abs(x[0] / sides[0] - 0.5), bounds, maxfev=100)
    # A NaN would become the lower bound.
    assert np.all(points[20:] > 0)


@with_population
@pytest.mark.parametrize("size", [5, 1001, 6.5, "10"])
def test_a_bad_population_size_is_refused(name, size):
    with pytest.raises((TypeError, ValueError), match="population_size"):
        BASELINES[name](pytest.fail, bounds=[(0, 1)], population_size=size)


@pytest.mark.parametrize("name", ["ga", "de", "pso", "firefly"])
@pytest.mark.parametrize("size", [6, 7])
def test_an_iteration_is_a_generation(name, size):
    res = BASELINES[name](bowl, bounds=[(-1, 2)] * 2, population_size=size, maxiter=3)
    assert res.nfev == 4 * size


def test_a_mutant_is_made_of_the_five_other_members():
    x = trials("de", bowl, [(0, 1)], population_size=6, maxfev=12).ravel()
    for i, mutant in enumerate(x[6:]):
        orders = itertools.permutations(np.delete(x[:6], i))
        allowed = [reflect(a + 0.7 * (b - c + d - e)) for a, b, c, d, e in orders]
        assert np.isclose(allowed, mutant, rtol=0, atol=1e-14).any()


def test_the_top_speed_follows_the_longest_side():
    x = trials("pso", bowl, [(-5, 5), (-2, 2)], maxfev=1000).reshape(10, 100, 2)
    assert_allclose(np.abs(np.diff(x, axis=0)).max(axis=(0, 1)), 1.5)


# Table 2.5 of the thesis: mean trials to come within 1e-4 of the interval's length.
@pytest.mark.parametrize(
    ("name", "published"),
    list(
        {
            "de": 184.6,
            "pso": 190.8,
            "abc": 299.9,
            "firefly": 676.6,
            "simulated-annealing": 2249.7,
        }.items()
    ),
)
def test_means_on_pinter_functions_are_near_the_published_ones(name, published):
    counts = []
    for seed in range(100):
        problem = make_pinter(random_state=seed)
        x = trials(name, problem, problem.bounds, rng=seed, maxfev=10_000)
        counts.extend(np.flatnonzero(np.abs(x - problem.x_min) <= 1e-3)[:1] + 1)
    assert len(counts) >= 90
    assert published / 2 < np.mean(counts) < 2 * published
