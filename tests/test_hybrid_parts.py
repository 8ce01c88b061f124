"""Each search inside `hybrid`, run alone on the driver."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import lsq_linear, minimize, rosen, rosen_der
from scipy.stats import qmc

from sklearn_globopt._core._objective import ResidualObjective
from sklearn_globopt._core._task import Task
from sklearn_globopt.optimize._hybrid._basins import BasinSampler
from sklearn_globopt.optimize._hybrid._evolution import EvolutionStrategy
from sklearn_globopt.optimize._hybrid._solver import make_sweep
from sklearn_globopt.optimize._local._descent import make_descent


def run(make_search, fun, x0, bounds, maxfev=20_000, integrality=None, **options):
    task = Task(
        fun,
        x0,
        (),
        bounds,
        options,
        gradient_use="optional",
        takes_constraints=True,
        integrality=integrality,
    )
    return task.solve(lambda: make_search(task), maxfev)


def sample(sampler, fun, n_rounds):
    rounds = []
    for _ in range(n_rounds):
        sampler.add_round()
        bounds = [(0, 1)] * sampler.n_variables
        rounds.append(run(lambda _: sampler, fun, None, bounds, history=True).x_iters)
    return np.vstack(rounds)


def test_samples_are_as_even_as_scipys_sobol_points():
    points = sample(BasinSampler(2, 0), np.sum, 16)[:256]
    # Every box of 1/16 by 1/16 holds one point of a Sobol net.
    assert_array_equal(np.histogram2d(*points.T, 16, [(0, 1)] * 2)[0], 1)
    assert qmc.discrepancy(points) < 2 * qmc.discrepancy(
        qmc.Sobol(2, seed=0).random(256)
    )


def test_samples_gather_where_the_trend_is_low_but_leave_no_place_out():
    points = sample(BasinSampler(5, 0), lambda x: x[0], 25)[200:]
    shares = np.histogram(points[:, 0], 4, (0, 1))[0] / len(points)
    assert shares[0] > 0.5
    assert shares.min() > 0.25 / 2.8


def test_each_basin_gets_a_start_by_value_and_at_most_one_by_depth():
    def four_wells(x):
        return np.cos(4 * np.pi * x).sum()

    sampler = BasinSampler(2, 0)
    sample(sampler, four_wells, 12)
    counts = np.histogram2d(*np.transpose(sampler.starts()), 2, [(0, 1)] * 2)[0]
    assert set(counts.flat) <= {1, 2}


def test_a_shallow_well_on_a_slope_gets_a_start():
    def slope(x):
        return x[0] - 0.01 * max(0, 1 - np.linalg.norm(x - 0.7) / 0.1)

    sampler = BasinSampler(2, 0)
    sample(sampler, slope, 12)
    assert np.linalg.norm(np.subtract(sampler.starts(), 0.7), axis=1).min() < 0.1


def test_a_sweep_finds_the_basin_of_a_separable_function():
    def rastrigin(x):
        return np.sum((x - 1) ** 2 - 10 * np.cos(2 * np.pi * (x - 1)))

    res = run(lambda _: make_sweep(6), rastrigin, [-3] * 6, [(-5, 5)])
    assert_allclose(res.x, 1, atol=0.1)


@pytest.mark.parametrize("n", [2, 6, 14])
def test_evolution_learns_a_rotated_ellipsoid(n):
    axes = np.linalg.qr(np.random.default_rng(0).normal(size=(n, n)))[0]
    res = run(
        lambda _: EvolutionStrategy(n, 1e-10, 0),
        lambda x: np.logspace(0, 6, n) @ (axes @ (x - 0.3)) ** 2,
        [0.8] * n,
        [(0, 1)],
    )
    assert res.success
    assert_allclose(res.x, 0.3, atol=1e-6)


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.integers(1, 13), st.sampled_from(["", "jac", "terms"]))
def test_every_descent_solves_bounded_least_squares(seed, n, given):
    rng = np.random.default_rng(seed)
    A, b = rng.normal(size=(2 * n + 2, n)), 3 * rng.normal(size=2 * n + 2)
    terms = ResidualObjective(lambda x: A @ x - b, n, len(b))
    res = run(
        make_descent,
        terms if given == "terms" else lambda x: np.sum((A @ x - b) ** 2),
        rng.uniform(-1.5, 1.5, n),
        [(-1, 1)],
        jac=(lambda x: 2 * (A @ x - b) @ A) if given == "jac" else None,
    )
    assert res.success
    assert_allclose(res.x, lsq_linear(A, b, (-1, 1), method="bvls").x, atol=1e-5)


@pytest.mark.parametrize("jac", [None, rosen_der])
def test_a_constrained_descent_agrees_with_slsqp(jac):
    constraints = [
        {"type": "ineq", "fun": lambda x: 1.5 - x @ x},
        {"type": "eq", "fun": lambda x: x[0] - x[1] - x[2] ** 2},
    ]
    expected = minimize(rosen, [0.5] * 4, constraints=constraints, tol=1e-14)
    res = run(
        make_descent, rosen, [0.5] * 4, [(-2, 2)], constraints=constraints, jac=jac
    )
    assert_allclose(res.x, expected.x, atol=1e-5)


def test_a_descent_follows_a_kink():
    def crease(x):
        return 10 * abs(x[1] - x[0] ** 2) + abs(x[0] - 0.7)

    assert run(make_descent, crease, [0.1, 0.9], [(-1, 1)]).fun < 1e-5


def test_real_variables_follow_an_integer_along_a_valley():
    def valley(x):
        return (x[0] - 7) ** 2 + 100 * (x[1] - x[0] / 2) ** 2

    task = Task(valley, [2, 1], (), [(0, 10)], {}, integrality=[True, False])
    assert_allclose(task.solve(lambda: make_descent(task), 5000).x, [7, 3.5], atol=1e-5)
