"""The rules of test_contract.py, for a solver that calls `fun` only to record it."""

import ctypes
import gc
import math
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
import scipy
from numpy.testing import assert_allclose, assert_array_equal
from scipy import LowLevelCallable
from scipy.optimize import (
    Bounds,
    LinearConstraint,
    OptimizeWarning,
    basinhopping,
    differential_evolution,
    minimize,
    minimize_scalar,
    rosen,
)

import sklearn_globopt
from sklearn_globopt import global_minimize, global_minimize_scalar
from sklearn_globopt.datasets import load_problems, make_gkls
from sklearn_globopt.optimize import interval_branch_and_bound

BOX = [(0, 1)] * 2


def solve(fun, bounds=BOX, **options):
    return interval_branch_and_bound(fun, bounds=bounds, **options)


def q(x):
    return np.sum((x - 0.3) ** 2)


def wavy(x):
    return q(x) + 0.1 * np.sum(np.sin(20 * x))


def endless(x):
    """A constant that intervals cannot see to be one."""
    return np.sum(np.sin(1e6 * x) ** 2 + np.cos(1e6 * x) ** 2)


def never(*args):
    pytest.fail("called before the input was refused")


# The result


def test_result_describes_the_run():
    calls = []
    res = solve(lambda x: calls.append(x) or wavy(x), history=True)
    assert (res.success, res.status, len(calls)) == (True, 0, 1)
    assert (type(res.success), type(res.status), type(res.fun)) == (bool, int, float)
    assert res.nfev == res.nit == len(res.x_iters) == len(res.func_vals)
    assert res.fun == np.nanmin(res.func_vals)
    assert_array_equal(res.x, res.x_iters[np.nanargmin(res.func_vals)])
    known = ~np.isnan(res.func_vals)
    values = [wavy(x) for x in res.x_iters[known]]
    assert_allclose(res.func_vals[known], values, rtol=0, atol=1e-14)


def test_the_front_doors_run_the_same_solver():
    res = global_minimize(wavy, BOX, method="INTERVAL", history=True)
    assert_array_equal(res.x_iters, solve(wavy, history=True).x_iters)
    res = global_minimize_scalar(np.cos, (0, 10), method="interval")
    assert_allclose(res.clusters, [[np.pi] * 2, [3 * np.pi] * 2])
    assert (type(res.x), res.xl.shape, res.boxes.shape[1:]) == (float, (2,), (2,))


def test_many_variables_up_to_the_limit():
    res = solve(q, [(-1, 2)] * 100)
    assert res.success
    assert_allclose(res.x, 0.3)
    with pytest.raises(ValueError, match="limit of 100 variables"):
        solve(never, [(-1, 2)] * 101)


# Bounds and scale


def test_nothing_leaves_the_box():
    bounds = np.array([(0.3, 0.9), (-0.1, 0.2)])
    res = solve(lambda x: -x.sum(), bounds, history=True)
    assert_array_equal(res.x, bounds[:, 1])
    res = solve(wavy, bounds, history=True)
    for points in (res.x_iters, res.boxes[..., 0], res.boxes[..., 1]):
        assert np.all((bounds[:, 0] <= points) & (points <= bounds[:, 1]))


def test_fixed_variables_keep_their_place():
    seen = []
    res = solve(q, [(2, 2), (0, 1)], callback=seen.append)
    assert_allclose([*res.x, res.fun], [2, 0.3, 2.89])
    assert {(len(x), x[0]) for x in seen} == {(2, 2.0)}


@pytest.mark.parametrize("x0", [None, [0, 0]])
def test_all_variables_fixed_costs_one_box(x0):
    res = solve(q, [(1, 1), (2, 2)], x0=x0)
    assert (res.nfev, res.success, res.x.tolist()) == (1, True, [1, 2])


@pytest.mark.parametrize("bounds", [Bounds(0, 1), [(0, 1)], (0, 1)])
def test_bounds_are_broadcast_against_x0(bounds):
    assert_allclose(solve(q, bounds, x0=[0.9] * 3).x, [0.3] * 3)


def test_the_scale_of_the_box_does_not_matter():
    assert_allclose(solve(lambda x: q(1e9 * x - 1.7), [(0, 1e-8)] * 2).x, 2e-9)
    res = solve(q, [(-8e307, 8e307)] * 2)
    assert res.success
    assert res.lower_bound <= 0 <= q(res.x) <= 1e-8


@pytest.mark.parametrize(
    ("factor", "offset"), [(1, 1e6), (1e-12, 0), (1e12, 0), (1e300, 0), (1e-290, 0)]
)
def test_the_scale_of_the_values_does_not_matter(factor, offset):
    res = solve(lambda x: factor * q(x) + offset)
    assert res.success
    assert_allclose(res.x, 0.3)


@pytest.mark.parametrize(
    "fun", [lambda x: -x.sum(), lambda x: abs(x - 1).sum(), endless]
)
def test_a_box_of_few_floats_ends(fun):
    res = solve(fun, [(1.0, 1 + 2 * math.ulp(1.0))] * 2, tol=0)
    assert res.status == (0 if res.lower_bound == res.fun else 9)
    assert res.nfev < 20


# Non-finite values, exceptions and bad input


@pytest.mark.parametrize(
    "fun",
    [
        lambda x: np.nan,
        lambda x: np.inf,
        lambda x: np.ma.masked,
        lambda x: q(x) + np.nan,
        lambda x: np.sqrt(-1 - q(x)),
        lambda x: np.log(x[0] * (x[1] - 5)),
        lambda x: x[0] / 0,
    ],
)
def test_no_finite_value_is_a_failure(fun):
    res = solve(fun)
    assert (res.success, res.status, res.x.shape) == (False, 5, (2,))
    assert res.lower_bound == -np.inf
    assert res.boxes.shape == res.clusters.shape == (0, 2, 2)
    assert "no finite value" in res.message


def test_an_undefined_region_is_left_out():
    res = solve(lambda x: q(x) + 0 * np.log(0.45 - x[0]), x0=[0.9, 0.9])
    assert res.success
    assert_allclose(res.x, 0.3)


def test_a_value_below_every_float_ends_the_run():
    res = solve(lambda x: -np.exp(1000 * x[0]))
    assert (res.success, res.status) == (False, 6)
    assert res.fun == res.lower_bound == -np.inf


@pytest.mark.parametrize(
    "kind", [KeyError, TypeError, StopIteration, KeyboardInterrupt]
)
def test_an_exception_reaches_the_caller(kind):
    error = kind()

    def fail(x):
        raise error

    with pytest.raises(kind) as caught:
        solve(fail)
    assert caught.value is error
    if kind is not StopIteration:
        with pytest.raises(kind) as caught:
            solve(q, callback=fail)
        assert caught.value is error


@pytest.mark.parametrize("wrap", [np.array, np.atleast_1d, lambda v: [v]])
def test_any_single_number_is_a_value(wrap):
    assert_allclose(solve(lambda x: wrap(q(x))).x, 0.3)


@pytest.mark.parametrize("value", [None, np.zeros(2), [], "1.0", 1j, (1.0, [1.0])])
def test_anything_else_is_refused(value):
    with pytest.raises(ValueError, match="fun must return one real number"):
        solve(lambda x: value)


@pytest.mark.parametrize("fun", [lambda x: -np.inf, lambda x: x[0] / np.inf])
def test_an_infinite_constant_is_refused(fun):
    with pytest.raises(ValueError, match="infinite constant"):
        solve(fun)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[(n, v) for n in ("maxfev", "maxiter", "batch_size") for v in (0, -1, 2.5)],
        *[(n, v) for n in ("maxtime", "tol") for v in (-1, np.nan)],
        *[("bounds", b) for b in (None, [(0, None)], [(0, np.inf)], [(1, 0)], [])],
        ("f_target", np.nan),
        ("rng", -1),
        ("x0", [np.nan]),
        ("integrality", True),
        ("constraints", {"type": "ineq", "fun": never}),
        ("constraints", LinearConstraint([[1, 1]], 1, np.inf)),
    ],
)
def test_bad_values_of_options_are_refused(name, value):
    with pytest.raises(ValueError, match=name):
        solve(never, **{name: value})


@pytest.mark.parametrize(
    "name",
    ["maxfev", "tol", "maxtime", "f_target", "history", "callback", "jac", "rng"],
)
def test_bad_types_of_options_are_refused(name):
    with pytest.raises(TypeError, match=name):
        solve(never, **{name: "10"})


def test_a_misspelt_option_warns_at_the_call():
    with pytest.warns(OptimizeWarning, match="maxfevv") as caught:
        solve(q, maxfevv=5)
    assert caught[0].filename == __file__


def test_compiled_functions_are_refused():
    pointer = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)(never)
    with pytest.raises(TypeError, match=r"LowLevelCallable.*NumPy"):
        solve(LowLevelCallable(pointer), [(0, 1)])
    with pytest.raises(TypeError, match="only as compiled code"):
        solve(make_gkls(2, number=1))
    problem = load_problems("branch-and-bound")[0]
    with pytest.raises(TypeError, match="Compiled code"):
        solve(lambda x: -problem(x))
    with pytest.raises(ValueError, match="has 2 variables"):
        solve(problem, [(0, 1)] * 3)


# Budget and stopping


@pytest.mark.parametrize("maxfev", [1, 2, 7, 20])
def test_a_spent_budget_is_no_proof(maxfev):
    res = solve(rosen, [(-2, 2)] * 5, x0=[0] * 5, maxfev=maxfev, batch_size=4)
    assert (res.success, res.status, res.nfev) == (False, 1, maxfev)
    assert res.lower_bound <= 0 <= res.fun <= 4


def test_a_budget_that_just_suffices():
    assert solve(wavy, maxfev=solve(wavy).nfev).status == 0


def test_a_gap_that_closed_before_the_limit_is_proven():
    res = solve(lambda x: (x @ x - 0.5) ** 2, maxfev=200, tol=1e-4)
    assert (res.success, res.status, res.lower_bound) == (True, 1, 0)
    assert res.fun <= 1e-4


def test_a_constant_function_ends():
    res = solve(lambda x: 1.0)
    assert (res.fun, res.lower_bound, res.success, res.nfev) == (1, 1, True, 1)
    assert_array_equal(res.boxes, [BOX])


@pytest.mark.parametrize("f_target", [1e-6, 0])
def test_a_target_stops_the_run_at_once(f_target):
    res = solve(
        lambda x: abs(x - 0.3).sum() - 1e-7,
        f_target=f_target,
        maxfev=10**30,
        batch_size=10**15,
        history=True,
    )
    assert (res.success, res.status) == (True, 4)
    assert res.func_vals[-1] <= f_target < np.nanmin(res.func_vals[:-1])


def test_limits_on_time_and_iterations_stop_the_run():
    res = solve(endless, maxtime=0.001, maxfev=10**9)
    assert (res.success, res.status) == (False, 3)
    res = solve(wavy, maxiter=3)
    assert (res.success, res.status, res.nit) == (False, 2, 3)


def test_a_looser_tolerance_costs_less():
    runs = [solve(lambda x: 99 * abs(x - 0.3).sum(), tol=t) for t in (5, 1e-2, 1e-8)]
    assert runs[0].nfev < runs[1].nfev < runs[2].nfev


# Callbacks and repeatability


def test_the_callback_sees_each_record():
    seen = []
    res = solve(wavy, callback=lambda x: seen.append(x) or True, history=True)
    assert len({id(x) for x in [*seen, res.x]}) == res.nit + 1
    best = [np.nanargmin(res.func_vals[: k + 1]) for k in range(res.nit)]
    assert_array_equal(seen, res.x_iters[best])


def test_the_callback_can_stop_the_run():
    def callback(intermediate_result):
        assert intermediate_result.fun == pytest.approx(wavy(intermediate_result.x))
        if intermediate_result.nfev >= 4:
            raise StopIteration

    res = solve(wavy, callback=callback)
    assert (res.success, res.status, res.nfev) == (False, 99, 4)
    assert -np.inf < res.lower_bound <= solve(wavy).lower_bound


def test_the_objective_may_overwrite_its_argument():
    def fun(x):
        x -= 0.3
        return x @ x

    x0, bounds = np.full(2, 0.9), np.array(BOX, float)
    res = solve(fun, bounds, x0=x0, callback=lambda x: x.fill(7), history=True)
    assert_allclose(res.x, 0.3)
    assert_array_equal([x0, res.x_iters[0]], 0.9)
    assert_array_equal(bounds, BOX)


def test_nested_and_concurrent_runs_do_not_interfere():
    def trials(fun):
        return solve(fun, history=True).x_iters

    alone = trials(wavy)
    assert_array_equal(trials(lambda x: solve(q) and wavy(x)), alone)
    with ThreadPoolExecutor(2) as pool:
        for together in pool.map(trials, [lambda x: time.sleep(0) or wavy(x)] * 4):
            assert_array_equal(together, alone)


def test_runs_leave_nothing_behind():
    def run(count):
        for index in range(count):
            with suppress(TypeError):
                solve(math.prod if index % 2 else max, history=True)
        gc.collect()
        # Python's cache of attribute names takes thousands of NumPy calls to fill.
        ours = tracemalloc.Filter(True, f"{sklearn_globopt.__path__[0]}*")
        traces = tracemalloc.take_snapshot().filter_traces([ours]).traces
        return sum(trace.size for trace in traces)

    tracemalloc.start()
    try:
        before = run(20)
        assert run(300) - before < 6000
    finally:
        tracemalloc.stop()


def test_a_vectorized_objective_gets_one_column():
    def fun(x):
        assert x.shape == (2, 1)
        return np.sum((x - 0.3) ** 2, axis=0)

    assert_allclose(solve(fun, vectorized=True).x, 0.3)


def test_the_search_releases_the_gil_and_answers_ctrl_c(ctrl_c):
    # The timer's thread can send the signal only if the search lets it run.
    with ctrl_c(after=0.1, maxtime=20):
        solve(endless, maxfev=10**9, maxtime=20)


# SciPy's protocol


@pytest.mark.parametrize("x0", [np.float32(0.9), 1, -5.0])
def test_minimize_can_call_it(x0):
    res = minimize(
        lambda x, centre: np.sum((x - centre[0]) ** 2),
        np.full(2, x0),
        args=[0.3],
        method=interval_branch_and_bound,
        bounds=Bounds(0, 1),
        jac=never,
        hess=never,
        constraints=None,
        tol=1e-6,
    )
    assert res.success
    assert_allclose(res.x, 0.3)


def test_the_objective_may_return_its_gradient():
    def fun(x):
        return q(x), 2 * (x - 0.3)

    res = minimize(fun, [1, 1], jac=True, bounds=BOX, method=interval_branch_and_bound)
    assert_allclose([res.x, solve(fun, jac=True).x], 0.3)


def test_minimize_scalar_can_call_it(capsys):
    seen = []
    options = {"callback": seen.append, "disp": True, "history": True}
    common = {"bounds": (0, 1), "method": interval_branch_and_bound}
    res = minimize_scalar(
        lambda x, c: (x - c) ** 2, args=0.3, options=options, **common
    )
    assert res.x == pytest.approx(0.3)
    assert {type(x) for x in seen} == {float}
    assert res.x_iters.shape == (res.nfev,)
    assert res.message in capsys.readouterr().out
    assert not minimize_scalar(lambda x: np.nan, **common).success


def test_it_serves_as_the_local_method_of_scipys_global_ones():
    local = {"bounds": BOX, "method": interval_branch_and_bound}
    res = basinhopping(q, [0.9, 0.9], 2, stepsize=3, minimizer_kwargs=local)
    assert_allclose(res.x, 0.3)
    annealing = scipy.optimize.dual_annealing(q, BOX, maxiter=2, minimizer_kwargs=local)
    assert_allclose(annealing.x, 0.3)


@pytest.mark.skipif(
    np.lib.NumpyVersion(scipy.__version__) < "1.17.0", reason="polish takes no callable"
)
def test_it_polishes_differential_evolution():
    res = differential_evolution(
        q, BOX, maxiter=1, polish=interval_branch_and_bound, rng=0
    )
    assert_allclose(res.x, 0.3)


@pytest.mark.parametrize(
    "step",
    [
        lambda x: np.sinc(x[0]),
        lambda x: np.linalg.solve(np.eye(2), x).sum(),
        lambda x: np.sin(np.array([x[0], 1.0])).sum(),
        lambda x: np.finfo(x.dtype).eps,
    ],
)
def test_a_caught_error_gives_no_proof(step):
    def guarded(x):
        try:
            term = step(x)
        except Exception:
            term = 1e10
        return term + x @ x

    with pytest.raises(TypeError, match="cannot be recorded"):
        solve(guarded)


def test_a_stand_in_for_another_type_gives_no_proof():
    with pytest.raises(TypeError, match="test of the type"):
        solve(lambda x: x @ x if x.dtype == float else 1e10)
