import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import lsq_linear, rosen

from sklearn_globopt._core._task import Task
from sklearn_globopt.optimize._local._simplex import SimplexSearch
from sklearn_globopt.optimize._local._trust_region import TrustRegionSearch


def descend(search, fun, x0, bounds):
    return Task(fun, x0, (), [bounds], {}).solve(lambda: search(len(x0), 1e-8), 20_000)


@given(st.integers(0, 2**32), st.integers(1, 13))
def test_trust_region_solves_bounded_least_squares(seed, n):
    rng = np.random.default_rng(seed)
    A, b = rng.normal(size=(2 * n + 2, n)), 3 * rng.normal(size=2 * n + 2)
    x0 = rng.uniform(-1.5, 1.5, n)
    res = descend(TrustRegionSearch, lambda x: np.sum((A @ x - b) ** 2), x0, (-1, 1))
    assert res.success
    assert_allclose(res.x, lsq_linear(A, b, (-1, 1), method="bvls").x, atol=1e-5)


@pytest.mark.parametrize("n", [2, 5, 8, 14])
@pytest.mark.parametrize(
    ("fun", "f_min"),
    [(rosen, 0), (lambda x: np.exp(9 * x @ x), 1)],
    ids=["curved valley", "steep wall"],
)
def test_trust_region_reaches_the_bottom(n, fun, f_min):
    res = descend(TrustRegionSearch, fun, np.linspace(0.1, 0.9, n) ** 2, (-2, 2))
    assert res.fun == pytest.approx(f_min, abs=1e-9)


@pytest.mark.parametrize("n", [1, 2, 4])
def test_simplex_follows_kinks(n):
    res = descend(SimplexSearch, lambda x: np.abs(x - 0.3).max(), [0.9] * n, (0, 1))
    assert res.success
    assert_allclose(res.x, 0.3, atol=1e-5)
