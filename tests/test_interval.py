"""What the interval method proves is true, and it proves what it should."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import lsq_linear, minimize, rosen

from sklearn_globopt.datasets import load_problems
from sklearn_globopt.optimize import interval_branch_and_bound as solve
from sklearn_globopt.optimize._interval._clusters import hulls, label_clusters

N_FUNCTIONS = 40
each_problem = pytest.mark.parametrize(
    "problem", load_problems("branch-and-bound"), ids=lambda problem: problem.name
)


def holding(boxes, point, slack=0.0):
    """Count the boxes that hold the point."""
    point = np.asarray(point)
    inside = (boxes[..., 0] - slack <= point) & (point <= boxes[..., 1] + slack)
    return inside.reshape(len(boxes), -1).all(axis=1).sum()


@each_problem
def test_the_problems_of_the_paper_are_proven(problem):
    res = solve(problem, bounds=problem.bounds, tol=1e-8)
    assert (res.success, res.status) == (True, 0)
    assert 0 <= res.fun - res.lower_bound <= 1e-8
    # The collection's figures have 13 digits.
    assert res.lower_bound - 1e-11 <= problem.f_min <= res.fun + 1e-11
    assert res.fun == pytest.approx(problem(res.x), abs=1e-11)
    assert len(res.clusters) == len(res.xl) == len(problem.minimizers)
    assert np.ptp(res.clusters, axis=2).max() < 1e-8
    for minimizer in problem.minimizers:
        assert holding(res.clusters, minimizer, 1e-11) == 1
        assert abs(res.xl - minimizer).max(axis=1).min() < 1e-6
    assert_array_equal(res.xl[0], res.x)
    assert_array_equal(res.funl, np.sort(res.funl))


@each_problem
def test_the_numpy_twins_equal_the_compiled_formulas(problem):
    X, y = problem.sample(50, random_state=0)
    twin = pickle.loads(pickle.dumps(problem))._formula
    assert_allclose([twin(x) for x in X], y, rtol=1e-12, atol=1e-12)


# Each is zero at zero and positive elsewhere, wherever it is defined.
WELLS = [
    lambda t: t * t,
    lambda t: t**4,
    abs,
    lambda t: np.sqrt(abs(t)),
    np.sqrt,
    lambda t: t**1.5,
    lambda t: np.maximum(t, -3 * t),
    lambda t: np.minimum(abs(t), (t - 1) ** 2 + 2.0**-10),
    lambda t: np.exp(t) - 1 - t,
    lambda t: t - np.log1p(t),
    lambda t: t * np.arctan(5 * t),
    lambda t: t * t / 8 + 1 - np.cos(9 * t),
    lambda t: 1 - 1 / (1 + 64 * t * t),
    lambda t: t * t * (2 + np.sin(7 * t)),
    lambda t: np.cbrt(t) * np.tanh(t),
    lambda t: 1 - np.sqrt(1 - t * t),
    lambda t: np.tan(t) ** 2 + t * t,
]
# Each rises strictly from f(0) = 0.
WRAPPERS = [
    lambda y: y,
    np.sqrt,
    np.log1p,
    lambda y: 1 - np.exp(-y / 4),
    lambda y: np.log(y + 1) * 3,
    lambda y: (y + 1) ** 0.75 - 1,
    lambda y: y + np.sin(y) / 2,
    lambda y: y / (1 + y),
]


def make_function(rng):
    """Return a function, its box, its minimum and its minimizers, all exact."""
    n = rng.integers(1, 4)
    centre, minimum = rng.integers(-16, 17, n) / 8, rng.normal()
    # Often zero, which puts a minimizer on a face or a corner, or fixes a variable.
    below, above = rng.choice([0, 0.5, 1, 3], (2, n)) * rng.uniform(0.5, 1.5, (2, n))
    mixing = np.eye(n) + np.tril(rng.integers(-2, 3, (n, n)), -1) * rng.integers(2)
    wells = rng.choice(WELLS, n)
    wrapper = rng.choice(WRAPPERS)
    # Not negative in the box, and so the gradient on a face need not vanish.
    tilt = (1.0 * (below == 0) - (above == 0)) * rng.integers(2, size=n)
    other = np.array([centre[0] + above[0] * rng.integers(2), *centre[1:]])

    def height(d):
        return sum(well(t) for well, t in zip(wells, mixing @ d, strict=True))

    def fun(x):
        total = height(x - centre) + tilt @ (x - centre)
        # A second minimizer, unless the first term is undefined there.
        return wrapper(np.minimum(total, np.sum((x - other) ** 2) * 8)) + minimum

    def plain(x):
        return wrapper(height(x - centre) + tilt @ (x - centre)) + minimum

    bounds = np.column_stack([centre - below, centre + above])
    with np.errstate(all="ignore"):
        if rng.random() < 0.3 and np.isfinite(fun(other)):
            return fun, bounds, minimum, [centre, other]
    return plain, bounds, minimum, [centre]


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_and_the_boxes_hold_whenever_the_search_stops(seed):
    rng, n_proven = np.random.default_rng(seed), 0
    for _ in range(N_FUNCTIONS):
        fun, bounds, minimum, minimizers = make_function(rng)
        for maxfev in (1, int(rng.integers(2, 100)), 2000):
            tol = rng.choice([0, 1e-8, 1e-2]) if maxfev < 2000 else 1e-6
            res = solve(fun, bounds=bounds, maxfev=maxfev, tol=tol)
            assert res.lower_bound <= minimum
            assert not res.fun < minimum
            assert not res.success or res.fun - res.lower_bound <= tol
            for minimizer in minimizers:
                assert holding(res.boxes, minimizer) >= 1
                assert holding(res.clusters, minimizer) == 1
        n_proven += res.success
    assert n_proven > 0.7 * N_FUNCTIONS


@pytest.mark.parametrize("seed", range(20))
def test_no_local_search_goes_below_the_bound(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 5)
    Q, W, phases = rng.normal(size=(n, n)), rng.normal(size=(4, n)), rng.normal(size=4)
    bounds = np.sort(rng.uniform(-3, 3, (n, 2)))

    def fun(x):
        return x @ Q @ x / 4 + np.sum(np.sin(2 * W @ x + phases))

    res = solve(fun, bounds=bounds)
    starts = [res.x, *rng.uniform(*bounds.T, (3, n))]
    least = min(minimize(fun, x0, bounds=bounds).fun for x0 in starts)
    assert res.success
    # The allowance is for NumPy's own rounding.
    assert res.lower_bound - 1e-13 <= least <= res.fun + 1e-13


@pytest.mark.parametrize("seed", range(5))
def test_bounded_least_squares_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)
    A, b = rng.normal(size=(12, 5)), 3 * rng.normal(size=12)
    expected = lsq_linear(A, b, (-0.7, 0.7), method="bvls")
    res = solve(lambda x: np.linalg.norm(A @ x - b), bounds=[(-0.7, 0.7)] * 5)
    assert res.success
    assert res.nfev < 1000
    assert res.lower_bound == pytest.approx(math.sqrt(2 * expected.cost), abs=1e-8)
    assert holding(res.boxes, expected.x, 1e-12)


SQUARE = [(-1, 1)] * 2
CORNERS = [(-1, -1), (-1, 1), (1, -1), (1, 1)]


@pytest.mark.parametrize(
    ("fun", "bounds", "minimum", "minimizers"),
    [
        (rosen, [(-2, 2)] * 5, 0, [[1] * 5]),
        (lambda x: -(x @ x), SQUARE, -2, CORNERS),
        (lambda x: x[0] * x[1], SQUARE, -1, CORNERS[1:3]),
        (lambda x: x[0] ** 2 - x[1] ** 2, SQUARE, -1, [(0, -1), (0, 1)]),
        (lambda x: x**3 - 3 * x, (-2, 2), -2, [-2, 1]),
        (lambda x: np.sqrt(1 - x * x), (-3, 2), 0, [-1, 1]),
        (lambda x: np.sqrt(x[0] - 0.25) + x[1] ** 2, SQUARE, 0, [(0.25, 0)]),
        (lambda x: np.sqrt(x * x - 1), (-3, 2), 0, [-1, 1]),
        (lambda x: x - np.log(x), (0.01, 4), 1, [1]),
        (lambda x: x - np.log(x), (-1, 4), 1, [1]),
        (lambda x: x + 1 / x, (0, 4), 2, [1]),
        (lambda x: x[0] ** x[1], [(-2, 2), (3, 3)], -8, [(-2, 3)]),
        (lambda x: np.sqrt(x[0] * x[1]), [(-4, -1)] * 2, 1, [(-1, -1)]),
        (lambda x: np.log(np.prod(x)), [(1, 3)] * 3, 0, [(1, 1, 1)]),
        (lambda x: -np.sqrt(np.prod(x)), [(0, 2)] * 4, -4, [(2, 2, 2, 2)]),
        (lambda x: 3 - 2 * (x * x), (-1, 2), -5, [2]),
        (lambda x: (x * x + 1) / -2, (-1, 2), -2.5, [2]),
        (lambda x: 4 / (x * x + 1), (-0.5, 1), 2, [1]),
        (lambda x: (x * x + 1) ** -1, (-0.5, 1), 0.5, [1]),
        (lambda x: (x * x - 1) ** 4, (-2, 2), 0, [-1, 1]),
        (lambda x: np.linalg.norm(x - 0.5), SQUARE, 0, [(0.5, 0.5)]),
        (lambda x: np.exp(x @ x), [(-90, 100)] * 2, 1, [(0, 0)]),
        (lambda x: x[0] ** 2, SQUARE, 0, [(0, 0)]),
    ],
)
def test_faces_kinks_and_edges_of_the_domain(fun, bounds, minimum, minimizers):
    res = solve(fun, bounds=bounds)
    assert res.success
    assert res.lower_bound <= minimum <= res.fun <= res.lower_bound + 1e-8
    assert len(res.clusters) == len(minimizers)
    assert all(holding(res.boxes, minimizer) for minimizer in minimizers)


def test_a_needle_that_no_sample_would_hit():
    res = solve(lambda x: x - 9 * np.exp(-((1e9 * (x - 5)) ** 2)), bounds=(0, 10))
    assert res.success
    assert (res.x, res.lower_bound) == pytest.approx((5, -4), abs=1e-8)


def test_a_circle_of_minimizers_ends_soon_and_is_covered():
    res = solve(lambda x: (x @ x - 1) ** 2, bounds=[(-2, 2)] * 2)
    assert (res.success, res.status, len(res.clusters)) == (True, 0, 1)
    assert res.nfev < 20_000
    assert np.ptp(res.boxes, axis=2).max() < 0.05
    for angle in range(50):
        assert holding(res.boxes, (math.cos(angle), math.sin(angle)), 1e-15)


@pytest.mark.parametrize(
    ("fun", "bounds", "infimum"),
    [
        (np.tan, (1, 4), -np.inf),
        (np.log, (0, 1), -np.inf),
        (lambda x: 1 / (x[0] - 0.1) + x[1] ** 2, SQUARE, -np.inf),
        (lambda x: x @ np.log(x), [(0, 1)] * 2, -2 / math.e),
    ],
)
def test_a_singularity_ends_the_run_without_a_claim(fun, bounds, infimum):
    res = solve(fun, bounds=bounds)
    assert (res.success, res.lower_bound) == (False, -np.inf)
    assert "pole" in res.message
    assert res.nfev < 50_000
    assert res.fun < -100 or res.fun == pytest.approx(infimum)


def test_a_gap_below_the_rounding_errors_is_not_claimed():
    def fun(x):
        return np.cos(x) + 1e10 / 3

    strict, default = solve(fun, bounds=(0, 5), tol=1e-9), solve(fun, bounds=(0, 5))
    assert (strict.success, strict.status, default.success) == (False, 9, True)
    assert "rounding" in strict.message
    assert strict.nfev < 100
    assert default.fun - default.lower_bound <= 1e-12 * default.fun


def test_clusters_are_separated_along_any_axis():
    corners = np.array([(0, 0), (1, 1), (0, 9), (9, 9), (9, 0), (2, 2)], float)
    boxes = np.stack([corners, corners + 1], axis=-1)
    labels = label_clusters(boxes)
    assert_array_equal(labels, [0, 0, 1, 3, 2, 0])
    assert_array_equal(hulls(boxes, labels)[0], [(0, 3), (0, 3)])
