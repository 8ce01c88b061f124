"""`hybrid` and `gosh` fill each batch with distinct points, and make use of them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import NonlinearConstraint, lsq_linear, minimize, rosen, rosen_der

from sklearn_globopt.datasets import make_gkls
from sklearn_globopt.optimize import gosh, hybrid

both_solvers = pytest.mark.parametrize("solver", [hybrid, gosh])


def bowl(x):
    return np.sum((x - 0.3) ** 2, axis=0)


def rastrigin(x):
    return np.sum((x - 1) ** 2 + 10 - 10 * np.cos(2 * np.pi * (x - 1)), axis=0)


def kink(x):
    return np.abs(x - 0.3).max(axis=0)


# On the slope and the steps, searches meet in a corner of the box.
TERRAINS = [
    bowl,
    rastrigin,
    kink,
    lambda x: x.sum(axis=0),
    lambda x: np.floor(x).sum(axis=0),
    lambda x: 0 * x[0],
    lambda x: np.where(x[0] < 1, np.nan, bowl(x)),
    lambda x: np.nan * x[0],
]


def solve(solver, fun, n, batch_size, bounds=(-4, 5), **options):
    """Return the result and the batches, each with a row for each point."""
    batches = []

    def recorded(X):
        batches.append(X.T.copy())
        return fun(X)

    res = solver(
        recorded, bounds=[bounds] * n, vectorized=True, batch_size=batch_size, **options
    )
    return res, batches


def assert_full_and_distinct(batches, batch_size, n_batches):
    sizes = [len({point.tobytes() for point in batch}) for batch in batches]
    assert sizes == [batch_size] * n_batches


@both_solvers
@settings(max_examples=60)
@given(
    st.sampled_from(TERRAINS),
    st.integers(1, 8),
    st.sampled_from([2, 3, 8, 64]),
    st.integers(1, 150),
    st.integers(0, 2**32),
)
def test_every_batch_is_full(solver, fun, n, batch_size, n_batches, seed):
    maxfev = batch_size * n_batches
    _, batches = solve(solver, fun, n, batch_size, maxfev=maxfev, rng=seed)
    assert_full_and_distinct(batches, batch_size, n_batches)


@pytest.mark.parametrize(
    ("solver", "n", "batch_size", "n_batches"),
    [
        (hybrid, 1000, 2, 600),
        (hybrid, 1000, 700, 3),
        (hybrid, 1, 100_000, 2),
        (hybrid, 12, 20_000, 3),
        (gosh, 60, 2, 200),
        (gosh, 2, 100_000, 2),
    ],
)
def test_extreme_sizes(solver, n, batch_size, n_batches):
    _, batches = solve(solver, bowl, n, batch_size, maxfev=batch_size * n_batches)
    assert_full_and_distinct(batches, batch_size, n_batches)


@both_solvers
@pytest.mark.parametrize("batch_size", [2, 8])
def test_with_a_gradient(solver, batch_size):
    res, batches = solve(solver, rosen, 4, batch_size, (-2, 2), jac=rosen_der)
    assert_full_and_distinct(batches, batch_size, 4000 // batch_size)
    assert res.success
    assert_allclose(res.x, 1, atol=1e-6)


@pytest.mark.parametrize("batch_size", [2, 8, 64])
@pytest.mark.parametrize("lower", [0, 1], ids=["ball", "sphere"])
def test_with_a_constraint(lower, batch_size):
    nfevs = [0]
    res = hybrid(
        np.sum,
        bounds=[(-2, 2)] * 3,
        constraints=NonlinearConstraint(lambda x: x @ x, lower, 1),
        batch_size=batch_size,
        maxfev=3200,
        callback=lambda intermediate_result: nfevs.append(intermediate_result.nfev),
    )
    # The objective is spared outside the ball, so only the callback sees the batches.
    assert_array_equal(np.diff(nfevs), batch_size)
    assert res.success
    assert_allclose(res.x, -(3**-0.5), atol=1e-5)


@pytest.mark.parametrize("batch_size", [2, 8, 64])
@pytest.mark.parametrize("integrality", [[1, 1, 1], [1, 0, 1]])
def test_with_integers(integrality, batch_size):
    res, batches = solve(
        hybrid, bowl, 3, batch_size, (-9, 9), integrality=integrality, maxfev=3200
    )
    assert_full_and_distinct(batches, batch_size, 3200 // batch_size)
    assert len(np.unique(np.vstack(batches), axis=0)) == 3200
    assert res.success
    assert_allclose(res.x, np.where(integrality, 0, 0.3), atol=1e-6)


@pytest.mark.parametrize("batch_size", [7, 64, 5000])
def test_only_the_last_batch_of_a_lattice_has_room(batch_size):
    res, batches = solve(hybrid, rastrigin, 3, batch_size, integrality=True)
    assert (res.nfev, res.status) == (10**3, 0)
    assert len(batches) == -(-(10**3) // batch_size)


@both_solvers
@settings(max_examples=20)
@given(st.integers(0, 2**32), st.integers(2, 9), st.sampled_from([2, 8, 32]))
def test_the_polish_solves_bounded_least_squares(solver, seed, n, batch_size):
    rng = np.random.default_rng(seed)
    A, b = rng.normal(size=(2 * n + 2, n)), 3 * rng.normal(size=(2 * n + 2, 1))
    res, _ = solve(
        solver, lambda X: np.sum((A @ X - b) ** 2, axis=0), n, batch_size, (-1, 1)
    )
    assert res.success
    assert_allclose(res.x, lsq_linear(A, b[:, 0], (-1, 1), method="bvls").x, atol=1e-5)


@both_solvers
@pytest.mark.parametrize("n", [2, 3])
def test_the_polish_follows_a_kink(solver, n):
    res, _ = solve(solver, kink, n, 8)
    assert res.success
    assert_allclose(res.x, 0.3, atol=1e-5)


def test_a_descent_takes_few_batches():
    """Without guesses, an iteration would take one for its step and one for slopes."""
    res, batches = solve(hybrid, rosen, 6, 64, (-2, 2), f_target=1e-8)
    assert res.fun <= 1e-8
    assert len(batches) < 2 * minimize(rosen, np.zeros(6), method="BFGS").nit


def test_lines_that_run_side_by_side_combine_their_gains():
    res, _ = solve(hybrid, rastrigin, 10, 64)
    assert_allclose(res.x, 1, atol=1e-5)


@both_solvers
def test_batches_of_eight_save_most_of_the_rounds(solver):
    def rounds(batch_size):
        problems = (make_gkls(3, number=number) for number in range(1, 21))
        options = {"batch_size": batch_size, "f_target": -0.999, "maxfev": 10**5}
        calls = sum(solver(p, bounds=p.bounds, **options).nfev for p in problems)
        return calls / batch_size

    assert rounds(8) < rounds(1) / 4
