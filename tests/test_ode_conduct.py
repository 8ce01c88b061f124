"""Every solver behaves as solve_ivp expects, whatever the function does."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.sparse import eye
from scipy.special import erf

from sklearn_globopt.integrate import CorrectedTaylor, Taylor, TaylorObrechkoff

SOLVERS = {
    "adaptive": {"method": Taylor, "rtol": 1e-9, "atol": 1e-9},
    "fixed": {"method": Taylor, "step": 0.1},
    "corrected": {"method": CorrectedTaylor, "step": 0.01},
    "Obrechkoff": {"method": TaylorObrechkoff, "step": 0.05},
    "differences": {"method": TaylorObrechkoff, "step": 0.05, "derivative": "central"},
}
every_solver = pytest.mark.parametrize("options", SOLVERS.values(), ids=SOLVERS)


def rotation(t, y, speed=1):
    return [speed * y[1], -speed * y[0]]


def branching(t, y, speed=1):
    return rotation(t, y, speed) if t < 100 else y


def never(t, y):
    raise AssertionError("fun was called")


@every_solver
@pytest.mark.parametrize("fun", [rotation, branching])
@pytest.mark.parametrize("sign", [1, -1])
def test_args_t_eval_dense_output_and_events(options, fun, sign):
    t = sign * np.linspace(0, 2, 7)
    sol = solve_ivp(
        fun,
        (0, 2 * sign),
        [0, 1],
        args=(0.9,),
        t_eval=t,
        dense_output=True,
        events=lambda t, y, speed: y[1],
        **options,
    )
    assert_allclose(sol.y, [np.sin(0.9 * t), np.cos(0.9 * t)], atol=1e-6)
    assert_allclose(sol.sol(sign), [sign * np.sin(0.9), np.cos(0.9)], atol=1e-6)
    assert_allclose(sol.t_events[0], [sign * np.pi / 1.8], atol=1e-6)


@every_solver
@pytest.mark.parametrize("fun", [rotation, branching])
def test_vectorized_and_every_call_is_counted(options, fun):
    shapes = []

    def counted(t, y):
        shapes.append(y.shape)
        return np.array(fun(t, y))

    sol = solve_ivp(counted, (0, 1), [0, 1], vectorized=True, **options)
    assert_allclose(sol.y[:, -1], [np.sin(1), np.cos(1)], atol=1e-6)
    assert shapes == [(2, 1)] * sol.nfev


@every_solver
def test_nothing_to_integrate(options):
    same_time = solve_ivp(never, (1, 1), [2], dense_output=True, **options)
    assert (same_time.success, same_time.sol(1), same_time.nfev) == (True, 2, 0)
    empty = solve_ivp(never, (0, 1), [], **options)
    assert (empty.success, empty.t[-1], empty.y.shape) == (True, 1, (0, 2))


@every_solver
def test_a_function_that_overwrites_y_and_a_strided_y0(options):
    def fun(t, y):
        y *= -1
        return y

    y0 = np.ones(4)[::2]
    assert_allclose(solve_ivp(fun, (0, 1), y0, **options).y[:, -1], 1 / np.e, rtol=1e-6)
    assert np.all(y0 == 1)


@every_solver
def test_a_blow_up_ends_with_a_message(options):
    with np.errstate(all="ignore"):
        sol = solve_ivp(lambda t, y: y**2, (0, 1000), [1], **options)
    assert (sol.status, "blows up" in sol.message) == (-1, True)
    assert np.isfinite(sol.y).all()


@every_solver
def test_an_error_of_the_function_passes_through(options):
    def fun(t, y):
        if t > 0.5:
            raise KeyError("mine")
        return y

    with pytest.raises(KeyError, match="mine"):
        solve_ivp(fun, (0, 1), [1], **options)


@every_solver
def test_unknown_options_warn_at_the_caller(options):
    with pytest.warns(
        UserWarning, match="no effect for a chosen solver: `jac`"
    ) as seen:
        solve_ivp(rotation, (0, 0), [0, 1], jac=None, **options)
    assert seen[0].filename == __file__


def test_tolerances_have_no_effect_on_a_constant_step():
    with pytest.warns(UserWarning, match="`rtol`, `max_step`"):
        Taylor(never, 0, [1], 1, step=0.1, rtol=1e-9, max_step=1)


@pytest.mark.parametrize(
    ("span", "step", "n_steps"),
    [((0, 1), 0.1, 10), ((0, 0.9), 0.3, 3), ((1e6 + 0.7, 1e6), 0.1, 7), ((0, 1), 5, 1)],
)
def test_rounding_adds_no_step(span, step, n_steps):
    t = solve_ivp(lambda t, y: y, span, [1], Taylor, step=step).t
    assert (len(t) - 1, t[-1]) == (n_steps, span[1])


@pytest.mark.parametrize("options", [{"step": 1e-20}, {"max_step": 1e-20}])
def test_a_step_that_does_not_move_t(options):
    assert "spacing" in solve_ivp(rotation, (1, 2), [0, 1], Taylor, **options).message


def test_a_jump_at_a_grid_point_costs_method_1_3_nothing():
    def fun(t, y):
        return [t if t < 1 else -1]

    sol = solve_ivp(fun, (0, 2), [0], CorrectedTaylor, step=0.25, variant="1.3")
    assert_allclose(sol.y[0, -1], -0.5, rtol=1e-15)


def test_a_constant_step_needs_the_derivatives():
    sol = solve_ivp(lambda t, y: np.sqrt(t), (0, 1), [0], Taylor, step=0.1)
    assert "no derivatives" in sol.message


def filling(t, y):
    slope = np.zeros(1)
    slope[0] = -y[0]
    return slope


@pytest.mark.parametrize(
    "fun",
    [
        filling,
        lambda t, y: [-math.exp(math.log(y[0]))],
        lambda t, y: [-math.exp(-t)],
        lambda t, y: [-float(y[0])],
        lambda t, y: -np.asarray(y, dtype=float),
        lambda t, y: -eye(1).tocsr() @ y,
        lambda t, y: np.interp(y, [0, 2], [0, -2]),
        lambda t, y: CubicSpline([0, 2], [0, -2])(y),
    ],
)
def test_a_function_of_floats_gets_advice_that_works(fun):
    for name in "adaptive", "corrected":
        with pytest.raises(TypeError, match=r"np\.zeros_like.*derivative='central'"):
            solve_ivp(fun, (0, 1), [1], **SOLVERS[name])
    sol = solve_ivp(fun, (0, 1), [1], **SOLVERS["differences"])
    assert_allclose(sol.y[0, -1], 1 / np.e, rtol=1e-6)


def test_functions_that_only_gross_numbers_have():
    sol = solve_ivp(lambda t, y: erf(t), (0, 1), [0], **SOLVERS["adaptive"])
    assert_allclose(sol.y[0, -1], erf(1) + (1 / np.e - 1) / np.pi**0.5, rtol=1e-9)


def test_a_record_that_overflows_where_the_function_does_not():
    def fun(t, y):
        return np.logaddexp(t, 0)

    sol = solve_ivp(fun, (700, 720), [0], **SOLVERS["adaptive"])
    assert_allclose(sol.y[0, -1], 20 * 710, rtol=1e-9)


@pytest.mark.parametrize("name", ["adaptive", "fixed"])
def test_randomness_is_refused(name):
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match="t and y alone"):
        solve_ivp(lambda t, y: rng.normal() - y, (0, 1), [1], **SOLVERS[name])


@pytest.mark.parametrize("options", [{"step": 0.25}, {"max_step": 0.25}])
def test_a_parameter_that_changes_between_steps(options):
    rate, exponent = 0, 0
    solver = Taylor(lambda t, y: rate * y, 0, [1], 1, **options)
    while solver.status == "running":
        rate += 0.125
        solver.step()
        exponent += rate * solver.step_size
    assert_allclose(solver.y, np.exp(exponent), rtol=1e-8)


def test_a_sum_that_cancels_keeps_its_record():
    matrix = np.random.default_rng(0).normal(size=(20, 20)) / 10
    matrix -= matrix.mean(axis=1, keepdims=True)
    sol = solve_ivp(lambda t, y: matrix @ y, (0, 1), np.ones(20), Taylor, step=0.1)
    assert sol.nfev == 2 + 10


def test_the_calls_do_not_grow_with_the_system():
    rates = np.linspace(0, 1, 2000)
    sol = solve_ivp(lambda t, y: -rates * y, (0, 1), rates, **SOLVERS["adaptive"])
    assert_allclose(sol.y[:, -1], rates * np.exp(-rates), atol=1e-9)
    assert sol.nfev == 1 + len(sol.t)


@pytest.mark.parametrize(
    ("method", "options", "name"),
    [
        *[(Taylor, {"step": bad}, "step") for bad in (0, -1, np.nan, np.inf, "1")],
        *[(Taylor, {"order": bad}, "order") for bad in (0, 2.5, 101, True)],
        *[(Taylor, {"rtol": bad}, "rtol") for bad in (-1, np.nan, None, "a")],
        *[(Taylor, {"atol": bad}, "atol") for bad in (-1, [1, 1, 1], [[1, 1]])],
        *[(Taylor, {"first_step": bad}, "first_step") for bad in (0, 2)],
        *[(Taylor, {"max_step": bad}, "max_step") for bad in (0, np.nan, np.ones(2))],
        (Taylor, {"derivative": "central"}, "needs a step"),
        (Taylor, {"derivative": "central", "step": 1, "order": 3}, "order 2"),
        (Taylor, {"derivative": "backward", "step": 1}, "derivative"),
        (Taylor, {"step": 1, "delta": 1e-6}, "delta"),
        (Taylor, {"step": 1, "derivative": "forward", "delta": 0}, "delta"),
        (Taylor, {"y0": [1j, 0]}, "y0 must be real"),
        (Taylor, {"y0": [np.nan, 0]}, "y0"),
        (Taylor, {"t0": np.inf}, "t0"),
        (Taylor, {"t_bound": np.nan}, "t_bound"),
        (Taylor, {"fun": 3}, "fun"),
        (CorrectedTaylor, {}, "step"),
        (CorrectedTaylor, {"step": None}, "step"),
        (CorrectedTaylor, {"step": 1, "variant": 1.2}, "variant"),
        (TaylorObrechkoff, {"step": 1, "variant": "1.2"}, "variant"),
    ],
)
def test_bad_input_is_named(method, options, name):
    with pytest.raises((TypeError, ValueError), match=name):
        method(**{"fun": never, "t0": 0, "y0": [0, 1], "t_bound": 1} | options)


@every_solver
@pytest.mark.parametrize(
    "returned", [[1], [1, 2, 3], [1j, 0], None, [None, 0], ["a", "b"]]
)
def test_a_bad_slope_is_named(options, returned):
    with pytest.raises(ValueError, match="fun must return"):
        solve_ivp(lambda t, y: returned, (0, 1), [0, 1], **options)
