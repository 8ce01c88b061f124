"""The adaptive Taylor method meets its tolerance, or says why it stops."""

import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.special import expit, sici

from sklearn_globopt._trace._rules import RULES
from sklearn_globopt.integrate import Taylor

PI = np.pi


def recorded(fun):
    return fun


def unrecordable(fun):
    return lambda t, y: fun(t, y) if t < np.inf else y


both_paths = pytest.mark.parametrize("wrap", [recorded, unrecordable])


def solve(fun, span, y0, tol=1e-10, **options):
    return solve_ivp(fun, span, y0, Taylor, **{"rtol": tol, "atol": tol} | options)


def assert_ends_at(expected, fun, span, y0, tol):
    with np.errstate(over="ignore"):
        sol = solve(fun, span, [y0], tol)
    assert sol.success
    assert_allclose(sol.y[0, -1], expected, rtol=3 * tol, atol=3 * tol)


# The equation, the interval, and the values at its ends.
TRAPS = {
    "high power": (lambda t, y: t**30, (0, 1), 0, 1 / 31),
    "odd solution": (lambda t, y: 1 + y**2, (0, 1.4), 0, np.tan(1.4)),
    "every fifth term": (lambda t, y: 5 * t**4 * y, (0, 1.2), 1, np.exp(1.2**5)),
    "polynomial": (lambda t, y: 3 * t**2, (0, 100), 0, 1e6),
    "at rest": (lambda t, y: y, (0, 10), 0, 0),
    "pulse": (lambda t, y: np.exp(-1e4 * (t - 5.1) ** 2), (0, 10), 0, PI**0.5 / 100),
    "pulse train": (
        lambda t, y: np.sin(t) ** 1000,
        (0, 2 * PI),
        0,
        2 * PI * (math.comb(1000, 500) / 2**1000),
    ),
    "sigmoid": (lambda t, y: 1 / (1 + np.exp(5e3 - 1e3 * t)), (0, 10), 0, 5),
    "abs": (lambda t, y: abs(np.sin(t)), (0, 4 * PI), 0, 8),
    "abs from its kink": (lambda t, y: abs(t), (0, -2), 0, -2),
    "clip": (lambda t, y: np.clip(y, 1, 2), (0, 3), 0, 6 - 2 * np.log(2)),
    "root of a square": (lambda t, y: np.sqrt(np.sin(t) ** 2), (0, 4 * PI), 0, 8),
    "sign": (lambda t, y: np.sign(np.sin(t)), (0, 5 * PI), 0, PI),
    "sign by abs": (lambda t, y: abs(np.cos(t)) / np.cos(t), (0, 4.5 * PI), 0, PI / 2),
    "floor": (lambda t, y: np.floor(t), (0, 5), 0, 10),
    "if": (lambda t, y: [1 if 5 < t < 5.02 else 0], (0, 10), 0, 0.02),
    "where": (lambda t, y: np.where(y < 1, 1, 2 * y), (0, 2), 0, np.e**2),
    "sqrt from 0": (lambda t, y: np.sqrt(t), (0, 1), 0, 2 / 3),
    "sqrt to 0": (lambda t, y: np.sqrt(1 - t), (0, 1), 0, 2 / 3),
    "sqrt at rest": (lambda t, y: np.sqrt(y), (0, 1), 0, 0),
    "power from 0": (lambda t, y: t**1.5, (0, 1), 0, 0.4),
    "cbrt through 0": (lambda t, y: np.cbrt(t), (-1, 8), 0, 11.25),
    "drag from rest": (lambda t, y: 1 - y * np.linalg.norm(y), (0, 1), 0, np.tanh(1)),
    "emptying tank": (lambda t, y: -np.sqrt(np.maximum(y, 0)), (0, 5), 1, 0),
    "0 / 0": (lambda t, y: np.sin(t) / t, (-1, 2), 0, sici(1)[0] + sici(2)[0]),
    "fast": (lambda t, y: -1e200 * y, (0, 1e-200), 1, 1 / np.e),
    "slow": (lambda t, y: -1e-200 * y, (0, 1e200), 1, 1 / np.e),
    "late": (lambda t, y: np.cos(t), (1e9, 1e9 + 9), np.sin(1e9), np.sin(1e9 + 9)),
}


@both_paths
@pytest.mark.parametrize("tol", [1e-4, 1e-10])
@pytest.mark.parametrize("name", TRAPS)
def test_what_fools_a_series(name, tol, wrap):
    fun, span, start, end = TRAPS[name]
    assert_ends_at(end, wrap(fun), span, start, tol)


@pytest.mark.parametrize("tol", [1e-4, 1e-10])
@pytest.mark.parametrize(
    ("shape", "area"),
    [
        (lambda u: np.exp(-(u**2)), PI**0.5),
        (lambda u: 1 / (1 + u**2) ** 2, PI / 2),
        (lambda u: np.cosh(u) ** -2, 2),
        (lambda u: np.tanh(u + 1) - np.tanh(u - 1), 4),
        (lambda u: expit(u + 1) - expit(u - 1), 2),
        (lambda u: np.maximum(1 - abs(u), 0), 1),
    ],
)
def test_a_record_reveals_a_pulse_between_all_checks(shape, area, tol):
    assert_ends_at(area, lambda t, y: 1e5 * shape(1e5 * (t - 0.5123)), (0, 1), 0, tol)


def test_a_kink_far_along_the_branch_not_taken():
    """The sine first passes the level near t = 202."""

    def fun(t, y):
        return np.maximum(np.sin(t) + t / 1e4 - 1.02, 0)

    t = np.linspace(202, 203, 200_001) + 0.13
    area = np.sum(fun(t, None)) * (t[1] - t[0])
    assert_allclose(solve(fun, (0, 205), [0], 1e-12).y[0, -1], area, rtol=1e-6)


def test_many_jumps_within_the_first_guess_of_a_step():
    def fun(t, y):
        return [np.sign(np.sin(1e4 * PI * (t - 50))) if t > 50 else 0]

    sol = solve(fun, (50, 1e4), [0], events=terminal(lambda t, y: t - 50.00105))
    assert_allclose(sol.y[0, -1], 0.5e-4, atol=1e-9)


def terminal(event):
    event.terminal = True
    return event


UNARY = sorted(
    name for name in RULES if getattr(getattr(np, name, None), "nin", 0) == 1
)
MPMATH = {
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan")},
    **{f"arc{name}h": f"a{name}h" for name in ("sin", "cos", "tan")},
    **{"absolute": "fabs", "deg2rad": "radians", "rad2deg": "degrees"},
    "conjugate": "conj",
}
FORMULAS = {
    "negative": lambda u: -u,
    "positive": lambda u: u,
    "square": lambda u: u**2,
    "reciprocal": lambda u: 1 / u,
    "exp2": lambda u: 2**u,
    "log2": lambda u: mpmath.log(u, 2),
}
POWERS = [lambda u: u**7, lambda u: (-u) ** -3, lambda u: u**2.5, lambda u: u**u]


@pytest.mark.parametrize("function", [*UNARY, *POWERS])
def test_each_recurrence_against_mpmath(function):
    ours = theirs = function
    if isinstance(function, str):
        ours = getattr(np, function)
        theirs = FORMULAS.get(function) or getattr(
            mpmath, MPMATH.get(function, function)
        )

    def inner(t):
        return (function == "arccosh") + 0.5 + t / 4 - t * t / 8

    with mpmath.workdps(30):
        terms = mpmath.taylor(lambda t: theirs(inner(t)), 0, 9)
    expected = sum(float(term) / (k + 1) for k, term in enumerate(terms))
    sol = solve_ivp(lambda t, y: ours(inner(t)), (0, 1), [0], Taylor, step=1, order=10)
    assert_allclose(sol.y[0, -1], expected, rtol=1e-13)
    # A record was made and kept.
    assert sol.nfev == 3


@both_paths
@pytest.mark.parametrize("seed", range(4))
def test_linear_systems_with_dense_output(seed, wrap):
    rng = np.random.default_rng(seed)
    matrix, y0 = rng.normal(size=(4, 4)), rng.normal(size=4)
    tol, end = 10.0 ** -(4 + 3 * seed), 2 * (-1) ** seed
    t = np.linspace(0, end, 9)
    sol = solve(wrap(lambda t, y: matrix @ y), (0, end), y0, tol, t_eval=t)
    exact = np.transpose([expm(matrix * time) @ y0 for time in t])
    assert_allclose(sol.y, exact, atol=tol * abs(exact).max(), rtol=0)


@pytest.mark.parametrize("order", [1, 2, 5, 12, 40, 100])
def test_an_order_of_the_user(order):
    tol = 1e-6
    sol = solve(lambda t, y: -y, (0, 1), [1], tol, order=order, dense_output=True)
    assert abs(sol.y[0, -1] - 1 / np.e) < 2 * tol * len(sol.t)
    assert (len(sol.t) > 30) == (order <= 2)


def test_a_tolerance_for_each_component():
    def fun(t, y):
        return [-y[0] / 100, 1e-20 * np.cos(30 * t)]

    sol = solve(fun, (0, 1), [1, 0], rtol=1e-9, atol=[1, 1e-30])
    assert_allclose(sol.y[1, -1], 1e-20 * np.sin(30) / 30, rtol=1e-7)


@both_paths
@pytest.mark.parametrize("t0", [0, 1])
def test_no_absolute_tolerance_from_zero(t0, wrap):
    sol = solve(wrap(lambda t, y: np.exp(t - t0)), (t0, t0 + 1), [0], atol=0)
    assert_allclose(sol.y[0, -1], np.e - 1, rtol=1e-10)


def test_a_tolerance_at_machine_precision():
    with pytest.warns(UserWarning, match="`rtol` is too small"):
        sol = solve(lambda t, y: [y[1], -y[0]], (0, 10), [0, 1], 0)
    assert_allclose(sol.y[:, -1], [np.sin(10), np.cos(10)], atol=3e-15, rtol=0)


def test_limits_on_the_steps():
    sol = solve(lambda t, y: -y, (0, -1), [1], first_step=1e-3, max_step=0.125)
    assert sol.t[1] == -1e-3
    assert np.max(-np.diff(sol.t)) == pytest.approx(0.125)


@both_paths
def test_an_infinite_interval_with_a_terminal_event(wrap):
    fall = wrap(lambda t, y: [y[1], -2])
    sol = solve(fall, (0, np.inf), [100, 0], events=terminal(lambda t, y: y[0]))
    assert sol.status == 1
    assert_allclose(sol.t_events[0], [10], rtol=1e-14)


def test_a_fast_start_of_an_infinite_interval():
    half = terminal(lambda t, y: y[0] - 0.5)
    sol = solve(lambda t, y: -1e250 * y, (0, np.inf), [1], events=half)
    assert sol.status == 1
    assert sol.t[-1] < 1e-249


def van_der_pol(t, y):
    return [y[1], 1000 * (1 - y[0] ** 2) * y[1] - y[0]]


@both_paths
@pytest.mark.parametrize(
    ("fun", "end", "y0", "message", "last"),
    [
        (lambda t, y: y**2, 2, [1], "blows up", 1),
        (lambda t, y: 1 / (1 - t), 2, [0], "blows up", 1),
        (lambda t, y: y, 100, [1e300], "blows up", np.log(1.8e8)),
        (lambda t, y: np.sqrt(1 - t), 2, [0], "domain", 1),
        (lambda t, y: np.log(y), 1, [-1], "not finite", 0),
        (lambda t, y: 0.25 - np.sign(y), 5, [0.75], "switching", 1),
        (lambda t, y: 0.25 - abs(y) / y, 5, [0.75], "switching", 1),
        (lambda t, y: 0 * y, np.inf, [1], "no terminal event", None),
        (van_der_pol, 3000, [2, 0], "stiff", None),
    ],
)
def test_what_has_no_end_gets_a_message(fun, end, y0, message, last, wrap):
    with np.errstate(all="ignore"):
        sol = solve(wrap(fun), (0, end), y0, 1e-5)
    assert sol.status == -1
    assert message in sol.message
    assert np.isfinite(sol.y).all()
    assert last is None or sol.t[-1] == pytest.approx(last, abs=0.01)


def test_an_oscillation_that_speeds_up_without_end():
    sol = solve(lambda t, y: [y[1], y[1] - y[0] ** 3], (0, 100), [1, 0], 1e-3)
    assert "keep shrinking" in sol.message


@pytest.mark.parametrize(
    "fun",
    [
        lambda t, y: [y[1], -1e6 * y[0]],
        lambda t, y: [y[1], 3 * (1 - y[0] ** 2) * y[1] - y[0]],
        lambda t, y: [1e-3 * abs(np.sin(1e3 * t)) / np.sin(1e3 * t), -y[1] / 1e3],
    ],
)
def test_a_long_run_is_not_refused(fun, monkeypatch):
    watch = "sklearn_globopt.integrate._progress.ProgressWatch"
    monkeypatch.setattr(f"{watch}._patience", lambda self: 500)
    solver = Taylor(fun, 1, [1, 1], 1e9)
    for _ in range(10_000):
        assert solver.step() is None


def test_a_mildly_stiff_problem_is_solved():
    sol = solve(lambda t, y: np.cos(t) - 1e3 * (y - np.sin(t)), (0, 10), [0], 1e-8)
    assert_allclose(sol.y[0, -1], np.sin(10), atol=1e-7)
