import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import OptimizeWarning

from sklearn_globopt.datasets import load_problems
from sklearn_globopt.roots import root_on_curve

SQUARE = [(0, 1)] * 2
every_curve = pytest.mark.parametrize("curve", ["hilbert", "cherruault"])


def never(x):
    pytest.fail("called before the input was refused")


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    ("n", "curve", "tol"),
    [
        (1, "hilbert", 1e-9),
        (2, "hilbert", 1e-9),
        (3, "hilbert", 1e-2),
        (1, "cherruault", 1e-6),
        (2, "cherruault", 3e-2),
    ],
)
def test_a_root_is_never_missed_and_a_bound_is_never_false(n, curve, tol, seed):
    rng = np.random.default_rng(seed)
    lower, sides = rng.normal(size=n), rng.uniform(0.5, 2, n)
    bounds = np.column_stack([lower, lower + sides])
    # A rotation has the constant 1 exactly, and its norm is the distance to `centre`.
    rotation = np.linalg.qr(rng.normal(size=(n, n)))[0]
    centre = lower + sides * rng.choice([-0.5, 0, 1, *rng.random(3)], n)
    least = math.dist(centre, centre.clip(*bounds.T))
    res = root_on_curve(
        lambda x: rotation @ (x - centre), bounds, lipschitz=1, curve=curve, tol=tol
    )
    assert (res.success, res.status, res.proven) == (True, 0, least > 0)
    if least > 0:
        assert 0 < res.lower_bound <= least <= res.fun * (1 + 1e-12)
        assert np.isnan(res.root).all()
    else:
        assert math.dist(res.root, centre) <= tol
        assert res.lower_bound == -np.inf


@every_curve
def test_one_equation_in_two_variables(curve):
    res = root_on_curve(lambda x: x @ x - 0.5, SQUARE, lipschitz=3, curve=curve)
    assert res.success
    assert res.fun == abs(res.root @ res.root - 0.5) <= 1e-9 * 3 * math.sqrt(2) * 1.001


def test_more_equations_than_variables():
    res = root_on_curve(
        lambda x, a: (x[0] - a, x[1] - 0.25, x[0] - x[1] - 0.5),
        SQUARE,
        args=(0.75,),
        lipschitz=2,
    )
    assert_allclose(res.root, [0.75, 0.25], atol=1e-8)


def test_the_residual_at_which_a_float_position_freezes_is_passed():
    # With a float for t, Booth's function stays 1e-4 from this level.
    res = root_on_curve(
        lambda x: (x[0] + 2 * x[1] - 7) ** 2 + (2 * x[0] + x[1] - 5) ** 2 - 100,
        [(-10, 10)] * 2,
        lipschitz=306,
        tol=1e-8,
    )
    assert res.success
    assert res.fun <= 1e-8


def test_on_an_interval_the_root_is_the_first_and_a_float():
    res = root_on_curve(math.sin, (1, 10), lipschitz=1)
    assert type(res.root) is float
    assert res.root == pytest.approx(math.pi, abs=1e-8)


@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_the_size_of_the_values_does_not_matter(factor):
    res = root_on_curve(lambda x: factor * (x - 0.3), SQUARE, lipschitz=factor)
    assert_allclose(res.root, 0.3, atol=1e-8)


@every_curve
def test_a_compiled_function_gives_the_trials_of_its_python_twin(curve):
    problem = load_problems("bisection")[0]
    options = {"lipschitz": 3, "curve": curve, "history": True}
    res = root_on_curve(problem, problem.bounds, **options)
    twin = root_on_curve(lambda x: [problem(x)], problem.bounds, **options)
    assert abs(problem(res.root)) < 1e-7
    assert_array_equal(res.x_iters, twin.x_iters)
    assert_array_equal(res.func_vals, [abs(problem(x)) for x in res.x_iters])


@every_curve
@pytest.mark.parametrize(("limit", "status"), [("maxfev", 1), ("maxiter", 2)])
def test_a_spent_budget_is_not_the_absence_of_a_root(curve, limit, status):
    res = root_on_curve(lambda x: 1e-3, SQUARE, lipschitz=1, curve=curve, **{limit: 50})
    assert (res.success, res.status, res.nfev, res.proven) == (False, status, 50, False)
    assert np.isnan(res.root).all()


@every_curve
@pytest.mark.parametrize("beyond", [-1.0, 3.0, np.nan, -np.inf])
def test_a_jump_is_neither_a_root_nor_a_proof(curve, beyond):
    res = root_on_curve(
        lambda x: 0.2 if x[0] < 0.3 else beyond, SQUARE, lipschitz=0.5, curve=curve
    )
    assert (res.status, res.proven, res.lower_bound) == (7, False, -np.inf)
    assert np.isnan(res.root).all()


@every_curve
def test_no_finite_value_is_a_failure(curve):
    res = root_on_curve(lambda x: [np.nan, 0], SQUARE, lipschitz=1, curve=curve)
    assert (res.success, res.status, res.proven) == (False, 5, False)


def test_fixed_variables_keep_their_place():
    def solve(bounds):
        return root_on_curve(lambda x: x - [2, 0.3], bounds, lipschitz=1)

    assert_allclose(solve([(2, 2), (0, 1)]).root, [2, 0.3], atol=1e-8)
    assert_array_equal(solve([(2, 2), (0.3, 0.3)]).root, [2, 0.3])
    res = solve([(3, 3), (0.3, 0.3)])
    assert (res.nfev, res.proven, res.lower_bound) == (1, True, 1)


def test_the_callback_can_stop_the_search():
    def callback(intermediate_result):
        if intermediate_result.nfev == 5:
            raise StopIteration

    res = root_on_curve(lambda x: x - 0.3, SQUARE, lipschitz=1, callback=callback)
    assert (res.status, res.nfev, res.proven) == (99, 5, False)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("lipschitz", v) for v in (None, 0, np.nan, 1e305)],
        *[("tol", v) for v in (0, -1, np.nan, 1e-20, "1")],
        ("curve", "peano"),
        ("maxfev", 0),
        ("f_target", 0),
        ("vectorized", True),
        ("jac", never),
        ("constraints", {"type": "ineq", "fun": never}),
    ],
)
def test_bad_options_are_refused(name, value):
    with pytest.raises((TypeError, ValueError), match=name):
        root_on_curve(never, SQUARE, **{"lipschitz": 1, name: value})


def test_a_misspelt_option_warns():
    with pytest.warns(OptimizeWarning, match="maxfevv"):
        root_on_curve(lambda x: 1.0, SQUARE, lipschitz=1, maxfevv=3)


@every_curve
def test_more_variables_than_the_curve_resolves_are_refused(curve):
    with pytest.raises(ValueError, match=r"limit.*20 variables"):
        root_on_curve(never, [(0, 1)] * 20, lipschitz=1, curve=curve)


@pytest.mark.parametrize("value", [None, [], "0", 1j])
def test_f_must_return_numbers(value):
    with pytest.raises(ValueError, match="f must return"):
        root_on_curve(lambda x: value, SQUARE, lipschitz=1)
