"""The General Scheme against the numbers of trials that the thesis prints."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from sklearn_globopt import global_minimize_scalar
from sklearn_globopt.datasets import load_problems, make_pinter

TABLES = json.loads((Path(__file__).parent / "data/thesis_tables.json").read_text())
PROBLEMS = dict(
    enumerate(load_problems("univariate") + load_problems("univariate-applied"), 1)
)
# Table 1.8: the number of observations, and the constants of f and f'.
SINE_FITS = [(10, 354.1, 30567.2), (50, 7216.4, 3390330.5), (100, 28126.7, 26717323.0)]


def columns(*tables):
    rows = [
        (name, column) for table in tables for name, column in TABLES[table].items()
    ]
    return pytest.mark.parametrize(("method", "column"), rows, ids=[r[0] for r in rows])


def run(number, method, r=None):
    """Run a problem as the thesis did, with pi = 3.14 in two of them."""
    problem = PROBLEMS[number]
    fun, bounds = problem, (0, 6.28) if number == 21 else problem.bounds
    if number == 14:

        def fun(x):
            return -math.exp(-x) * math.sin(2 * 3.14 * x)

    return global_minimize_scalar(
        fun, bounds, method=method, r=r, lipschitz=problem.lipschitz
    )


def trials(numbers, method, r=None):
    return [run(number, method, r).nfev for number in numbers]


@columns("1.2", "1.3")
def test_tables_without_local_improvement_cell_by_cell(method, column):
    assert trials(range(1, 21), method) == column["trials"]


@columns("1.5", "1.6")
def test_tables_with_local_improvement(method, column):
    ours, printed = np.array(trials(range(1, 21), method)), np.array(column["trials"])
    if method in ("Geom-LTIAO", "Geom-LTIAP"):
        # The thesis does not say what it did when a trial fell outside its interval.
        assert np.median(ours) == pytest.approx(np.median(printed), rel=0.1)
    else:
        assert ours.mean() == pytest.approx(printed.mean(), rel=0.02)
        assert np.sum(ours == printed) >= 13


@columns("1.14")
def test_applied_problems(method, column):
    # Problems 23 and 24 have f(0) = f(1), so estimates start from rounding noise.
    # Geom-LTA leaves its interval on problem 21.
    numbers = {"Geom-AL": range(21, 25), "Inf-AL": range(21, 25), "Geom-LTA": [22]}
    numbers = numbers.get(method, [21, 22])
    assert trials(numbers, method) == [column["trials"][n - 21] for n in numbers]


@columns("1.14", "1.15")
@pytest.mark.parametrize("number", range(21, 25))
def test_applied_problems_are_solved(method, column, number, request):
    if (method, number) == ("Geom-LTIAO", 24):
        reason = "the optimistic rule stops at a local minimum; see docs/papers.md"
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    problem, res = PROBLEMS[number], run(number, method, column["r"])
    assert np.abs(problem.minimizers - res.x).min() <= 1e-4 * np.ptp(problem.bounds)


@pytest.mark.parametrize(("table", "tol"), [("1.9", 1e-4), ("1.10", 1e-6)])
@pytest.mark.parametrize("method", TABLES["1.9"])
@pytest.mark.parametrize("row", range(3))
def test_noise_free_sine_fits(table, tol, method, row):
    length, of_f, of_derivative = SINE_FITS[row]
    rates = 2 * np.pi * np.arange(1, length + 1)
    y = np.sin(0.7 * rates)
    res = global_minimize_scalar(
        lambda x: np.sum((y - np.sin(rates * x)) ** 2),
        (0, 1),
        jac=lambda x: -2 * np.sum((y - np.sin(rates * x)) * rates * np.cos(rates * x)),
        method=method,
        tol=tol,
        lipschitz=of_derivative if method == "Smooth-AK" else of_f,
    )
    assert res.x == pytest.approx(0.7, abs=2 * tol)
    if method in ("Geom-AL", "Smooth-AK"):
        assert res.nfev == TABLES[table][method]["trials"][row]


@pytest.mark.parametrize(
    ("method", "printed"),
    [
        ("Geom-LTM", 58.96),
        ("Geom-LTMA", 42.34),
        ("Inf-LTM", 52.13),
        ("Inf-LTMA", 38.10),
    ],
)
def test_means_on_pinter_functions(method, printed):
    """Table 1.4, whose own random minimizers are not published."""
    problems = [make_pinter(random_state=seed) for seed in range(100)]
    ours = [global_minimize_scalar(p, p.bounds, method=method).nfev for p in problems]
    assert np.mean(ours) == pytest.approx(printed, rel=0.08)
