"""The rules of conduct of every solver. A new one joins with a row in SOLVERS."""

import gc
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import (
    Bounds,
    LinearConstraint,
    NonlinearConstraint,
    OptimizeResult,
    OptimizeWarning,
    minimize,
    rosen,
)

from sklearn_globopt import global_minimize, optimize
from sklearn_globopt.benchmark._baselines import BASELINES
from sklearn_globopt.optimize._univariate._variants import ALL_VARIANTS, Handling


def q(x):
    return float(np.sum((x - 0.3) ** 2))


def q_gradient(x, *args):
    return 2 * (x - 0.3)


@dataclass
class Solver:
    """`options` are those that the solver needs for q; `n` variables suit it."""

    name: str
    function: object
    n: int
    options: dict = field(default_factory=dict)
    spends_budget: bool = False
    is_default: bool = False
    honours_constraints: bool = False
    # Each trial depends on the last in any number of variables, so there is no batch.
    is_sequential: bool = False
    # A baseline neither polishes nor tests for convergence. So it succeeds only by
    # f_target, and its answer is held to the right region, not to digits.
    is_baseline: bool = False

    def error(self, polished):
        """The error allowed in x, given that allowed to the other solvers."""
        return 0.05 if self.is_baseline else polished

    @property
    def box(self):
        return [(0, 1)] * self.n

    def __call__(self, fun, bounds="box", **options):
        bounds = self.box if isinstance(bounds, str) else bounds
        return self.function(fun, bounds=bounds, **{**self.options, **options})

    def scipy_arguments(self, **options):
        options = {**self.options, **options}
        return {
            "method": self.function,
            "jac": options.pop("jac", None),
            "options": options,
        }


def variant(name):
    options = {"variant": name}
    if ALL_VARIANTS[name].needs_constant:
        options["lipschitz"] = 4.0
    if name.startswith("smooth"):
        options["jac"] = q_gradient
    if name == "pen-al":
        options["penalty"] = 10.0
    return Solver(
        name,
        optimize.divide_the_best,
        1,
        options,
        is_default=name == "auto",
        honours_constraints=ALL_VARIANTS[name].handling != Handling.REFUSES,
    )


def bolzano(n, **options):
    # Its tol is a gap in value, and a proof of the default gap takes a million calls.
    options = {"tol": 0.1, "maxfev": 20_000, **options}
    return Solver("bolzano", optimize.bolzano, n, options, is_sequential=True)


SOLVERS = [
    Solver(
        "hybrid",
        optimize.hybrid,
        2,
        spends_budget=True,
        is_default=True,
        honours_constraints=True,
    ),
    Solver("gosh", optimize.gosh, 2, spends_budget=True, is_default=True),
    Solver("core", optimize.gosh, 2, {"local_phase": False}, spends_budget=True),
    Solver("branch-and-bound", optimize.branch_and_bound, 2, spends_budget=True),
    Solver("multistart", optimize.multistart, 2, spends_budget=True),
    *map(variant, ALL_VARIANTS),
    bolzano(2),
    bolzano(2, curve="cherruault"),
    bolzano(1),
    *(
        Solver(
            name,
            function,
            2,
            spends_budget=True,
            is_baseline=True,
            is_sequential=name == "simulated-annealing",
        )
        for name, function in BASELINES.items()
    ),
]


def solvers(keep=lambda solver: True):
    chosen = [solver for solver in SOLVERS if keep(solver)]
    return pytest.mark.parametrize("solve", chosen, ids=lambda solver: solver.name)


def is_first_of_its_function(solver):
    return solver is next(s for s in SOLVERS if s.function is solver.function)


every_solver = solvers()
default_solvers = solvers(lambda solver: solver.is_default)
# The variants of one solver share their driver, so slow checks run once for each.
every_function = solvers(is_first_of_its_function)


class Recorder:
    """Keeps the very arrays that it is given, and a copy of each."""

    def __init__(self, fun=q):
        self.fun, self.kept, self.points, self.values = fun, [], [], []

    def __call__(self, x, *args):
        self.kept.append(x)
        self.points.append(np.copy(x))
        self.values.append(self.fun(x, *args))
        return self.values[-1]


def never(*args):
    pytest.fail("called before the input was refused")


def wavy(x):
    return q(x) + 0.1 * float(np.sum(np.sin(20 * x)))


# The result


@every_solver
def test_result_describes_the_run(solve):
    fun = Recorder()
    res = solve(fun, history=True)
    assert isinstance(res, OptimizeResult)
    assert res.success is (not solve.is_baseline)
    assert type(res.status) is int
    assert_allclose(res.x, [0.3] * solve.n, atol=solve.error(1e-3))
    assert res.fun == q(res.x) == min(fun.values)
    assert res.nfev == len(fun.values) >= res.nit >= 1
    assert (
        res.lower_bound <= 0
        if "lipschitz" in solve.options
        else res.lower_bound == -np.inf
    )
    assert_array_equal(res.x_iters, fun.points)
    assert_array_equal(res.func_vals, fun.values)
    assert_array_equal(fun.kept, fun.points)


# The front door does not name the baselines.
@solvers(lambda solver: not solver.is_baseline)
def test_front_door_runs_the_same_solver(solve):
    implied = ("variant", "local_phase")
    options = {k: v for k, v in solve.options.items() if k not in implied}
    res = global_minimize(
        q, solve.box, method=solve.name.upper(), history=True, **options
    )
    assert_array_equal(res.x_iters, solve(q, history=True).x_iters)


@solvers(lambda solver: solver.n > 1)
def test_no_false_convergence_in_many_variables(solve):
    for maxfev in (100, 3000):
        res = solve(q, [(-1, 2)] * 20, maxfev=maxfev)
        assert res.fun < 1e-4 or not res.success


# Bounds and scale


@every_solver
def test_no_call_leaves_the_box(solve):
    bounds = np.array([(0.3, 0.9), (-0.1, 0.2)][: solve.n])
    fun = Recorder(lambda x: -x.sum())
    slope = {"jac": lambda x: -np.ones_like(x)} if "jac" in solve.options else {}
    res = solve(fun, bounds, **slope)
    assert np.all((bounds[:, 0] <= fun.points) & (fun.points <= bounds[:, 1]))
    # Reflection keeps a baseline off the corner itself.
    assert res.fun == pytest.approx(-bounds[:, 1].sum(), abs=solve.error(1e-12))


@every_solver
def test_fixed_variables_keep_their_place(solve):
    fun, seen = Recorder(), []
    res = solve(fun, [(2, 2), (0, 1)], callback=seen.append)
    assert_allclose(res.x, [2, 0.3], atol=solve.error(1e-3))
    assert res.fun == pytest.approx(2.89, abs=solve.error(0) ** 2, rel=1e-6)
    assert {(len(x), x[0]) for x in fun.points + seen} == {(2, 2.0)}


@every_solver
@pytest.mark.parametrize("x0", [None, [0, 0]])
def test_all_variables_fixed_costs_one_call(solve, x0):
    fun = Recorder()
    res = solve(fun, [(1, 1), (2, 2)], x0=x0)
    assert (res.nfev, len(fun.values), res.success) == (1, 1, True)
    assert_array_equal(res.x, [1, 2])


@every_solver
@pytest.mark.parametrize("bounds", [Bounds(0, 1), [(0, 1)], (0, 1)])
def test_bounds_are_broadcast_against_x0(solve, bounds):
    x0 = [0.9] * (3 if solve.n > 1 else 1)
    assert_array_equal(
        solve(q, bounds, x0=x0, maxfev=60, history=True).x_iters,
        solve(q, [(0, 1)] * len(x0), x0=x0, maxfev=60, history=True).x_iters,
    )


@every_function
@pytest.mark.parametrize(
    ("bounds", "reason"),
    [
        (None, "required"),
        ([(0, None)], "finite"),
        ([(0, np.inf)], "finite"),
        ([(0, np.nan)], "finite"),
        (Bounds(), "finite"),
        ([(1, 0)], "lower <= upper"),
        ([(-1e308, 1e308)], "apart"),
        ([], "pair"),
        ([(0, 1, 2)], "pair"),
        ([(0, 1), (0,)], "real numbers"),
        ([("0", "1")], "real numbers"),
        ([(0, 1j)], "real numbers"),
    ],
)
def test_bad_bounds_are_refused(solve, bounds, reason):
    with pytest.raises(ValueError, match=f"bounds.*{reason}"):
        solve(never, bounds)


@default_solvers
def test_tolerance_follows_the_width(solve):
    res = solve(lambda x: float(np.sum((1e9 * x - 2) ** 2)), [(0, 1e-8)] * solve.n)
    assert_allclose(res.x, 2e-9, rtol=1e-3)


@default_solvers
@pytest.mark.parametrize(
    ("factor", "offset"), [(1, 1e6), (1e-12, 0), (1e12, 0), (1e300, 0), (1e-290, 0)]
)
def test_scale_of_the_values_does_not_matter(solve, factor, offset):
    assert_allclose(solve(lambda x: factor * q(x) + offset).x, 0.3, atol=1e-3)


@default_solvers
def test_a_positive_lower_bound_implies_no_log_scale(solve):
    def share_above_2(lower):
        res = solve(lambda x: 1.0, [(lower, 7)] * solve.n, history=True)
        return np.mean(res.x_iters > 2)

    assert share_above_2(0.001) == pytest.approx(share_above_2(0), abs=0.05)


@every_solver
def test_a_box_of_few_floats_ends(solve):
    upper = np.nextafter(np.nextafter(1.0, 2), 2)
    res = solve(lambda x: -x.sum(), [(1.0, upper)] * solve.n, tol=0)
    assert res.nfev <= 1000 * solve.n
    assert res.fun == pytest.approx(-upper * solve.n, abs=5e-16)


# Non-finite values and exceptions


@every_solver
@pytest.mark.parametrize("undefined", [np.nan, np.inf])
@pytest.mark.parametrize("lowest", [-1, 0.1])
def test_undefined_regions_are_avoided(solve, undefined, lowest):
    res = solve(lambda x: q(x) if lowest < x[0] <= 0.45 else undefined)
    assert np.isfinite(res.fun)
    assert res.lower_bound == -np.inf
    # The optimistic variants stop at the first short interval beside the record.
    if not solve.name.endswith("o") or solve.is_default:
        assert_allclose(res.x, 0.3, atol=solve.error(1e-3))


@every_solver
@pytest.mark.parametrize("undefined", [np.nan, np.inf])
def test_no_finite_value_is_a_failure(solve, undefined):
    res = solve(lambda x: undefined)
    assert (res.success, res.status, res.x.shape) == (False, 5, (solve.n,))
    assert res.nfev <= 2000
    assert "no finite value" in res.message


@every_solver
def test_minus_infinity_ends_the_run(solve):
    fun = Recorder(lambda x: -np.inf if abs(x[0] - 0.3) < 0.1 else q(x))
    res = solve(fun)
    assert (res.success, res.status) == (False, 6)
    assert res.fun == res.lower_bound == -np.inf
    assert fun.values.index(-np.inf) == res.nfev - 1


@default_solvers
def test_overflow_does_not_spoil_the_search(solve):
    with np.errstate(over="ignore"):
        res = solve(lambda x: np.exp(x @ x), [(-90, 100)] * solve.n)
    assert res.success
    assert res.fun == pytest.approx(1, abs=1e-6)


@every_solver
@pytest.mark.parametrize("kind", [KeyError, StopIteration, KeyboardInterrupt])
def test_an_exception_of_the_objective_reaches_the_caller(solve, kind):
    error, calls = kind("seventh"), []

    def fun(x):
        calls.append(x)
        if len(calls) == 7:
            raise error
        return wavy(x)

    with pytest.raises(kind) as caught:
        solve(fun, callback=lambda x: None)
    assert caught.value is error
    assert len(calls) == 7


@every_solver
def test_an_exception_of_the_callback_reaches_the_caller(solve):
    fun, error = Recorder(), KeyError()

    def callback(intermediate_result):
        error.args = (intermediate_result.nfev,)
        raise error

    with pytest.raises(KeyError) as caught:
        solve(fun, callback=callback)
    assert caught.value is error
    assert error.args == (len(fun.values),)


@every_function
@pytest.mark.parametrize(
    "wrap", [np.float32, np.array, np.atleast_1d, lambda v: [v], round]
)
def test_any_single_number_is_a_value(solve, wrap):
    res = solve(lambda x: wrap(1e6 * q(x)))
    assert isinstance(res.fun, float)
    assert_allclose(res.x, 0.3, atol=solve.error(1e-2))


@every_function
@pytest.mark.parametrize("value", [None, np.zeros(2), [], "1.0", 1j, (1.0, [1.0])])
def test_anything_else_is_refused(solve, value):
    with pytest.raises(ValueError, match="fun must return one real number"):
        solve(lambda x: value)


@every_function
def test_a_masked_value_is_undefined(solve):
    res = solve(lambda x: np.ma.masked if x[0] > 0.45 else q(x) + 1)
    assert res.fun == pytest.approx(1, abs=solve.error(0) ** 2, rel=1e-6)


# Budget and stopping


@every_solver
@pytest.mark.parametrize("batch_size", [1, 4])
@pytest.mark.parametrize("maxfev", [1, 2, 7, 50])
def test_the_budget_is_never_exceeded(solve, maxfev, batch_size):
    fun, n = (Recorder(rosen), 5) if solve.n > 1 else (Recorder(wavy), 1)
    res = solve(fun, [(-2, 2)] * n, x0=[0] * n, maxfev=maxfev, batch_size=batch_size)
    assert res.nfev == len(fun.values) <= maxfev
    assert res.fun == min(fun.values)
    if maxfev <= 7:
        assert (res.success, res.status) == (False, 1)


@every_function
@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[(n, v) for n in ("maxfev", "maxiter", "batch_size") for v in (0, -1, 2.5)],
        *[(n, v) for n in ("maxtime", "tol") for v in (-1, np.nan)],
        ("f_target", np.nan),
        pytest.param("f_target", 10**400, id="f_target-beyond-floats"),
        ("rng", -1),
        *[("x0", x0) for x0 in ([np.nan], [None], [], [[0.5]], "a")],
    ],
)
def test_bad_values_of_options_are_refused(solve, name, value):
    with pytest.raises(ValueError, match=name):
        solve(never, **{name: value})


@every_function
@pytest.mark.parametrize(
    "name",
    ["maxfev", "tol", "maxtime", "f_target", "history", "callback", "jac", "rng"],
)
def test_bad_types_of_options_are_refused(solve, name):
    with pytest.raises(TypeError, match=name):
        solve(never, **{name: "10"})


@every_solver
def test_a_constant_function_ends(solve):
    flat = {"jac": np.zeros_like} if "jac" in solve.options else {}
    res = solve(lambda x: 1.0, **flat)
    assert (res.fun, res.success) == (1, not solve.is_baseline)


@every_solver
@pytest.mark.parametrize("f_target", [1e-6, 0])
def test_a_target_stops_the_run_at_once(solve, f_target):
    # A baseline may sample blindly near the minimum, so it needs a wider target.
    depth = 1e-4 if solve.is_baseline else 1e-7
    fun = Recorder(lambda x: q(x) - depth)
    res = solve(fun, f_target=f_target, maxfev=10**9)
    assert (res.success, res.status) == (True, 4)
    assert fun.values[-1] <= f_target < min(fun.values[:-1])


@every_solver
def test_a_time_limit_stops_the_run(solve):
    res = solve(lambda x: time.sleep(0.002) or q(x), maxtime=0.001)
    assert (res.success, res.status, res.nfev) == (False, 3, 1)


@every_solver
def test_a_limit_on_iterations_stops_the_run(solve):
    res = solve(wavy, maxiter=3)
    assert (res.success, res.status, res.nit) == (False, 2, 3)


@every_solver
def test_a_looser_tolerance_costs_less(solve):
    loose, tight = solve(q, tol=1e-2), solve(q, tol=1e-8)
    if solve.spends_budget:
        assert loose.nfev == tight.nfev == 1000 * solve.n
        assert ("not a proof" in tight.message) is not solve.is_baseline
    else:
        assert loose.nfev <= tight.nfev - solve.is_default


@every_solver
def test_a_misspelt_option_warns_at_the_call(solve):
    with pytest.warns(OptimizeWarning, match="maxfevv") as caught:
        minimize(q, [0] * solve.n, bounds=solve.box, **solve.scipy_arguments(maxfevv=5))
    assert caught[0].filename == __file__


@solvers(lambda solver: not solver.honours_constraints)
@pytest.mark.parametrize(
    "constraints",
    [
        {"type": "ineq", "fun": never},
        [{"type": "eq", "fun": never}],
        LinearConstraint([[1]], 1, np.inf),
        NonlinearConstraint(never, 0, 1),
    ],
)
def test_constraints_are_never_ignored(solve, constraints):
    with pytest.raises(ValueError, match="constraints"):
        solve(never, constraints=constraints)


# Callbacks and repeatability


@every_solver
def test_the_callback_sees_each_record(solve):
    fun, seen, expected = Recorder(wavy), [], []

    def callback(x):
        seen.append(x)
        expected.append(fun.points[np.argmin(fun.values)])
        return True

    res = solve(fun, callback=callback, maxfev=300)
    assert len({id(x) for x in [*seen, res.x]}) == res.nit + 1
    assert_array_equal(seen, expected)


@every_solver
def test_the_callback_can_stop_the_run(solve):
    fun = Recorder()

    def callback(intermediate_result):
        assert intermediate_result.fun == q(intermediate_result.x)
        if intermediate_result.nfev >= 4:
            raise StopIteration

    res = solve(fun, callback=callback)
    assert (res.success, res.status, res.fun) == (False, 99, min(fun.values))


@every_solver
def test_the_objective_may_overwrite_its_argument(solve):
    def fun(x):
        x -= 0.3
        return x @ x

    x0, bounds = np.full(solve.n, 0.9), np.array(solve.box, float)
    res = solve(fun, bounds, x0=x0, callback=lambda x: x.fill(7))
    assert_allclose(res.x, 0.3, atol=solve.error(1e-3))
    assert_array_equal(x0, 0.9)
    assert_array_equal(bounds, solve.box)


@every_solver
@pytest.mark.parametrize("start", [0.3, 0, 1])
def test_x0_is_the_first_trial(solve, start):
    res = solve(q, x0=[start] * solve.n, history=True)
    assert_array_equal(res.x_iters[0], start)
    assert_allclose(res.x, 0.3, atol=solve.error(1e-3))


@every_solver
def test_trials_depend_on_neither_time_nor_global_state(solve):
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    options = {"rng": 1, "maxfev": 20, "history": True}
    slow = solve(lambda x: time.sleep(1e-3) or wavy(x), **options)
    assert_array_equal(slow.x_iters, solve(wavy, **options).x_iters)
    assert_array_equal(state, np.random.get_state()[1])  # noqa: NPY002


@every_solver
def test_nested_and_concurrent_runs_do_not_interfere(solve):
    def trials(fun):
        return solve(fun, maxfev=60, history=True).x_iters

    def nesting(x):
        solve(q, maxfev=10)
        return wavy(x)

    def yielding(x):
        time.sleep(0)
        return wavy(x)

    alone = trials(wavy)
    assert_array_equal(trials(nesting), alone)
    with ThreadPoolExecutor(2) as pool:
        for together in pool.map(trials, [yielding] * 2):
            assert_array_equal(together, alone)


@every_function
def test_runs_leave_nothing_behind(solve):
    def run(count):
        for index in range(count):
            values = iter(range(9 if index % 2 else 99))
            with suppress(StopIteration):
                solve(lambda x, values=values: next(values), maxfev=12, history=True)
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        before = run(20)
        # The baselines share their set-up, so they share the 1000 runs too.
        count = 1000 // len(BASELINES) if solve.is_baseline else 1000
        assert run(count) - before < 20 * count
    finally:
        tracemalloc.stop()


@every_function
def test_huge_limits_allocate_nothing(solve):
    res = solve(q, maxfev=10**30, batch_size=10**15, f_target=1e-3, history=True)
    assert res.status == 4


@every_solver
def test_a_vectorized_objective_gets_the_same_batches(solve):
    fun = Recorder(lambda x: np.sum((x - 0.3) ** 2, axis=0))
    options = {"batch_size": 5, "maxfev": 200, "history": True}
    res = solve(fun, vectorized=True, **options)
    assert_array_equal(res.x_iters, solve(q, **options).x_iters)
    assert_array_equal(np.hstack(fun.kept).T, res.x_iters)
    has_batches = solve.n > 1 and not solve.is_sequential
    assert max(x.shape[1] for x in fun.points) == (5 if has_batches else 1)
