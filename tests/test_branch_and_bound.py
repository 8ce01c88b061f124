"""`branch_and_bound` and `multistart`."""

import numpy as np
import pytest
from benchmarks.branch_and_bound import PAPER, count_calls, is_minimal
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize, rosen, rosen_der
from scipy.spatial.distance import cdist, pdist

from sklearn_globopt import global_minimize
from sklearn_globopt.datasets import load_problems, make_gkls
from sklearn_globopt.optimize import branch_and_bound, multistart

PROBLEMS = load_problems("branch-and-bound")
SHUBERT, HANSEN = PROBLEMS[10:]
SQUARE = [(-1, 2)] * 2

both = pytest.mark.parametrize("solve", [branch_and_bound, multistart])


def bowl(x):
    return float(np.sum((x - 0.3) ** 2))


def bowl_gradient(x):
    return 2 * (x - 0.3)


def never(x):
    pytest.fail("called before the input was refused")


def test_the_12_problems_take_at_most_a_quarter_more_calls_than_the_paper():
    calls = [count_calls("branch-and-bound", p, 40_000) for p in PROBLEMS]
    assert sum(calls) <= 1.25 * sum(PAPER)


@both
@pytest.mark.parametrize("problem", [SHUBERT, HANSEN], ids=repr)
@pytest.mark.parametrize("has_jac", [True, False])
def test_all_nine_minimizers_are_returned_once(solve, problem, has_jac):
    jac = problem.jac if has_jac else None
    res = solve(problem, bounds=problem.bounds, jac=jac, maxfev=100_000)
    found = res.xl[is_minimal(problem, res.funl)]
    assert len(found) == 9
    assert cdist(problem.minimizers, found).min(axis=1).max() < 1e-5
    assert res.success
    assert_array_equal(res.xl[0], res.x)
    assert_array_equal(res.funl, np.sort([problem(x) for x in res.xl]))


def test_the_outer_loop_finds_all_400_minimizers_of_shubert():
    # A sum of one function of each variable, which has 20 minimizers, an end included.
    grid = np.linspace(-10, 10, 20001)
    values = np.pad([SHUBERT([t, 0]) for t in grid], 1, constant_values=np.inf)
    line = grid[(values[1:-1] < values[:-2]) & (values[1:-1] < values[2:])]
    exact = np.stack(np.meshgrid(line, line), axis=-1).reshape(-1, 2)
    options = {"bounds": SHUBERT.bounds, "jac": SHUBERT.jac, "maxfev": 200_000}
    res = branch_and_bound(SHUBERT, **options)
    assert len(res.xl) == len(exact) == 400
    assert cdist(exact, res.xl).min(axis=1).max() < 1e-3
    assert len(branch_and_bound(SHUBERT, max_passes=1, **options).xl) < 400


@both
@pytest.mark.parametrize("problem", PROBLEMS, ids=repr)
def test_what_is_listed_are_local_minimizers(solve, problem):
    res = solve(problem, bounds=problem.bounds, jac=problem.jac, maxfev=3000)
    lower, upper = np.transpose(problem.bounds)
    reach = 1e-3 * (upper - lower)
    # The best point is listed even if the budget cut its descent short.
    for x in res.xl[int(not res.success) :][:10]:
        near = np.column_stack([x - reach, x + reach]).clip(
            lower[:, None], upper[:, None]
        )
        polished = minimize(problem, x, jac=problem.jac, bounds=near, tol=1e-14)
        assert np.all(np.abs(polished.x - x) < 0.01 * reach)


@both
@pytest.mark.parametrize("seed", range(10))
def test_estimated_bounds_are_never_reported(solve, seed):
    problem = make_gkls(2, random_state=seed)
    res = solve(problem, bounds=problem.bounds, rng=seed, max_passes=1 + seed)
    assert res.lower_bound == -np.inf
    assert res.fun >= problem.f_min


@both
def test_a_run_of_one_pass_is_the_start_of_a_longer_one(solve):
    options = {"bounds": HANSEN.bounds, "jac": HANSEN.jac, "maxfev": 10**6}
    one, two = (solve(HANSEN, max_passes=n, history=True, **options) for n in (1, 2))
    assert (one.status, one.success) == (0, True)
    assert "not a proof" in one.message
    assert one.nfev < two.nfev
    assert_array_equal(two.x_iters[: one.nfev], one.x_iters)


def test_samples_are_the_centre_then_the_axes_then_random():
    res = branch_and_bound(bowl, bounds=[(0, 10)] * 2, n_samples=200, history=True)
    assert_allclose(res.x_iters[:5], [[5, 5], [8, 5], [2, 5], [5, 8], [5, 2]], atol=0.1)
    assert_allclose(res.x_iters[5:200].std(axis=0), 10 / np.sqrt(12), rtol=0.15)


def test_a_monotone_box_is_reduced_to_its_face():
    res = branch_and_bound(
        lambda x: x[0] + bowl(x[1:]),
        bounds=SQUARE,
        jac=lambda x: [1, bowl_gradient(x[1])],
        max_passes=1,
        history=True,
    )
    assert_allclose(res.xl, [[-1, 0.3]], atol=1e-7)
    # The three samples of the face x[0] = -1.
    face = [[-1, 0.5], [-1, 1.4], [-1, -0.4]]
    assert cdist(face, res.x_iters[res.x_iters[:, 0] == -1]).min(axis=1).max() <= 0.03


def test_a_box_with_one_minimizer_is_not_divided():
    res = branch_and_bound(bowl, bounds=SQUARE, jac=bowl_gradient, max_passes=1)
    assert_allclose(res.xl, [[0.3, 0.3]], atol=1e-8)
    assert res.nfev == res.njev <= 5 * 8


@both
@pytest.mark.parametrize("n_samples", [1, 2, 30])
def test_any_number_of_samples_will_do(solve, n_samples):
    res = solve(bowl, bounds=SQUARE, n_samples=n_samples)
    assert_allclose(res.xl, [[0.3, 0.3]], atol=1e-6)


@both
def test_samples_are_not_allocated_up_front(solve):
    assert solve(bowl, bounds=SQUARE, n_samples=10**30, maxfev=50).nfev == 50


@both
@pytest.mark.parametrize(
    ("radius", "count"), [(None, 2), (1.9, 2), (2.1, 1), (1e308, 1)]
)
def test_cluster_radius_is_in_the_units_of_x(solve, radius, count):
    res = solve(lambda x: (x * x - 1) ** 2, bounds=(-20, 30), cluster_radius=radius)
    assert len(res.xl) == count
    assert_allclose(np.abs(res.xl), 1, atol=1e-5)


@both
def test_stationary_points_on_the_axes_of_symmetry_are_not_minimizers(solve):
    res = solve(
        lambda x: np.sum((x * x - 1) ** 2),
        bounds=[(-2, 2)] * 2,
        x0=[0, 0],
        jac=lambda x: 4 * x * (x * x - 1),
    )
    assert_allclose(np.abs(res.xl), np.ones((4, 2)), atol=1e-7)
    assert pdist(res.xl).min() > 1.9


@both
@pytest.mark.parametrize("has_jac", [True, False])
def test_a_stiff_variable_makes_no_false_minimizers(solve, has_jac):
    weights = np.array([1e8, 1])
    jac = (lambda x: weights * bowl_gradient(x)) if has_jac else None
    res = solve(lambda x: weights @ (x - 0.3) ** 2, bounds=SQUARE, jac=jac)
    assert_allclose(res.xl, [[0.3, 0.3]], atol=1e-3)


@both
@pytest.mark.parametrize(
    "fun",
    [
        lambda x: 1e300 * bowl(x),
        lambda x: 1e-290 * bowl(x),
        lambda x: 1e6 + bowl(x),
        lambda x: np.float32(1 + bowl(x)),
        lambda x: -np.exp(-300 * bowl(x)),
    ],
    ids=["huge", "tiny", "offset", "float32", "plateau"],
)
def test_awkward_values_give_one_minimizer(solve, fun):
    res = solve(fun, bounds=SQUARE)
    assert res.success
    assert_allclose(res.xl, [[0.3, 0.3]], atol=3e-3)


@both
def test_a_gradient_that_is_not_finite_is_replaced_by_differences(solve):
    res = solve(bowl, bounds=SQUARE, jac=lambda x: [np.nan, np.inf])
    assert_allclose(res.xl, [[0.3, 0.3]], atol=1e-6)


@both
@pytest.mark.parametrize(
    ("fun", "jac"),
    [
        (lambda x: 10 * abs(x[0] - x[1]) + (x.sum() - 0.6) ** 2, None),
        (bowl, lambda x: -bowl_gradient(x)),
    ],
    ids=["kink", "wrong gradient"],
)
def test_a_stalled_descent_is_no_success(solve, fun, jac):
    res = solve(fun, bounds=SQUARE, jac=jac)
    assert not res.success
    assert "not locally converged" in res.message


@both
def test_batches_and_seeds(solve):
    def trials(**options):
        return solve(SHUBERT, bounds=SHUBERT.bounds, history=True, **options).x_iters

    assert_array_equal(trials(batch_size=7), trials())
    assert_array_equal(trials(batch_size=7, jac=SHUBERT.jac), trials(jac=SHUBERT.jac))
    assert not np.array_equal(trials(rng=1), trials(rng=2))


@both
@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[(n, v) for n in ("n_samples", "max_passes") for v in (0, -1, 2.5, "3", True)],
        *[("cluster_radius", v) for v in (0, -1, np.nan, np.inf, "1", [1, 1])],
        ("bounds", [(0, 1)] * 1001),
    ],
)
def test_bad_options_are_refused(solve, name, value):
    with pytest.raises((ValueError, TypeError), match=name):
        solve(never, **{"bounds": SQUARE, name: value})


@pytest.mark.parametrize("method", ["branch-and-bound", "multistart"])
@pytest.mark.parametrize("side", [300, 1e3, 1e4])
def test_the_floor_of_a_narrow_valley_is_no_minimizer(method, side):
    options = {"bounds": [(-side, side)] * 2, "method": method, "jac": rosen_der}
    assert_allclose(global_minimize(rosen, **options).xl, [[1, 1]], atol=1e-6)
    cut_short = global_minimize(rosen, maxfev=50, **options)
    assert cut_short.fun < 1e-8 or not cut_short.success
