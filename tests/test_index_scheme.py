"""Pen-AL, Index-AL and Index-LT: one variable with constraints."""

import math

import numpy as np
import pytest
from benchmarks.index_scheme import BrokenLines, at_most_zero, solve_problem_9
from numpy.testing import assert_array_equal
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, minimize

from sklearn_globopt import global_minimize_scalar
from sklearn_globopt.datasets import load_problems
from sklearn_globopt.optimize import divide_the_best
from sklearn_globopt.optimize._univariate import _solver

INDEX_METHODS = ["index-al", "index-lt"]
METHODS = ["pen-al", *INDEX_METHODS]


def never(x):
    pytest.fail("called where it must not be")


def solve(method, fun, functions, bounds=(0, 1), **options):
    """For functions whose slopes are at most 2."""
    needed = {
        "pen-al": {"penalty": 10, "lipschitz": 22},
        "index-al": {"lipschitz": [2] * (len(functions) + 1)},
        "index-lt": {},
    }[method]
    needed["constraints"] = at_most_zero(functions)
    return global_minimize_scalar(fun, bounds, method=method, **needed | options)


@pytest.mark.parametrize(
    ("method", "tol", "published", "excess"),
    [
        ("pen-al", 1e-4, 1183, 0),
        ("pen-al", 1e-5, 4549, 0),
        # Each of the three constraints' indices has its own stop.
        ("index-al", 1e-4, 334, 2),
        ("index-al", 1e-5, 1006, 2),
    ],
)
def test_row_9_of_table_2_6(method, tol, published, excess):
    res = solve_problem_9(method, tol=tol)
    assert published <= res.nfev <= published + excess
    assert (res.success, res.maxcv) == (True, 0)
    assert res.x == pytest.approx(0.95024, abs=4 * tol)
    assert res.lower_bound <= 2.648041006402 <= res.fun


@pytest.mark.parametrize(("tol", "published"), [(1e-4, 56), (1e-5, 63)])
def test_index_lt_on_row_9(tol, published):
    # The thesis gives no r here; 1.1 is its value for other geometric methods.
    bold, default = (solve_problem_9("index-lt", tol=tol, r=r) for r in (1.1, None))
    assert bold.nfev <= published <= default.nfev <= 1.3 * published
    assert [bold.x, default.x] == pytest.approx([0.95024] * 2, abs=4 * tol)
    assert default.lower_bound == -np.inf


@pytest.mark.parametrize(("tol", "published"), [(1e-4, 56), (1e-5, 63)])
def test_index_lt_on_row_9_from_the_two_ends_alone(tol, published, monkeypatch):
    monkeypatch.setattr(_solver, "_INDEX_LT_START_CELLS", 1)
    res = solve_problem_9("index-lt", tol=tol, r=1.1)
    assert res.nfev == pytest.approx(published, rel=0.1)


@pytest.mark.parametrize("problem", load_problems("univariate")[:8], ids=repr)
def test_without_constraints_the_al_methods_are_geom_al(problem):
    geom, pen, index = (
        global_minimize_scalar(
            problem, problem.bounds, method=method, lipschitz=problem.lipschitz
        )
        for method in ("geom-al", "pen-al", "index-al")
    )
    assert geom.nfev == pen.nfev == index.nfev
    assert [pen.lower_bound, index.lower_bound] == pytest.approx([geom.lower_bound] * 2)


@pytest.mark.parametrize("method", METHODS)
def test_no_lower_bound_is_above_the_minimum(method):
    n_proven = 0
    for seed in range(300):
        rng = np.random.default_rng([1, seed])
        problem = BrokenLines(seed, n_constraints=seed % 4)
        # Half of the constants are exact, which leaves no room for rounding.
        slopes = np.array(problem.lipschitz) * rng.choice([1, 1, 1.5, 4])
        options = {"lipschitz": slopes, "maxfev": rng.choice([2, 5, 12, 40, 400])}
        if method == "pen-al":
            options["penalty"] = 10 ** rng.uniform(-2, 3)
            steepest = slopes[:-1].max(initial=0)
            options["lipschitz"] = slopes[-1] + options["penalty"] * steepest
        x0 = rng.uniform(0, 10) if seed % 3 == 0 else None
        res = problem.solve(method, x0=x0, tol=rng.choice([0, 1e-3]), **options)
        assert res.lower_bound <= problem.f_min, seed
        assert "contradict" not in res.message, seed
        assert res.status == 8 or res.lower_bound <= res.fun
        n_proven += res.lower_bound > -np.inf
    assert n_proven > 100


@pytest.mark.parametrize("seed", range(60))
def test_index_al_finds_the_minimum_or_proves_that_there_is_none(seed):
    problem = BrokenLines(seed, n_constraints=3)
    res = problem.solve("index-al", lipschitz=1.2 * np.array(problem.lipschitz))
    if problem.f_min == np.inf:
        assert (res.status, res.lower_bound) == (8, np.inf)
        assert "no point satisfies" in res.message
    else:
        assert (res.success, res.maxcv) == (True, 0)
        assert res.fun - problem.f_min <= 2 * 1e-5 * 10 * 1.2 * problem.lipschitz[-1]


@pytest.mark.parametrize("method", INDEX_METHODS)
@pytest.mark.parametrize("seed", range(10))
def test_nothing_is_called_after_a_constraint_fails(method, seed):
    problem, calls = BrokenLines(seed, n_constraints=3), []

    def logged(number):
        def function(x):
            calls.append((number, x))
            return problem.functions[number](x)

        return function

    res = solve(
        method,
        logged(3),
        [logged(number) for number in range(3)],
        (0, 10),
        lipschitz=problem.lipschitz,
        x0=5,
        maxfev=200,
        history=True,
    )
    expected = []
    for x in res.x_iters:
        failing = [g(x) > 0 for g in problem.constraints]
        expected += [(number, x) for number in range([*failing, True].index(True) + 1)]
    assert calls == expected
    assert np.isfinite(res.func_vals).sum() == sum(number == 3 for number, _ in calls)


@pytest.mark.parametrize("method", INDEX_METHODS)
@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_the_units_of_a_constraint_do_not_hide_a_feasible_piece(method, unit):
    def g(x):
        return unit * min(abs(x - 0.2) - 0.1, abs(x - 0.83) - 0.002)

    res = solve(method, lambda x: -x, [g], lipschitz=[2 * unit, 2])
    assert res.x == pytest.approx(0.832, abs=2e-5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "constraint",
    [
        {"type": "ineq", "fun": lambda x, edge: x[0] - edge, "args": (0.5,)},
        LinearConstraint([[1]], 0.5, 0.8),
        Bounds(0.5, 0.8),
        NonlinearConstraint(lambda x: [x[0], -x[0]], [0.5, -0.8], np.inf),
    ],
)
def test_an_entry_of_any_form_is_one_constraint(method, constraint):
    options = {"variant": method, "lipschitz": [1, 2]}
    if method == "pen-al":
        options |= {"lipschitz": 12, "penalty": 10}
    res = minimize(
        lambda x: (x[0] - 0.3) ** 2,
        [0.1],
        method=divide_the_best,
        bounds=[(0, 1)],
        constraints=constraint,
        options=options,
    )
    assert res.success
    assert res.maxcv <= 1e-8
    assert res.x == pytest.approx([0.5], abs=4e-5)
    # Index-LT does not search by the constants, so its bound is wider.
    assert (0 if method == "index-lt" else 0.039) < res.lower_bound <= 0.04


@pytest.mark.parametrize("method", INDEX_METHODS)
def test_an_infeasible_answer_passes_the_most_constraints(method):
    res = solve(method, never, [lambda x: 0.5 - x, lambda x: 1 + abs(x - 0.7)])
    assert (res.success, res.status) == (False, 8)
    assert res.x >= 0.5
    assert res.maxcv == 1 + abs(res.x - 0.7)


def test_a_single_feasible_point_is_not_proven_absent():
    res = solve("index-al", abs, [lambda x: abs(x - 1 / math.pi)], lipschitz=[1, 1])
    assert res.lower_bound <= 1 / math.pi


def test_too_small_a_penalty_is_no_success():
    res = solve("pen-al", lambda x: x, [lambda x: 0.5 - x], penalty=0.5, lipschitz=1.5)
    assert (res.success, res.status, res.maxcv) == (False, 7, 0)
    assert "raise `penalty`" in res.message
    assert res.lower_bound <= 0.5


@pytest.mark.parametrize("wrong", [0, 1])
def test_a_refuted_constant_proves_nothing(wrong):
    lipschitz = [20, 20]
    lipschitz[wrong] = 0.5
    functions = [lambda x: math.sin(10 * x)]
    res = solve("index-al", lambda x: (x - 0.6) ** 2, functions, lipschitz=lipschitz)
    assert (res.success, res.status, res.lower_bound) == (False, 7, -np.inf)
    assert f"lipschitz[{wrong}]" in res.message
    assert res.x == pytest.approx(0.6, abs=1e-4)


def test_trials_in_separate_feasible_pieces_can_refute_a_constant():
    res = solve(
        "index-al",
        lambda x: 9.0 * (x > 0.5),
        [lambda x: 0.2 - abs(x - 0.5)],
        x0=0.5,
        tol=0.01,
    )
    assert (res.status, res.lower_bound) == (7, -np.inf)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("undefined", [np.nan, np.inf])
def test_an_undefined_constraint_fails(method, undefined):
    res = solve(method, lambda x: x, [lambda x: -1 if 0.3 < x < 0.4 else undefined])
    assert res.x == pytest.approx(0.3, abs=1e-4)
    assert (res.maxcv, res.lower_bound) == (0, -np.inf)


@pytest.mark.parametrize("method", METHODS)
def test_an_exception_of_a_constraint_reaches_the_caller(method):
    with pytest.raises(ZeroDivisionError):
        solve(method, abs, [lambda x: 1 / (x - 1)])


@pytest.mark.parametrize("method", METHODS)
def test_batches_and_fixed_boxes(method):
    arguments = (method, lambda x: x, [lambda x: 0.3 - x])
    assert_array_equal(
        solve(*arguments, history=True, batch_size=4).x_iters,
        solve(*arguments, history=True).x_iters,
    )
    assert [solve(*arguments, (x, x)).status for x in (0.2, 0.4)] == [8, 0]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "equality",
    [{"type": "eq", "fun": never}, NonlinearConstraint(never, [0, 1], [1, 1])],
)
def test_equalities_are_refused(method, equality):
    with pytest.raises(ValueError, match="equality constraints"):
        solve(method, never, [never], constraints=equality)


@pytest.mark.parametrize(
    ("method", "name", "value"),
    [
        *[("pen-al", "penalty", v) for v in (None, 0, -1, np.nan, np.inf, "1")],
        *[("pen-al", "lipschitz", v) for v in (None, 0, [1, 1])],
        *[("index-al", "lipschitz", v) for v in (None, 1, [1, 1, 1], [[1, 1]], "ab")],
        *[("index-lt", "lipschitz", v) for v in ([1, 0], [np.inf, 1], [None, 1], [])],
        ("index-lt", "penalty", 1),
        ("index-lt", "r", 1),
    ],
)
def test_bad_options_are_refused(method, name, value):
    with pytest.raises((ValueError, TypeError), match=name):
        solve(method, never, [never], **{name: value})
