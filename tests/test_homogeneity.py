"""Strong homogeneity: the univariate methods on a f(x) + b, for Gross a and b."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize, minimize_scalar

from sklearn_globopt import global_minimize, global_minimize_scalar
from sklearn_globopt.datasets import load_problems
from sklearn_globopt.grossone import GROSSONE as G
from sklearn_globopt.grossone import Gross, TruncationError
from sklearn_globopt.optimize import divide_the_best
from sklearn_globopt.roots import first_root

THESIS_SCALES = [(1 / G, G), (G, G**2)]
BOX, X_MIN, F_MIN = (2.7, 7.5), 5.145735290256, -1.899599349152


def f(x):
    return np.sin(x) + np.sin(10 * x / 3)


def slope(x):
    return np.cos(x) + 10 / 3 * np.cos(10 * x / 3)


def run(function, a=1, b=0, bounds=BOX, **options):
    """Minimize a * function + b, and check that each trial costs one call."""
    calls = []

    def scaled(x):
        if isinstance(x, float):
            calls.append(x)
        return a * function(x) + b

    res = global_minimize_scalar(scaled, bounds, history=True, **options)
    assert_array_equal(calls, res.x_iters)
    assert res.nfev == len(calls)
    return res


@pytest.mark.parametrize("method", ["geom-al", "inf-gl", "geom-ltm"])
def test_the_same_trials_on_the_20_problems(method):
    for problem in load_problems("univariate"):
        runs = []
        for a, b in [(1, 0), *THESIS_SCALES]:
            own = {
                "geom-al": {"lipschitz": a * problem.lipschitz},
                "inf-gl": {"r": 1.5},
                "geom-ltm": {"r": 1.1},
            }[method]
            res = run(problem, a, b, problem.bounds[0], method=method, tol=1e-4, **own)
            runs.append(res)
            assert_array_equal(res.x_iters, runs[0].x_iters)
            assert res.fun == a * runs[0].fun + b


def test_infinitesimals_keep_what_small_floats_lose():
    problem = load_problems("univariate")[2]  # (3.19) to (3.22)
    res = run(problem, 1 / G, 1, problem.bounds[0])
    assert res.fun.coefficient(-1) == pytest.approx(-12.0312, abs=1e-4)
    assert run(problem, 1e-17, 1, problem.bounds[0]).fun > 1 - 1e-15


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (1, G),
        (1e-20 * G, 1e9),
        (3 * G + 0.1, 0.7 * G - 5 + 1 / G),
        (G**-0.1 * G**-0.2, G**-0.3),
        (1 / (1 + G), np.sqrt(G)),
        (Gross(2), 0),
    ],
)
def test_any_positive_scale_and_any_shift(a, b):
    res = run(f, a, b, lipschitz=a * 4.4)
    assert res.x == pytest.approx(X_MIN)
    assert res.success
    assert a * (F_MIN - 1e-3) + b < res.lower_bound < a * (F_MIN - 1e-11) + b
    res = run(f, a, b)
    assert res.x == pytest.approx(X_MIN)
    assert res.fun.terms == (a * f(res.x) + b).terms
    assert res.lower_bound == -math.inf


@pytest.mark.parametrize("method", ["auto", "geom-ltma", "inf-ltimo"])
@pytest.mark.parametrize(
    "function",
    [
        lambda x: min(1e3, 1e3 + 100 * (abs(x - 3.1) - 0.3)),
        lambda x: math.nan if x < 3 or x > 7 else abs(x - 3.1),
        lambda x: math.inf if x < 3 else abs(x - 3.1),
    ],
)
def test_plateaus_and_undefined_stretches_cost_no_call(function, method):
    expected = run(function, method=method).x
    assert run(function, G, 7, method=method).x == pytest.approx(expected, abs=1e-3)


def test_floats_may_mix_with_gross_values():
    res = global_minimize_scalar(lambda x: 0.0 if f(x) > 0 else f(x) / G, BOX)
    assert res.fun.coefficient(-1) == pytest.approx(F_MIN)


@pytest.mark.parametrize("maxfev", [1, 2, 3, 10])
def test_budgets_hold(maxfev):
    res = run(f, 1 / G, G, maxfev=maxfev, x0=4, maxtime=100)
    assert res.nfev == maxfev
    assert res.fun == min(res.func_vals)
    assert list(res.func_vals) == [f(x) / G + G for x in res.x_iters]


def test_constant_objectives_and_single_points():
    assert run(lambda x: 1.0, G).fun == G
    assert run(f, G, bounds=(3, 3)).fun == G * f(3)


def test_callbacks_see_each_iteration_once_in_gross_values(capsys):
    def watch(a, b, **options):
        seen = []

        def callback(intermediate_result):
            seen.append(intermediate_result)

        run(f, a, b, callback=callback, **options)
        return seen

    for x0 in (None, 4):
        expected = [(r.x, r.fun / G + G, r.nfev, r.nit) for r in watch(1, 0, x0=x0)]
        found = [(r.x, r.fun, r.nfev, r.nit) for r in watch(1 / G, G, x0=x0)]
        assert found == expected
    run(f, 1 / G, G, disp=True)
    assert capsys.readouterr().out.count("fun: ① - 1.8995") == 1


def test_targets_are_in_the_units_of_the_objective():
    res = run(f, 1 / G, G, f_target=G - 1.5 / G)
    assert (res.status, res.nfev) == (4, run(f, f_target=-1.5).nfev)
    assert run(f, 1 / G, G, f_target=G + 1).nfev == 1
    assert run(f, 1 / G, G, f_target=1e300).status == 0
    assert run(f, 1 / G, 0, f_target=0).nfev == run(f, f_target=0).nfev
    assert run(lambda x: x, G, f_target=2.7 * G).status == 4
    assert run(lambda x: x, G, f_target=2.7 * G - 1).status == 0


@pytest.mark.parametrize(("a", "b"), THESIS_SCALES)
def test_smooth_methods(a, b):
    expected = run(f, method="smooth-ak", jac=slope, lipschitz=12.2)
    options = {"method": "smooth-ak", "lipschitz": 12.2 * a}
    for res in [
        run(f, a, b, jac=lambda x: a * slope(x), **options),
        run(f, a, b, jac="exact", **options),
        global_minimize_scalar(
            lambda x: (a * f(x) + b, a * slope(x)),
            BOX,
            jac=True,
            history=True,
            **options,
        ),
    ]:
        assert_allclose(res.x_iters, expected.x_iters, rtol=1e-9)
        assert res.lower_bound < a * F_MIN + b
    assert run(np.sqrt, a, b, (0, 1), method="smooth-ltm", jac="exact", tol=0.01).x == 0


@pytest.mark.parametrize(
    ("method", "own"),
    [
        ("index-lt", lambda a: {}),
        ("index-al", lambda a: {"lipschitz": [1.1, 4.4 * a]}),
        ("pen-al", lambda a: {"lipschitz": 15 * a, "penalty": 10 * a}),
    ],
)
def test_constraints(method, own):
    options = {"constraints": {"type": "ineq", "fun": lambda x: x - 5.5}, "tol": 1e-3}
    real, gross = (
        global_minimize_scalar(
            lambda x, a=a: a * f(x),
            BOX,
            method=method,
            history=True,
            **own(a),
            **options,
        )
        for a in (1, G)
    )
    assert_array_equal(gross.x_iters, real.x_iters)
    assert gross.fun == G * real.fun


def test_through_scipy_and_with_arrays():
    def g(x):
        return f(x) / G + G

    def overwrites(x):
        x -= 1
        return g(x[1] + 1)

    smooth = {"method": "smooth-ltm", "jac": "exact"}
    for res in [
        minimize_scalar(g, bounds=BOX, method=divide_the_best),
        minimize(g, [3], bounds=[BOX], method=divide_the_best),
        global_minimize_scalar(g, BOX, vectorized=True),
        global_minimize(overwrites, [(1, 1), BOX]),
        global_minimize(overwrites, [(1, 1), BOX], **smooth),
    ]:
        assert np.ravel(res.x)[-1] == pytest.approx(X_MIN, abs=1e-4)
        assert (res.fun - G).coefficient(-1) == pytest.approx(F_MIN)


def test_a_contradicted_constant_is_reported_in_its_unit():
    res = run(f, 1 / G, lipschitz=1 / G)
    assert (res.status, res.lower_bound) == (7, -math.inf)
    assert "units of ①^-1" in res.message


@pytest.mark.parametrize(
    ("fun", "options", "match"),
    [
        (lambda x: G * x + x * x, {}, "no real multiple"),
        (lambda x: G * (x < 5) + x, {}, "no real multiple"),
        (lambda x: G if 4 < x < 6 else x, {}, r"a \* f\(x\) \+ b"),
        (lambda x: x / G, {"lipschitz": 5}, "lipschitz is of the order of 1"),
        (lambda x: x / G, {"lipschitz": -G}, "lipschitz must be above 0"),
        (
            lambda x: x * G,
            {"method": "pen-al", "lipschitz": G, "penalty": 1},
            "penalty",
        ),
        (lambda x: x / G, {"method": "hybrid"}, "divide_the_best"),
        (lambda x: x / G, {"method": "bolzano", "lipschitz": 1}, "divide_the_best"),
    ],
)
def test_what_has_no_real_form_is_refused(fun, options, match):
    with pytest.raises(ValueError, match=match):
        global_minimize_scalar(fun, BOX, **options)


def test_roots_refuse_gross_values():
    with pytest.raises(ValueError, match="Gross"):
        first_root(lambda x: x / G, BOX)


def test_differences_lost_to_truncation_are_an_error():
    with pytest.raises(TruncationError, match="cut off"):
        run(f, 1 / G, G.truncate(0))
