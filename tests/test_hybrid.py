import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import rosen, rosen_der

from sklearn_globopt import global_minimize
from sklearn_globopt.datasets import load_problems
from sklearn_globopt.optimize import hybrid


def centre(n):
    return np.random.default_rng(n).uniform(-3, 3, n)


def bowl(x):
    return np.sum((x - centre(len(x))) ** 2)


def rotated(x):
    axes = np.linalg.qr(np.random.default_rng(0).normal(size=(len(x), len(x))))[0]
    return axes @ (x - centre(len(x)))


def rastrigin(x):
    return bowl(x) + np.sum(10 - 10 * np.cos(2 * np.pi * (x - centre(len(x)))))


# Each has the minimum 0.
TERRAINS = {
    "ripples": rastrigin,
    "curved valley": rosen,
    "ill-conditioned": lambda x: np.logspace(0, 6, len(x)) @ rotated(x) ** 2,
    "kinks": lambda x: np.abs(rotated(x)).sum(),
    "steps": lambda x: np.floor(4 * np.abs(x - centre(len(x)))).sum(),
    "plateau": lambda x: min(bowl(x), 2.0 * len(x)),
    "mostly undefined": lambda x: bowl(x) if bowl(x) < 2 * len(x) else np.nan,
    "single precision": lambda x: np.float32(bowl(x) + 1) - 1,
}


@pytest.mark.parametrize("n", [2, 4, 7])
@pytest.mark.parametrize("terrain", TERRAINS)
def test_no_terrain_stalls_it(terrain, n):
    assert global_minimize(TERRAINS[terrain], [(-5, 5)] * n, f_target=1e-5).status == 4


@pytest.mark.parametrize("n", [2, 8])
def test_mild_noise_leaves_it_within_the_noise(n):
    rng = np.random.default_rng(0)
    res = global_minimize(lambda x: bowl(x) + 0.01 * rng.normal(), [(-5, 5)] * n)
    assert bowl(res.x) < 0.02


@pytest.mark.parametrize("fun", [bowl, rosen, rastrigin])
def test_fifty_variables(fun):
    assert global_minimize(fun, [(-5, 5)] * 50, f_target=1e-6).status == 4


def test_the_limit_on_variables():
    assert hybrid(bowl, bounds=[(-5, 5)] * 1000, f_target=1e-6).status == 4
    with pytest.raises(ValueError, match="limit of 1000"):
        hybrid(pytest.fail, bounds=[(0, 1)] * 1001)


@pytest.mark.parametrize("n", [2, 10])
def test_a_gradient_saves_calls(n):
    options = {"bounds": [(-5, 5)] * n, "f_target": 1e-8}
    res = hybrid(rosen, jac=rosen_der, **options)
    assert res.status == 4
    assert 0 < res.njev <= res.nfev < hybrid(rosen, **options).nfev / 2


def test_a_wrong_gradient_does_not_stall_it():
    res = hybrid(bowl, bounds=[(-5, 5)] * 3, jac=lambda x: centre(3) - x)
    assert_allclose(res.x, centre(3), atol=1e-5)


def test_x0_leads_to_a_well_that_no_sample_would_hit():
    def needle(x):
        return bowl(x) / 100 - np.exp(-1e3 * np.sum((x - 4) ** 2))

    res = hybrid(needle, [4.01] * 3, bounds=[(-5, 5)] * 3)
    assert_allclose(res.x, 4, atol=1e-3)


def test_it_lists_the_local_minima():
    # Each variable has its minima at the outer roots of 4 x**3 - 32 x + 5.
    def wells(x):
        return np.sum(x**4 - 16 * x**2 + 5 * x) + 1e-6 * x[0]

    res = global_minimize(wells, [(-5, 5)] * 2)
    roots = np.sort(np.roots([4, 0, -32, 5]))[::2]
    assert_allclose(res.xl, list(itertools.product(roots, repeat=2)), atol=1e-4)
    assert_array_equal(res.funl, [wells(x) for x in res.xl])
    assert_array_equal(res.xl[0], res.x)


@pytest.mark.parametrize("n", [2, 3])
@pytest.mark.parametrize("rng", range(3))
def test_the_floor_of_a_valley_is_not_listed(n, rng):
    assert_allclose(hybrid(rosen, bounds=[(-5, 5)] * n, rng=rng).xl, [[1] * n], 1e-4)


def test_a_saddle_at_the_start_and_the_floor_of_a_crease_are_not_listed():
    saddle = hybrid(lambda x: x[0] * x[1], bounds=[(-1, 1)] * 2)
    assert_array_equal(saddle.funl, [-1, -1])
    crease = hybrid(lambda x: 10 * abs(x[0] - x[1]) + x @ x, bounds=[(-0.3, 0.7)] * 2)
    assert_allclose(crease.xl, [[0, 0]], atol=1e-3)


def test_the_seed_matters_and_has_a_default():
    def trials(**options):
        return global_minimize(bowl, [(-5, 5)] * 2, history=True, **options).x_iters

    assert_array_equal(trials(), trials(method="hybrid", rng=None))
    assert_array_equal(trials(rng=5), trials(rng=np.random.default_rng(5)))
    assert not np.array_equal(trials(rng=5), trials(rng=6))


@pytest.mark.parametrize("gkls_class", [1, 2, 3, 4, 5, 7])
def test_gkls_functions_are_solved(gkls_class):
    for problem in load_problems(f"gkls-{gkls_class}")[:10]:
        res = hybrid(problem, bounds=problem.bounds, maxfev=10**5, f_target=-1 + 1e-6)
        assert_allclose(res.x, problem.x_min, atol=1e-2)
