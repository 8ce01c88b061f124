import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy import inf, pi, sin
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import (
    Bounds,
    LinearConstraint,
    NonlinearConstraint,
    linprog,
    minimize,
)
from scipy.sparse import csr_array

from sklearn_globopt import global_minimize, global_minimize_scalar, optimize

BOX = [(0, 1)] * 2


def q(x):
    return float(np.sum((x - 0.3) ** 2))


def never(*args):
    pytest.fail("called before the input was refused")


def at_most_zero(fun):
    return NonlinearConstraint(fun, -inf, 0)


def zero(fun):
    return NonlinearConstraint(fun, 0, 0)


@pytest.mark.parametrize("jac", [None, lambda x: 2 * (x - 0.3)])
@pytest.mark.parametrize(
    ("constraints", "x"),
    [
        ({"type": "ineq", "fun": lambda x: x[0] + x[1] - 1}, [0.5, 0.5]),
        ({"type": "eq", "fun": lambda x: x[0] + x[1] - 1}, [0.5, 0.5]),
        ({"type": "ineq", "fun": lambda x, c: x[0] - c, "args": (0.4,)}, [0.4, 0.3]),
        (
            {"type": "ineq", "fun": lambda x, c: x[0] - c, "args": np.array(0.4)},
            [0.4, 0.3],
        ),
        (LinearConstraint([[1, 1]], 1, inf), [0.5, 0.5]),
        (LinearConstraint(csr_array([[1, 1]]), 1, 1), [0.5, 0.5]),
        (LinearConstraint([[1, 1], [2, 2]], [1, 2], [1, 2]), [0.5, 0.5]),
        (LinearConstraint([[1, 1]], 0.1, 0.4), [0.2, 0.2]),
        (LinearConstraint([[1, 1]], 2, inf), [1, 1]),
        (NonlinearConstraint(lambda x: x, [0.5, 0.6], inf), [0.5, 0.6]),
        (NonlinearConstraint(lambda x: x, [0.7, -inf], [0.7, 0.1]), [0.7, 0.1]),
        (NonlinearConstraint(lambda x: 1e6 * (x @ x), 5e5, inf), [0.5, 0.5]),
        (NonlinearConstraint(lambda x: x @ x, 0, 1), [0.3, 0.3]),
        (Bounds([0.5, 0], 1), [0.5, 0.3]),
        ([at_most_zero(lambda x: x[0] - 0.1), zero(lambda x: x[1] - 0.9)], [0.1, 0.9]),
        # Two inequalities that leave no interior.
        (at_most_zero(lambda x: [x.sum() - 1, 1 - x.sum()]), [0.5, 0.5]),
    ],
)
def test_every_form_is_honoured(constraints, x, jac):
    res = minimize(
        q, [0, 0], jac=jac, method=optimize.hybrid, bounds=BOX, constraints=constraints
    )
    assert res.success
    assert res.maxcv <= 1e-8
    assert_allclose(res.x, x, atol=1e-5)
    assert res.fun == q(res.x) == pytest.approx(q(np.array(x)), abs=1e-7)


def g05_balances(x):
    return [
        1000 * (sin(-x[2] - 0.25) + sin(-x[3] - 0.25)) + 894.8 - x[0],
        1000 * (sin(x[2] - 0.25) + sin(x[2] - x[3] - 0.25)) + 894.8 - x[1],
        1000 * (sin(x[3] - 0.25) + sin(x[3] - x[2] - 0.25)) + 1294.8,
    ]


def g09(x):
    a, b, c, d, e, f, g = x
    return (
        (a - 10) ** 2 + 5 * (b - 12) ** 2 + c**4 + 3 * (d - 11) ** 2 + 10 * e**6
    ) + (7 * f**2 + g**4 - 4 * f * g - 10 * f - 8 * g)


def g09_limits(x):
    a, b, c, d, e, f, g = x
    return [
        2 * a**2 + 3 * b**4 + c + 4 * d**2 + 5 * e - 127,
        7 * a + 3 * b + 10 * c**2 + d - e - 282,
        23 * a + b**2 + 6 * f**2 - 8 * g - 196,
        4 * a**2 + b**2 - 3 * a * b + 2 * c**2 + 5 * f - 11 * g,
    ]


def g10_limits(x):
    a, b, c, d, e, f, g, h = x
    return [
        0.0025 * (d + f) - 1,
        0.0025 * (e + g - d) - 1,
        0.01 * (h - e) - 1,
        833.33252 * d + 100 * a - a * f - 83333.333,
        1250 * (e - d) + b * (d - g),
        1250000 - 2500 * e + c * (e - h),
    ]


def g13_balances(x):
    return [x @ x - 10, x[1] * x[2] - 5 * x[3] * x[4], x[0] ** 3 + x[1] ** 3 + 1]


# Liang et al., "Problem definitions and evaluation criteria for the CEC 2006 special
# session on constrained real-parameter optimization", with exact equalities.
CEC_2006 = {
    "g03": (
        lambda x: -(10**5) * np.prod(x),
        [(0, 1)] * 10,
        zero(lambda x: x @ x - 1),
        -1,
    ),
    "g05": (
        lambda x: 3 * x[0] + 1e-6 * x[0] ** 3 + 2 * x[1] + 2e-6 / 3 * x[1] ** 3,
        [(0, 1200)] * 2 + [(-0.55, 0.55)] * 2,
        [LinearConstraint([0, 0, 1, -1], -0.55, 0.55), zero(g05_balances)],
        5126.4981,
    ),
    "g06": (
        lambda x: (x[0] - 10) ** 3 + (x[1] - 20) ** 3,
        [(13, 100), (0, 100)],
        at_most_zero(
            lambda x: [100 - sum((x - 5) ** 2), sum((x - [6, 5]) ** 2) - 82.81]
        ),
        -6961.813876,
    ),
    "g08": (
        lambda x: -(sin(2 * pi * x[0]) ** 3) * sin(2 * pi * x[1]) / x[0] ** 3 / x.sum(),
        [(0, 10)] * 2,
        at_most_zero(lambda x: [x[0] ** 2 - x[1] + 1, 1 - x[0] + (x[1] - 4) ** 2]),
        -0.09582504,
    ),
    "g09": (g09, [(-10, 10)] * 7, at_most_zero(g09_limits), 680.630057),
    "g10": (
        lambda x: x[:3].sum(),
        [(100, 1e4)] + [(1e3, 1e4)] * 2 + [(10, 1e3)] * 5,
        at_most_zero(g10_limits),
        7049.248021,
    ),
    "g11": (
        lambda x: x[0] ** 2 + (x[1] - 1) ** 2,
        [(-1, 1)] * 2,
        zero(lambda x: x[1] - x[0] ** 2),
        0.75,
    ),
    "g13": (
        lambda x: np.exp(np.prod(x)),
        [(-2.3, 2.3)] * 2 + [(-3.2, 3.2)] * 3,
        zero(g13_balances),
        0.05394985,
    ),
}


@pytest.mark.parametrize("name", CEC_2006)
def test_published_problems(name):
    fun, bounds, constraints, f_min = CEC_2006[name]
    res = global_minimize(fun, bounds, constraints=constraints)
    assert res.success
    assert res.maxcv <= 1e-8
    assert res.fun == pytest.approx(f_min, rel=1e-6)


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.integers(2, 8))
def test_linear_programs_agree_with_linprog(seed, n):
    rng = np.random.default_rng(seed)
    costs, A, inside = rng.normal(size=n), rng.normal(size=(n, n)), rng.random(n)
    upper = A @ inside + np.append(0, rng.random(n - 1))
    lower = np.append(upper[0] if seed % 2 else -inf, np.full(n - 1, -inf))
    equality = {"A_eq": A[:1], "b_eq": upper[:1]} if seed % 2 else {}
    res = global_minimize(
        costs.__matmul__,
        [(0, 1)] * n,
        constraints=LinearConstraint(A, lower, upper),
        maxfev=500,
    )
    expected = linprog(costs, A, upper, bounds=(0, 1), **equality).fun
    assert res.fun == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("n", [2, 6])
def test_a_tiny_feasible_set_outside_which_the_objective_fails(n):
    def depth(x):
        return 1e-6 - np.sum((x - 0.8) ** 2)

    def fun(x):
        assert depth(x) >= 0
        return x.sum()

    res = global_minimize(
        fun, [(0, 1)] * n, constraints={"type": "ineq", "fun": depth}, history=True
    )
    assert res.fun == pytest.approx(0.8 * n - 1e-3 * np.sqrt(n), abs=1e-7)
    assert np.isnan(res.func_vals[[depth(x) < 0 for x in res.x_iters]]).all()
    assert res.nfev == len(res.x_iters) == 1000 * n


def test_a_feasible_set_in_pieces():
    def gap_to_a_ball(x):
        return np.linalg.norm(x - np.clip(x.round(), 1, 9)) - 0.1

    target = np.array([7.4, 2.3, 8.2])
    res = global_minimize(
        lambda x: np.linalg.norm(x - target),
        [(0, 10)] * 3,
        constraints=at_most_zero(gap_to_a_ball),
    )
    assert res.fun == pytest.approx(np.linalg.norm([0.4, 0.3, 0.2]) - 0.1, abs=1e-7)


def test_a_constraint_may_be_undefined_or_a_step():
    for fun in (lambda x: np.nan if x[0] < 0.6 else -1, lambda x: float(x[0] < 0.6)):
        res = global_minimize(q, BOX, constraints=at_most_zero(fun))
        assert res.x[0] >= 0.6
        assert_allclose(res.x, [0.6, 0.3], atol=1e-3)


@pytest.mark.parametrize("kind", ["ineq", "eq"])
@pytest.mark.parametrize("bounds", [BOX, [(1, 1)] * 2])
def test_no_feasible_point_is_a_failure(kind, bounds):
    res = global_minimize(
        q, bounds, constraints={"type": kind, "fun": lambda x: x[0] - 2}, f_target=9
    )
    assert (res.success, res.status, res.x[0], res.maxcv) == (False, 8, 1, 1)


def test_args_go_to_the_objective_alone_and_no_call_leaves_the_box():
    bounds, seen = np.array([(0.3, 0.9), (-0.1, 0.2)]), []
    res = global_minimize(
        lambda x, sign: sign * x.sum(),
        bounds,
        args=(-1,),
        constraints={"type": "ineq", "fun": lambda x: seen.append(x) or 5 - x[0]},
    )
    assert res.fun == pytest.approx(-1.1)
    assert len(seen) == res.nfev
    assert np.all((bounds[:, 0] <= seen) & (seen <= bounds[:, 1]))


def test_one_variable_goes_to_hybrid():
    res = global_minimize_scalar(
        np.sin, (0, 10), constraints=iter([{"type": "ineq", "fun": lambda x: x - 5}])
    )
    assert res.x == res.xl[0] == pytest.approx(5)


def test_batches_reach_the_objective_without_their_infeasible_points():
    options = {"constraints": LinearConstraint([1, 1], 1), "batch_size": 7}
    res = global_minimize(
        lambda x: np.sum((x - 0.3) ** 2, axis=0), BOX, vectorized=True, **options
    )
    assert_array_equal(res.x, global_minimize(q, BOX, **options).x)
    assert res.fun == pytest.approx(0.08)


def test_an_exception_of_a_constraint_reaches_the_caller():
    error, calls = KeyError(), []

    def constraint(x):
        calls.append(x)
        if len(calls) == 7:
            raise error
        return 1.0

    with pytest.raises(KeyError) as caught:
        global_minimize(q, BOX, constraints={"type": "ineq", "fun": constraint})
    assert caught.value is error
    assert len(calls) == 7


@pytest.mark.parametrize(
    "constraints",
    [
        never,
        "ineq",
        {"fun": never},
        {"type": "less", "fun": never},
        {"type": "eq"},
        LinearConstraint([[1, 1, 1]], 0, 1),
        LinearConstraint([[1, np.nan]], 0, 1),
        NonlinearConstraint(never, 1, 0),
        NonlinearConstraint(never, np.nan, 0),
        NonlinearConstraint(never, [0, 0], [1, 1, 1]),
        NonlinearConstraint(lambda x: x, [0, 0, 0], 1),
        {"type": "eq", "fun": lambda x: None},
    ],
)
def test_bad_constraints_are_refused(constraints):
    with pytest.raises((TypeError, ValueError), match=r"constraints\[0\]"):
        global_minimize(never, BOX, constraints=constraints)
