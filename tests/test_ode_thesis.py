"""The methods of chapter 4 give the thesis' tables, and converge at their orders."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from sklearn_globopt.integrate import CorrectedTaylor, Taylor, TaylorObrechkoff

ROWS = json.loads((Path(__file__).parent / "data/ode_tables.json").read_text())["rows"]
exp = np.exp


def rational(x, y):
    return (y - 2 * x * y**2) / (1 + x)


# Appendix B: the equation and its solution.
PROBLEMS = {
    1: (lambda x, y: x - y, lambda x: x - 1 + 2 * exp(-x)),
    2: (lambda x, y: x + y, lambda x: 2 * exp(x) - x - 1),
    3: (lambda x, y: y, exp),
    4: (lambda x, y: 2 * y - exp(x), exp),
    5: (
        lambda x, y: 2 * y * (1 - 0.00001 * y),
        lambda x: 1e5 * exp(2 * x) / (1e5 + exp(2 * x) - 1),
    ),
    6: (lambda x, y: -10 * y, lambda x: exp(-10 * x)),
    7: (lambda x, y: -8 * (y - 20), lambda x: 80 * exp(-8 * x) + 20),
    8: (
        lambda x, y: -8 * (y - 15 * exp(-x / 8) - 5),
        lambda x: 1675 / 21 * exp(-8 * x) + 320 / 21 * exp(-x / 8) + 5,
    ),
    9: (lambda x, y: (y + x) / (y - x), lambda x: x + np.sqrt(1 + 2 * x**2)),
    10: (lambda x, y: -y * np.tan(x) - 1 / np.cos(x), lambda x: np.cos(x) - np.sin(x)),
    11: (rational, lambda x: (1 + x) / (1 + x**2)),
    12: (rational, lambda x: (1 + x) / (2.5 + x**2)),
}
METHODS = {
    **{f"order {k}": {"method": Taylor, "order": k} for k in (1, 2, 4, 6)},
    **{
        v: {"method": CorrectedTaylor, "variant": v}
        for v in ("1.1", "1.2", "1.3", "1.4")
    },
    **{v: {"method": TaylorObrechkoff, "variant": v} for v in ("TEO", "TE2(E1O)3")},
}
ORDERS = {"1.1": 2, "1.2": 2, "1.3": 3, "1.4": 3, "TEO": 3, "TE2(E1O)3": 4}
ORDERS |= {"order 1": 1, "order 2": 2, "order 4": 4}


def unrecordable(fun):
    return lambda x, y: fun(x, y) if x < 100 else y


def solve(problem, span=(0, 1), wrap=lambda fun: fun, **options):
    fun, exact = PROBLEMS[problem]
    sol = solve_ivp(wrap(fun), span, [exact(span[0])], **options)
    assert sol.success
    return sol


def error(problem, span=(0, 1), **options):
    return abs(solve(problem, span, **options).y[0, -1] - PROBLEMS[problem][1](span[1]))


def measured_order(problem, n_steps=80, **options):
    coarse, fine = (
        error(problem, step=1 / n, **options) for n in (n_steps, 2 * n_steps)
    )
    return math.log2(coarse / fine)


@pytest.mark.parametrize("wrap", [lambda fun: fun, unrecordable], ids=["tape", "Gross"])
@pytest.mark.parametrize("table", ["4.1", "4.2", "4.3", "4.4", "4.5", "4.6"])
def test_tables_to_the_printed_digits(table, wrap):
    rows = [row[1:] for row in ROWS if row[0] == table]
    assert len(rows) >= 12
    end, decimals = 0.2 if table == "4.1" else 1, 6 if table < "4.3" else 5
    for method, problem, order, printed_y, printed_error in rows:
        options = METHODS.get(method, {"method": Taylor, "order": order})
        y = solve(problem, (0, end), wrap, step=0.2, **options).y[0, -1]
        exact = PROBLEMS[problem][1](end)
        relative = (exact - y) / exact
        assert round(y, decimals) == printed_y
        last_digit = 10 ** (math.floor(math.log10(abs(printed_error))) - 5)
        if (table, problem) == ("4.1", 10):
            # The print carries rounding errors; this is its value in exact arithmetic.
            printed_error = 7.94134e-11
        # An error near 1e-11 has its sixth digit at the last bit of y.
        assert abs(relative - printed_error) <= last_digit / 2 + 2 * np.finfo(float).eps


@pytest.mark.parametrize("wrap", [lambda fun: fun, unrecordable], ids=["tape", "Gross"])
def test_example_3_2(wrap):
    y = solve(12, wrap=wrap, method=Taylor, step=1, order=2, dense_output=True).sol
    assert_allclose((y(0) - 2 * y(0.5) + y(1)) / 0.25, -0.32, rtol=1e-14)


@pytest.mark.parametrize("method", ORDERS)
@pytest.mark.parametrize("span", [(0, 1), (1, 0)])
def test_orders_of_convergence(method, span):
    assert measured_order(9, span=span, **METHODS[method]) == pytest.approx(
        ORDERS[method], abs=0.15
    )


def test_order_6():
    assert measured_order(9, 20, **METHODS["order 6"]) == pytest.approx(6, abs=0.15)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_method_1_3_gains_an_order_on_nearly_linear_problems(problem):
    expected = 4 if problem in (1, 2, 3, 5, 6, 7, 8) else 3
    assert round(measured_order(problem, **METHODS["1.3"])) == expected


def test_method_1_2_has_order_2_on_a_linear_problem_too():
    assert measured_order(3, **METHODS["1.2"]) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(
    ("method", "five_steps"), [("TEO", 1.002639776943), ("TE2(E1O)3", 1.000101247478)]
)
def test_obrechkoff_on_4_31(method, five_steps):
    """The values are those of a separate implementation of (4.29) and (4.30)."""
    y = solve(11, step=0.2, **METHODS[method]).y[0, -1]
    assert y == pytest.approx(five_steps, abs=1e-12)
    assert round(measured_order(11, **METHODS[method])) == ORDERS[method]


@pytest.mark.parametrize("method", ORDERS)
def test_pendulum_with_a_shorter_last_step(method):
    def pendulum(t, y):
        return [y[1], -np.sin(y[0])]

    problem = pendulum, (0, 2), [0.5, 1]
    exact = solve_ivp(*problem, "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
    coarse, fine = (
        abs(solve_ivp(*problem, step=2 / n, **METHODS[method]).y[:, -1] - exact).max()
        for n in (60.3, 120.6)
    )
    assert round(math.log2(coarse / fine)) == ORDERS[method]


@pytest.mark.parametrize("method", ORDERS)
def test_dense_output_has_the_order_of_its_method(method):
    t = np.linspace(0, 1, 1001)
    coarse, fine = (
        solve(9, step=1 / n, dense_output=True, **METHODS[method]) for n in (40, 80)
    )
    errors = [abs(sol.sol(t)[0] - PROBLEMS[9][1](t)).max() for sol in (coarse, fine)]
    assert math.log2(errors[0] / errors[1]) > ORDERS[method] - 0.2
    assert np.array_equal(fine.sol(fine.t), fine.y)


def floats_only(fun):
    return lambda x, y: fun(float(x), float(y[0]))


@pytest.mark.parametrize("derivative", ["forward", "central"])
@pytest.mark.parametrize("method", sorted(ORDERS.keys() - {"order 1", "order 4"}))
def test_difference_formulas_keep_the_order(method, derivative):
    order = measured_order(
        9, 20, wrap=floats_only, derivative=derivative, **METHODS[method]
    )
    assert round(order) == ORDERS[method]


@pytest.mark.parametrize(("derivative", "factor"), [("forward", 1), ("central", 0)])
def test_the_errors_of_4_25_and_4_26(derivative, factor):
    """For y' = y**2 at y = 1 the quotients are 2 + delta and 2."""
    options = {"step": 1, "derivative": derivative, "delta": 0.25}
    sol = solve_ivp(lambda t, y: y**2, (0, 1), [1], Taylor, **options)
    assert sol.y[0, -1] == 1 + 1 + (2 + factor * 0.25) / 2


@pytest.mark.parametrize("derivative", ["forward", "central"])
def test_a_tiny_delta_loses_the_accuracy_as_in_figures_4_10_and_4_11(derivative):
    def end(**options):
        fun, span = lambda t, y: np.cos(np.pi * t) / (1 + y), (0, np.pi)  # (4.24)
        sol = solve_ivp(fun, span, [0], CorrectedTaylor, step=np.pi / 320, **options)
        return sol.y[0, -1]

    good, poor = (
        abs(end(derivative=derivative, delta=d) - end()) for d in (1e-7, 1e-13)
    )
    assert 100 * good < poor


@pytest.mark.parametrize(
    ("method", "per_step", "at_start"),
    [
        ("order 6", 6, 0),
        ("1.2", 2, 2),
        ("1.3", 4, 0),
        ("1.4", 2, 2),
        ("TE2(E1O)3", 4, 2),
    ],
)
def test_calls_on_gross_numbers_are_as_many_as_in_the_thesis(
    method, per_step, at_start
):
    sol = solve(11, wrap=unrecordable, step=0.2, **METHODS[method])
    # Two calls on floats and the attempt to record come first.
    assert sol.nfev == 3 + at_start + 5 * per_step
