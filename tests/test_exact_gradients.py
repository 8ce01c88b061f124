"""``jac="exact"`` and ``fprime="exact"``: whole functions, kinks and the solvers."""

import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special
from scipy.optimize import minimize, minimize_scalar, rosen, rosen_der
from test_exact_derivatives import gradient, guarded
from test_trace import scattered

from sklearn_globopt import global_minimize, global_minimize_scalar, optimize
from sklearn_globopt._core._arithmetic._gradient import ExactGradient
from sklearn_globopt._core._box import make_box
from sklearn_globopt.datasets import load_problems, make_gkls
from sklearn_globopt.grossone import derivatives
from sklearn_globopt.roots import all_roots, first_root


@pytest.mark.parametrize("seed", range(5))
def test_gradients_match_their_formulas(seed):
    rng = np.random.default_rng(seed)
    x, a = rng.normal(size=6), rng.normal(size=(4, 6))

    def in_place(x):
        x -= 1
        out = np.zeros_like(x)
        out[1:] = x[1:] ** 2
        return np.exp(out).sum()

    for fun, expected in [
        (rosen, rosen_der(x)),
        (np.linalg.norm, x / np.linalg.norm(x)),
        (lambda x: np.sum((a @ x - 1) ** 2), 2 * a.T @ (a @ x - 1)),
        (np.prod, np.prod(x) / x),
        (np.var, (x - x.mean()) / 3),
        (np.max, x == x.max()),
        (lambda x: np.abs(np.asarray(x)).sum(keepdims=True), np.sign(x)),
        (lambda x: np.where(x > 0, np.log(x), 0).sum(), (x > 0) / x),
        (lambda x: np.sqrt(x * (x > 0)).sum(), (x > 0) / (2 * abs(x) ** 0.5)),
        (lambda x: (x % 0.7 + np.round(x)).sum(), np.ones(6)),
        (in_place, (np.arange(6) > 0) * 2 * (x - 1) * np.exp((x - 1) ** 2)),
        (lambda x: 2.0, np.zeros(6)),
    ]:
        assert_allclose(gradient(fun, x), expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("fun", "expected"),
    [
        (lambda x: np.linalg.norm(x, 3), np.array([1, -4, 9]) / 36 ** (2 / 3)),
        (lambda x: np.linalg.norm(x, -1), np.array([36, -9, 4]) / 121),
        (lambda x: np.linalg.norm(x, keepdims=True), np.array([1, -2, 3]) / 14**0.5),
        (lambda x: np.percentile(x, 30), [0.6, 0.4, 0]),
        (lambda x: np.percentile(x, 60), [0.8, 0, 0.2]),
        (lambda x: np.quantile(x, [0.3, 1]).sum(), [0.6, 0.4, 1]),
        (lambda x: np.nanquantile(x, q=0.3), [0.6, 0.4, 0]),
        (lambda x: np.percentile(np.stack([x, 2 * x]), 30, 1)[1], [1.2, 0.8, 0]),
        (np.median, [1, 0, 0]),
        (np.average, np.full(3, 1 / 3)),
    ],
)
def test_functions_that_take_a_reduction_for_a_numpy_scalar(fun, expected):
    x = np.array([1.0, -2, 3])
    assert_allclose(gradient(fun, x), expected, rtol=1e-14)
    slope = derivatives(lambda t: fun(x + t * np.array([1, 2, 4])), 0)[1]
    assert_allclose(slope, np.dot(expected, [1, 2, 4]), rtol=1e-14)


@pytest.mark.parametrize(
    "fun",
    [
        scattered,
        lambda x: (x * np.matrix(np.triu(np.ones((3, 3)))))[0, 1] ** 2,
        lambda x: np.multiply(x, np.matrix(np.triu(np.ones((3, 3)))))[0, 1] ** 2,
        lambda x: ((x - np.matrix(np.eye(3))) * np.matrix([1, 2, 3]).T)[1, 0] ** 2,
        lambda x: ((x + np.matrix(np.eye(3))) * np.outer(x, [1, 2, 3]))[1, 0],
        lambda x: np.sum((x - np.ma.array([3, 1, 2])) ** 2),
    ],
)
@pytest.mark.filterwarnings("ignore:the matrix subclass")
def test_indices_and_matrices_mean_what_they_do_for_floats(fun):
    # Central differences are exact for a quadratic.
    x = np.array([1.0, -2, 3])
    expected = [(fun(x + step) - fun(x - step)) / 2 for step in np.eye(3)]
    assert_allclose(gradient(fun, x), expected, atol=1e-13)


def test_a_mask_is_not_dropped():
    data = np.ma.array([1, 2, 1e9], mask=[0, 0, 1])
    with pytest.raises(TypeError, match="masked entries"):
        gradient(lambda x: np.sum((x - data) ** 2), [1, 2, 3])


def test_at_a_kink_the_gradient_is_of_one_piece_inside_the_box():
    assert gradient(lambda x: max(x[0], 0) - max(-x[0], 0), [0]) == [1]
    assert gradient(lambda x: 0 if x[0] == 0 else 2 * x[0], [0]) == [2]
    assert gradient(lambda x: abs(x[0]), [0], bounds=(0, 1)) == [1]
    assert gradient(lambda x: abs(x[0]), [0], bounds=(-1, 0)) == [-1]
    assert sorted(gradient(np.max, [1, 1])) == [0, 1]


@pytest.mark.parametrize(
    "fun",
    [
        lambda x: np.sqrt(x[0]),
        lambda x: np.sqrt(x[0]) ** 2,
        lambda x: 1.0 if x[0] == 0 else np.expm1(x[0]) / x[0],
        np.linalg.norm,
        lambda x: np.cbrt(x[0]) ** 3,
        lambda x: (x[0] ** 0.1) ** 10,
        lambda x: np.cbrt(x[0] ** 3),
        lambda x: np.sqrt(x[0]) * np.sqrt(x[0]),
        lambda x: np.cos(np.sqrt(x[0])),
        lambda x: np.sqrt(np.linalg.norm(x)) ** 2,
        lambda x: np.arccos(1 - x[0]) ** 2,
        lambda x: np.exp(np.log(x[0])),
        lambda x: 1 / (1 / x[0]),
        lambda x: 1 / (1 + np.exp(-np.log(x[0]))),
        lambda x: np.arctan(1 / x[0]),
        lambda x: np.arctan(np.inf / x[0]),
        lambda x: 0.0 ** x[0],
        lambda x: x[0] + np.inf,
    ],
)
def test_a_gradient_that_the_formula_does_not_give_is_not_finite(fun):
    assert not np.isfinite(gradient(fun, [0])).any()


D = np.arange(4.0)


def distances(x):
    points = x.reshape(-1, 2)
    return np.linalg.norm(points[:, None] - points, axis=-1).sum()


@pytest.mark.parametrize(
    ("fun", "twin", "x"),
    [
        (distances, lambda a, b, c, d: 2 * mp.hypot(a - c, b - d), [1, 2, 4, 6]),
        (
            lambda x: np.sum((D / x[0]) ** x[1]),
            lambda a, b: sum((d / a) ** b for d in (1, 2, 3)),
            [2, 0.5],
        ),
        (
            lambda x: np.sum(1 / (1 + (x[0] / D) ** x[1])),
            lambda a, b: sum(1 / (1 + (a / d) ** b) for d in (1, 2, 3)),
            [2, 1.5],
        ),
        (
            lambda x: np.sum(np.exp(-x[0] / D)),
            lambda a: sum(mp.exp(-a / d) for d in (1, 2, 3)),
            [2],
        ),
        (
            lambda x: np.sum(x[1] / (1 + np.exp(-x[0] * np.array([-500, 1, 500])))),
            lambda a, b: sum(b / (1 + mp.exp(-a * t)) for t in (-500, 1, 500)),
            [2, 3],
        ),
        (
            lambda x: np.sum(np.exp(x[0] * (np.log(D) - x[1]))),
            lambda a, b: sum(mp.exp(a * (mp.log(d) - b)) for d in (1, 2, 3)),
            [2, 0.5],
        ),
        (lambda x: x[0] + 1 / (1 + x[0] ** 2000), lambda a: a + 1 / (1 + a**2000), [2]),
        (lambda x: x[0] + np.exp(-x[0]) ** 0.5, lambda a: a + mp.exp(-a / 2), [800]),
        (lambda x: np.log(1 / (1 + np.exp(x[0]))), lambda a: -a, [400]),
        (lambda x: x[0] + np.arccos(x[0] / x[0]), lambda a: a, [2]),
        (lambda x: x[0] + np.sqrt(x[0] / np.inf + x[0] ** np.inf), lambda a: a, [0]),
        (lambda x: x[0] + np.linalg.norm(x) ** 2, lambda a, b: a, [0, 0]),
        (lambda x: x[1] + np.cos(np.linalg.norm(x)), lambda a, b: b, [0, 0]),
        (lambda x: x[0] + np.sqrt(x[0] ** 4), lambda a: a + a * a, [0]),
    ],
)
def test_zero_times_infinity_does_not_spoil_a_smooth_point(fun, twin, x):
    with mp.workdps(40):
        expected = [float(mp.diff(twin, x, row)) for row in np.eye(len(x), dtype=int)]
    assert_allclose(gradient(fun, x, (-999, 999)), expected, rtol=1e-13)


def test_the_gradient_pickles():
    jac = ExactGradient(rosen, make_box([(-2, 2)] * 2), vectorized=False)
    assert_array_equal(pickle.loads(pickle.dumps(jac))([0, 1]), [-2, 200])


@pytest.mark.parametrize(
    "solver",
    [optimize.hybrid, optimize.gosh, optimize.multistart, optimize.branch_and_bound],
)
def test_solvers_take_it_as_they_take_a_function(solver):
    trials, others = [], []

    def fun(x, centre):
        (others if x.dtype == object else trials).append(x)
        return np.sum((x - centre) ** 2)

    options = {"bounds": [(-2, 2)] * 3, "args": (0.3,), "maxfev": 300}
    res = solver(fun, jac="exact", history=True, **options)
    assert (res.nfev, res.njev) == (len(trials), len(others))
    assert res.njev > 0
    by_hand = solver(fun, jac=lambda x, c: 2 * (x - c), history=True, **options)
    assert_array_equal(res.x_iters, by_hand.x_iters)


@pytest.mark.parametrize(
    "fun", [np.linalg.norm, lambda x: np.abs(x).sum(), lambda x: np.sqrt(x).sum()]
)
def test_kinks_and_edges_do_not_end_a_run(fun):
    res = global_minimize(fun, [(0, 1)] * 2, x0=[0, 0], jac="exact", maxfev=200)
    assert (res.fun, res.nfev) == (0, 200)
    res = global_minimize_scalar(
        fun, (0, 1), method="smooth-ltm", jac="exact", tol=0.01
    )
    assert res.fun == 0


def test_integer_fixed_and_vectorized_variables():
    def fun(x):
        return (x[0] - 0.3) ** 2 + [4, 2, 0, 3][int(x[1])] + (x[2] != 5)

    box = [(0, 1), (0, 3), (5, 5)]
    res = global_minimize(fun, box, integrality=[0, 1, 0], jac="exact", maxfev=200)
    assert_allclose(res.x, [0.3, 2, 5])
    res = global_minimize(
        rosen, [(-2, 2)] * 2, jac="exact", vectorized=True, maxfev=400
    )
    assert_allclose(res.x, 1, rtol=1e-5)


def test_smooth_methods_and_roots_need_no_derivative():
    def f(x):
        return np.sin(x) + np.sin(10 * x / 3)

    options = {"variant": "smooth-ak", "lipschitz": 12.2, "jac": "exact"}
    res = minimize_scalar(
        f, bounds=(2.7, 7.5), method=optimize.divide_the_best, options=options
    )
    assert res.lower_bound <= -1.899599349152 <= res.fun < -1.899599
    res = all_roots(np.sin, (1, 10), fprime="exact")
    assert_allclose(res.roots, np.pi * np.arange(1, 4))
    assert res.njev > 0
    assert first_root(lambda x: np.sqrt(x) - 0.5, (0, 1), fprime="exact").root == 0.25
    assert first_root(abs, (-1, 1), fprime="exact").root == 0


def test_a_problem_gives_its_own_gradient():
    problem = make_gkls(2, number=1)
    exact, own = (
        global_minimize(problem, problem.bounds, jac=jac, maxfev=100, history=True)
        for jac in ("exact", problem.jac)
    )
    assert_array_equal(exact.x_iters, own.x_iters)
    problem = load_problems("bisection")[0]
    with pytest.raises(ValueError, match="compiled"):
        global_minimize(problem, problem.bounds, jac="exact")


@pytest.mark.parametrize(
    "fun",
    [
        lambda x: math.sin(x[0]),
        lambda x: float(x @ x),
        lambda x: np.asarray(x, dtype=float).sum(),
        lambda x: special.gamma(x).sum(),
        lambda x: x.sum() if x.dtype == float else 0.0,
        guarded,
    ],
)
def test_a_function_of_floats_is_told_what_to_change(fun):
    with pytest.raises(TypeError, match=r"np\.exp, not math\.exp"):
        global_minimize(fun, [(1, 2)] * 2, jac="exact")


def test_the_advice_for_a_dropped_string_works():
    def fun(x):
        return np.sum((x - 3) ** 2)

    with pytest.raises(ValueError, match="call the solver directly"):
        minimize(fun, [1, 2], jac="exact", method=optimize.diagonal_bundle)
    assert_allclose(optimize.diagonal_bundle(fun, [1, 2], jac="exact").x, 3, rtol=1e-3)


def test_other_strings_are_refused():
    with pytest.raises(TypeError, match="fprime"):
        first_root(np.sin, (1, 4), fprime="exakt")
    with pytest.raises(ValueError, match="drops"):
        minimize(
            np.sum,
            [0.5],
            method=optimize.divide_the_best,
            jac="exact",
            bounds=[(0, 1)],
            options={"variant": "smooth-ltm"},
        )
