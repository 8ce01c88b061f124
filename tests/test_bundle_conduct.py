"""The rules of conduct, for the one solver that has no box."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import Bounds, OptimizeWarning, basinhopping, minimize

from sklearn_globopt.datasets import make_chained
from sklearn_globopt.optimize import diagonal_bundle

X0 = (1.0, -2.0, 0.7)
LQ = make_chained(50)


def q(x):
    return float(np.sum((x - 0.3) ** 2))


def slope(x):
    return 2 * (x - 0.3)


def never(x):
    raise AssertionError("evaluated")


@pytest.mark.parametrize(
    "bounds", [None, [(None, None)] * 3, [(-np.inf, None)], Bounds(-np.inf, np.inf)]
)
def test_scipy_calls_it_with_args_and_without_a_box(bounds):
    centre = np.array([-1e6, 0.5, 3e4])
    res = minimize(
        lambda x, c: np.sum((x - c) ** 2),
        X0,
        args=(centre,),
        jac=lambda x, c: 2 * (x - c),
        bounds=bounds,
        method=diagonal_bundle,
    )
    assert (res.success, res.status, res.lower_bound) == (True, 0, -math.inf)
    assert_allclose(res.x, centre, rtol=0, atol=1e-5)


def test_every_form_of_the_functions_gives_the_same_trials():
    options = {"maxfev": 200, "history": True}
    expected = diagonal_bundle(LQ, LQ.x0, **options).x_iters
    for fun, more in [
        (lambda x: LQ(x), {"jac": lambda x: list(LQ.jac(x))}),
        (lambda x: (LQ(x), LQ.jac(x)), {"jac": True}),
        (lambda x: LQ(x), {"jac": LQ.jac, "vectorized": True, "batch_size": 4}),
    ]:
        res = diagonal_bundle(fun, LQ.x0, **options, **more)
        assert_array_equal(res.x_iters, expected)
    with ThreadPoolExecutor(2) as pool:
        for res in pool.map(lambda x0: diagonal_bundle(LQ, x0, **options), [LQ.x0] * 2):
            assert_array_equal(res.x_iters, expected)


def test_a_number_as_x0_gives_a_function_of_one_number():
    res = diagonal_bundle(
        lambda x: math.fabs(x + 7.3), 2, jac=lambda x: np.sign(x + 7.3)
    )
    assert isinstance(res.x, float)
    assert res.x == pytest.approx(-7.3, abs=1e-9)


def test_it_serves_basinhopping():
    local = {"method": diagonal_bundle, "jac": slope}
    res = basinhopping(q, X0, niter=2, minimizer_kwargs=local)
    assert_allclose(res.x, 0.3, atol=1e-5)


@pytest.mark.parametrize(
    ("options", "error", "match"),
    [
        ({"x0": None}, ValueError, "x0 is required"),
        ({"x0": []}, ValueError, "x0"),
        ({"x0": [0, np.nan]}, ValueError, "x0"),
        ({"x0": [[0, 1]]}, ValueError, "x0"),
        ({"jac": None}, ValueError, "jac"),
        ({"jac": "2-point"}, ValueError, "jac"),
        ({"jac": LQ.jac}, ValueError, "50 variables, but x0 has 3"),
        ({"bounds": [(0, 1)] * 3}, ValueError, "bounds"),
        ({"bounds": [(None, None), (0, None), (None, None)]}, ValueError, "bounds"),
        ({"bounds": Bounds(-np.inf, 5)}, ValueError, "bounds"),
        ({"bounds": [(np.inf, -np.inf)]}, ValueError, "bounds"),
        ({"constraints": {"type": "ineq", "fun": never}}, ValueError, "constraints"),
        ({"integrality": True}, ValueError, "integrality"),
        ({"epsilon": 0}, ValueError, "epsilon"),
        ({"epsilon": np.nan}, ValueError, "epsilon"),
        ({"grossone": "yes"}, TypeError, "grossone"),
        ({"tol": -1}, ValueError, "tol"),
        ({"maxfev": 0}, ValueError, "maxfev"),
        ({"epsilom": 1}, OptimizeWarning, "epsilom"),
    ],
)
def test_bad_input_is_refused_before_any_evaluation(options, error, match):
    with pytest.raises(error, match=match):
        diagonal_bundle(never, **{"x0": X0, "jac": never, **options})


@pytest.mark.parametrize("maxfev", [1, 2, 7, 300])
def test_a_spent_budget_gives_the_best_point_and_no_success(maxfev):
    res = diagonal_bundle(LQ, LQ.x0, maxfev=maxfev, history=True)
    assert (res.success, res.status, res.nfev, res.njev) == (False, 1, maxfev, maxfev)
    assert res.fun == LQ(res.x) == res.func_vals.min()
    assert_array_equal(res.x_iters[0], LQ.x0)
    assert "unbounded" not in res.message


def test_the_other_ways_to_stop():
    seen = []
    res = diagonal_bundle(LQ, LQ.x0, maxiter=5, callback=seen.append)
    assert (res.success, res.status, res.nit, len(seen)) == (False, 2, 5, 5)
    assert diagonal_bundle(LQ, LQ.x0, maxtime=1e-9).status == 3
    res = diagonal_bundle(LQ, LQ.x0, f_target=-69)
    assert (res.success, res.status, res.fun <= -69) == (True, 4, True)

    def stop(intermediate_result):
        raise StopIteration

    res = diagonal_bundle(LQ, LQ.x0, callback=stop)
    assert (res.success, res.status, res.nit) == (False, 99, 1)


def test_a_loose_tol_ends_sooner():
    problem = make_chained(2)
    loose, tight = (diagonal_bundle(problem, problem.x0, tol=t) for t in (1e-2, 1e-8))
    assert (loose.success, tight.success) == (True, True)
    assert loose.nfev < tight.nfev
    assert tight.fun == pytest.approx(problem.f_min, abs=1e-7)


def test_tol_is_in_the_units_of_fun_and_may_exceed_1():
    res = diagonal_bundle(
        lambda x: 1e12 * q(x), X0, jac=lambda x: 1e12 * slope(x), tol=100
    )
    assert res.success
    assert res.fun <= 100


@pytest.mark.parametrize("scale", [1e-3, 1, 1e6, 1e12])
def test_steep_and_shallow_bowls(scale):
    res = diagonal_bundle(lambda x: scale * q(x), X0, jac=lambda x: scale * slope(x))
    assert res.success
    assert_allclose(res.x, 0.3, atol=1e-3)


@pytest.mark.parametrize("grossone", [True, False])
@pytest.mark.parametrize("tol", [1e-4, 1e-10])
def test_success_on_a_convex_function_is_near_its_minimum(tol, grossone):
    # In the identity metric, the rule bounds the gap by tol / 2 + sqrt(tol) |x - x*|.
    rng, successes = np.random.default_rng(0), 0
    for _ in range(15):
        matrix = rng.normal(size=(4, 2))
        res = diagonal_bundle(
            lambda x, a: np.abs(a @ x).sum(),
            rng.normal(size=2),
            args=(matrix,),
            jac=lambda x, a: np.sign(a @ x) @ a,
            grossone=grossone,
            tol=tol,
            maxfev=1000,
        )
        successes += res.success
        assert not res.success or res.fun <= 100 * tol
    assert successes or not grossone


@pytest.mark.parametrize("undefined", [np.nan, np.inf])
def test_it_steps_back_from_where_the_functions_are_undefined(undefined):
    for fun, jac in [
        (lambda x: q(x) if x[0] > 0.2 else undefined, slope),
        (q, lambda x: slope(x) if x[0] > 0.2 else np.full(3, undefined)),
    ]:
        res = diagonal_bundle(fun, X0, jac=jac)
        assert res.success
        assert_allclose(res.x, 0.3, atol=1e-5)


@pytest.mark.parametrize("grossone", [True, False])
@pytest.mark.parametrize(
    ("fun", "jac", "match"),
    [
        (lambda x: np.nan, slope, "no finite value"),
        (q, lambda x: x * np.nan, "not finite at x0"),
        (lambda x: q(x) if x[0] > 0.5 else np.nan, slope, "blocked"),
        (np.sum, np.ones_like, "may be unbounded"),
        (lambda x: -x @ x, lambda x: -2 * x, "unbounded|no finite minimum"),
        (lambda x: -np.exp(x).sum(), lambda x: -np.exp(x), "no finite minimum"),
        (lambda x: 1e200 * q(x), lambda x: 1e200 * slope(x), "overflows"),
        (q, lambda x: -slope(x), "jac is wrong"),
        (q, lambda x: slope(x)[::-1], "jac is wrong"),
        (q, lambda x: slope(x - 0.2), "jac is wrong"),
        (q, np.ones_like, "jac is wrong"),
        (q, np.zeros_like, "jac is wrong"),
        (lambda x: -q(x - X0 + 0.3), lambda x: 2 * (X0 - x), "not a minimum"),
    ],
)
def test_trouble_ends_with_a_message(fun, jac, match, grossone):
    options = {"jac": jac, "grossone": grossone, "maxfev": 3000, "history": True}
    with np.errstate(over="ignore"):
        res = diagonal_bundle(fun, X0, **options)
    assert not res.success
    assert any(words in res.message for words in match.split("|"))
    assert np.isfinite(res.x_iters).all()


def test_a_wrong_gradient_at_the_origin_ends():
    res = diagonal_bundle(q, [0, 0], jac=lambda x: -slope(x))
    assert (res.success, res.status) == (False, 9)


def test_an_error_in_jac_reaches_the_caller():
    with pytest.raises(AssertionError, match="evaluated"):
        diagonal_bundle(q, X0, jac=never)


def test_a_hundred_thousand_variables():
    problem = make_chained(100_000)
    res = diagonal_bundle(problem, problem.x0, maxfev=50)
    assert res.fun == pytest.approx(problem.f_min, rel=0.01)
