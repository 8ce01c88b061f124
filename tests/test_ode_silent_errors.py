"""Runs that could succeed with a wrong answer give the right one, or a message."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq
from scipy.special import expit, gammaln

from sklearn_globopt.integrate import CorrectedTaylor, Taylor, TaylorObrechkoff

PI = np.pi


def solve(fun, span, y0, tol=None, method=Taylor, **options):
    if tol is not None:
        options |= {"rtol": tol, "atol": tol}
    with np.errstate(all="ignore"):
        return solve_ivp(fun, span, y0, method, **options)


# Each is 0 on floats for |u| <= 1, by way of a value that is not finite.
ZEROS = {
    "power": lambda u: np.where(u > 2, (u - 2) ** 1.5, 0),
    "log": lambda u: np.where(u > 2, u * np.sin(np.log(u - 2)), 0),
    "arcsin": lambda u: np.where(u > 2, -abs(np.arcsin(u - 3)), 0),
    "division": lambda u: np.where(u > 2, 1 / (0 * u), 0),
    "overflow": lambda u: np.sign(u + 2) / (1 + np.exp(1000 + u)),
    "product": lambda u: 1 / ((u + 2) * 1e200 * 1e200) if u < 2 else 1,
    "comparison": lambda u: 0 if np.log(0 * u) < 0 else 1,
    "fmax": lambda u: np.fmax(np.sqrt(u - 2), 0),
    "array": lambda u: np.where(u > 2, np.sqrt(u - np.arange(2, 4)), 0).sum(),
}


@pytest.mark.parametrize(
    ("options", "error"), [({}, 1e-2), ({"tol": 1e-9}, 1e-8), ({"step": 0.25}, 1e-8)]
)
@pytest.mark.parametrize("name", ZEROS)
def test_an_unused_undefined_value_is_harmless(name, options, error):
    def fun(t, y):
        return [y[1], ZEROS[name](y[0]) - y[0]]

    sol = solve(fun, (0, 20), [1, 0], **options)
    assert sol.success
    assert_allclose(sol.y[:, -1], [np.cos(20), -np.sin(20)], atol=error, rtol=0)


def test_a_sigmoid_that_overflows_without_a_record():
    def fun(t, y):
        return 1 / (1 + np.exp(-200 * (t - 5))) - (y if t > -1 else 0)

    forced, _ = quad(
        lambda t: expit(200 * (t - 5)) * np.exp(t - 10), 4, 10, points=[4.9, 5, 5.1]
    )
    sol = solve(fun, (0, 10), [1], 1e-9)
    assert_allclose(sol.y[0, -1], np.exp(-10) + forced, atol=1e-8, rtol=0)


def test_a_branch_that_is_undefined_until_it_is_taken():
    def fun(t, y):
        return [y[1], np.where(y[0] < 0, 100 * (-y[0]) ** 1.5, 0) - 1]

    ours = solve(fun, (0, 3), [1, 0], 1e-9)
    theirs = solve(fun, (0, 3), [1, 0], 1e-12, "DOP853")
    assert_allclose(ours.y[:, -1], theirs.y[:, -1], atol=1e-7)


@pytest.mark.parametrize(
    ("term", "quoted"),
    [
        (lambda t: np.exp(np.log(0 * t)) if t < 99 else 0, "outside the domain"),
        (lambda t: np.tanh(np.exp(1000 + t)) - 1, "not finite"),
    ],
)
def test_a_stretch_without_a_series_ends_with_its_cause(term, quoted):
    sol = solve(lambda t, y: [y[1], term(t) - y[0]], (0, 20), [1, 0])
    assert sol.status == -1
    assert "no Taylor series" in sol.message
    assert quoted in sol.message
    assert len(sol.t) < 50


def height(t, drag):
    """Of a ball thrown up at 10."""
    if drag == 0:
        return 10 * t - 4.9 * t**2
    return -(10 + 9.8 / drag) * np.expm1(-drag * t) / drag - 9.8 * t / drag


@pytest.mark.parametrize("tol", [None, 1e-10, 1e-12])
@pytest.mark.parametrize("end", [10, 3000, np.inf])
@pytest.mark.parametrize("drag", [0, 0.1])
@pytest.mark.parametrize("ground", [0, 100])
def test_the_events_of_a_thrown_ball(ground, drag, end, tol):
    def landing(t, y):
        return y[0] - ground

    landing.terminal, landing.direction = True, -1
    levels = [2, 4]
    events = [landing, *[lambda t, y, c=c: y[0] - ground - c for c in levels]]
    sol = solve(
        lambda t, y: [y[1], -9.8 - drag * y[1]],
        (0, end),
        [ground, 10],
        tol,
        events=events,
    )
    expected = [
        brentq(lambda t, c=c: height(t, drag) - c, *bracket)
        for c, bracket in [(0, (1, 3))]
        + [(c, bracket) for c in levels for bracket in ((0, 1), (1, 3))]
    ]
    assert_allclose(np.concatenate(sol.t_events), expected, atol=100 * (tol or 1e-5))


@pytest.mark.parametrize("order", [None, 60])
def test_a_step_spans_no_whole_excursion(order):
    sol = solve(
        lambda t, y: [y[1], -y[0]],
        (0, 40 * PI),
        [0, 1],
        1e-9,
        order=order,
        events=lambda t, y: y[0] - 0.7,
    )
    first = np.array([np.arcsin(0.7), PI - np.arcsin(0.7)])
    assert_allclose(sol.t_events[0], (2 * PI * np.c_[:20] + first).ravel(), atol=1e-6)


def mean_power(n):
    """Of abs(sin(t))**n."""
    return np.exp(gammaln((n + 1) / 2) - gammaln(n / 2 + 1)) / np.sqrt(PI)


@pytest.mark.parametrize("tol", [1e-3, 1e-6, 1e-9])
@pytest.mark.parametrize(
    ("pulses", "n", "count"),
    [
        (lambda t: np.sin(t) ** 20, 20, 200),
        (lambda t: np.sin(t) ** 100, 100, 200),
        (lambda t: np.sin(t) ** 400, 400, 32),
        (lambda t: np.sin(t) ** 10_000, 10_000, 32),
        (lambda t: math.prod([np.sin(t)] * 100), 100, 200),
        (lambda t: (1 - np.cos(t) ** 2) ** 200, 400, 32),
        (lambda t: abs(np.sin(t)) ** 2000.5, 2000.5, 8),
    ],
)
def test_no_pulse_of_a_product_is_skipped(pulses, n, count, tol):
    sol = solve(lambda t, y: [pulses(t)], (0, count * PI), [0], atol=tol, rtol=1e-13)
    assert sol.success
    # One pulse has an area of more than 0.02.
    areas = np.diff(np.interp(PI * np.arange(count + 1), sol.t, sol.y[0]))
    assert_allclose(areas, PI * mean_power(n), rtol=0.2)
    assert_allclose(sol.y[0, -1], count * PI * mean_power(n), atol=3 * count * tol)


CONSTANT_STEPS = {
    **{f"order {k}": {"order": k} for k in (2, 4, 8)},
    **{
        v: {"method": CorrectedTaylor, "variant": v}
        for v in ("1.1", "1.2", "1.3", "1.4")
    },
    **{v: {"method": TaylorObrechkoff, "variant": v} for v in ("TEO", "TE2(E1O)3")},
    "differences": {"method": CorrectedTaylor, "derivative": "central"},
}
constant_steps = pytest.mark.parametrize(
    "options", CONSTANT_STEPS.values(), ids=CONSTANT_STEPS
)


@constant_steps
@pytest.mark.parametrize(
    ("fun", "end", "y0"),
    [(lambda t, y: y**2, 1.1, 1), (lambda t, y: 1 + y**2, 1.7, 0)],
)
def test_a_constant_step_stops_at_a_pole(fun, end, y0, options):
    sol = solve(fun, (0, end), [y0], step=0.1, **options)
    assert (sol.status, "blows up" in sol.message) == (-1, True)
    assert sol.t[-1] > end - 0.25


def test_a_constant_step_stops_at_a_pole_in_time():
    sol = solve(lambda t, y: (t - 0.95) ** -2, (0, 2), [0], step=0.1)
    assert (sol.status, "blows up" in sol.message) == (-1, True)
    assert sol.t[-1] == pytest.approx(0.9)


@constant_steps
@pytest.mark.parametrize(
    ("fun", "y0"),
    [
        (lambda t, y: -1000 * y, [1]),
        (lambda t, y: -50 * y, [1]),
        (lambda t, y: 1e9 * (np.cos(t) - y), [0]),
        (lambda t, y: [y[1], -1e4 * y[0]], [1, 0]),
    ],
)
def test_an_unstable_constant_step_ends_with_a_message(fun, y0, options):
    sol = solve(fun, (0, 1), y0, step=0.1, **options)
    assert (sol.status, "stiff" in sol.message) == (-1, True)


@constant_steps
@pytest.mark.parametrize(
    ("fun", "y0", "step"),
    [
        (lambda t, y: y, [1], 1),
        (lambda t, y: t**30, [0], 0.5),
        (lambda t, y: np.exp(-((t - 5) ** 2)), [0], 0.5),
        (lambda t, y: y * (1 - y), [1e-6], 1),
        (lambda t, y: [y[1], -np.sin(y[0])], [2, 0], 0.5),
        (lambda t, y: [0 if t < 3.2 else 100], [0], 0.5),
    ],
)
def test_a_coarse_constant_step_is_not_refused(fun, y0, step, options):
    assert solve(fun, (0, 20), y0, step=step, **options).success


@pytest.mark.parametrize("name", sorted(CONSTANT_STEPS.keys() - {"differences"}))
def test_a_constant_step_may_zigzag_along_a_jump(name):
    options = CONSTANT_STEPS[name]
    sol = solve(lambda t, y: 0.25 - np.sign(y), (0, 5), [0], step=0.1, **options)
    assert sol.success


@pytest.mark.parametrize(("order", "rate"), [(1, 25), (2, 25), (8, 48), (30, 130)])
def test_a_step_just_past_the_limit_of_stability(order, rate):
    factor = sum((-rate / 10) ** k / math.factorial(k) for k in range(order + 1))
    assert 1 < abs(factor) < 3
    sol = solve(lambda t, y: -rate * y, (0, 5), [1], step=0.1, order=order)
    assert "stiff" in sol.message
    assert abs(sol.y).max() <= 10


@constant_steps
@pytest.mark.parametrize("pole", [1.01, 1.03, 1.06, 1.09])
def test_a_pole_anywhere_between_grid_points(pole, options):
    sol = solve(lambda t, y: y**2, (0, pole + 0.1), [1 / pole], step=0.1, **options)
    assert (sol.status, "blows up" in sol.message) == (-1, True)
