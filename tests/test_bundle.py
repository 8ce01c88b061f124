"""The diagonal bundle method against section 3.3 of the thesis.

The captions of its tables exchange the names CB3 I and CB3 II; here they are put right.
"""

from itertools import combinations, product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sklearn_globopt.datasets import make_chained
from sklearn_globopt.grossone import GROSSONE, Gross
from sklearn_globopt.optimize import diagonal_bundle
from sklearn_globopt.optimize._bundle._metric import grossone_metric, standard_metric

# Tables 3.5-3.7: function, variables, evaluations and value.
REPRODUCED = [
    ("LQ", 50, 50, -69.0981172),
    ("LQ", 50, 100, -69.1800716),
    ("LQ", 100, 50, -139.4816288),
    ("LQ", 100, 100, -139.7674121),
    ("LQ", 200, 50, -280.4361446),
    ("CB3-II", 200, 50, 400.6092141),
    ("CB3-I", 50, 50, 111.4655678),
    ("CB3-I", 100, 50, 210.9095945),
    ("CB3-I", 100, 100, 201.9139633),
    ("CB3-I", 200, 50, 440.0572743),
]
# Tables 3.2-3.7: function, epsilon, and the values after 500 evaluations.
FINAL_VALUES = [
    ("LQ", 0.01, [-68.4809312, -139.358197, -277.5469159]),
    ("CB3-II", 0.01, [99.2882901, 199.0866922, 398.1830522]),
    ("CB3-I", 0.01, [100.6930428, 202.4957777, 409.629791]),
    ("LQ", 1e-10, [-69.1801058, -139.7711371, -280.8968967]),
    ("CB3-II", 1e-10, [98.2022949, 198.5907641, 398.2282233]),
    ("CB3-I", 1e-10, [106.0858985, 201.36414, 404.7495782]),
]
# Table 3.8, the standard method: function, epsilon, evaluations and relative error.
REPRODUCED_STANDARD = [
    ("LQ", 1e-10, 50, 0.754),
    ("CB3-II", 1e-05, 50, 0.0105),
    ("CB3-II", 1e-10, 50, 0.0105),
    ("CB3-II", 1e-05, 100, 0.0105),
    ("CB3-II", 1e-10, 100, 0.0105),
    ("CB3-II", 1e-05, 200, 0.0105),
    ("CB3-II", 1e-10, 200, 0.0105),
    ("CB3-I", 1e-10, 50, 3.31),
]


def solve(function, n, **options):
    problem = make_chained(n, function=function)
    res = diagonal_bundle(problem, problem.x0, **options)
    return res, relative_error(res.fun, problem)


def relative_error(value, problem):
    return abs(value - problem.f_min) / (1 + abs(problem.f_min))


def printed_curvature(s, u, epsilon):
    """(3.54)-(3.57)."""
    tiny = 1 / GROSSONE
    delta = Gross(s) if abs(s) > epsilon else tiny
    gamma = Gross(u) if abs(u) > epsilon else tiny
    ratio = gamma / delta
    return max(tiny, tiny if 0 < ratio <= epsilon else ratio)


def printed_metric(s, u, epsilon):
    """(3.58)."""
    curvature = printed_curvature(s, u, epsilon)
    (power,) = curvature.terms
    return float(1 / curvature * GROSSONE**power)


@pytest.mark.parametrize(
    ("epsilon", "curvatures", "with_grossone", "standard"),
    [
        (1e-3, [{0: 1}, {1: 20}, {0: 1}], [1, 0.05, 1], [1e3, 5e-8, 10]),
        (1e-5, [{-1: 1}, {1: 20}, {-1: 1}], [1, 0.05, 1], [1e5, 5e-8, 10]),
        (1e-8, [{-1: 1}, {0: 2e7}, {0: 0.1}], [1, 5e-8, 10], [1e8, 5e-8, 10]),
    ],
)
def test_example_3_3(epsilon, curvatures, with_grossone, standard):
    cases = [(1e-4, -1e-4, epsilon), (1e-6, 20, epsilon), (1e-4, 1e-5, epsilon)]
    for case, terms in zip(cases, curvatures, strict=True):
        assert printed_curvature(*case).terms == pytest.approx(terms)
    assert_allclose([grossone_metric(*case) for case in cases], with_grossone)
    assert_allclose([standard_metric(*case) for case in cases], standard)


@pytest.mark.parametrize("epsilon", [1e-10, 1e-2, 0.5, 1, 3])
def test_the_rule_in_floats_is_the_printed_rule_in_gross_numbers(epsilon):
    edges = [epsilon, np.nextafter(epsilon, 9), epsilon**2, 1, 1 / epsilon]
    sizes = np.append(edges, 10 ** np.random.default_rng(0).uniform(-13, 13, 12))
    numbers = [0.0, *sizes.tolist(), *(-sizes).tolist()]
    cases = list(product(numbers, numbers, [epsilon]))
    expected = [printed_metric(*case) for case in cases]
    assert_allclose([grossone_metric(*case) for case in cases], expected, rtol=1e-15)


def best_combination(vectors, errors, metric):
    """Minimize (3.48) by solving the optimality conditions on each face."""
    gram = vectors * metric @ vectors.T
    candidates = []
    for face in (list(c) for k in (1, 2, 3) for c in combinations(range(3), k)):
        system = np.pad(gram[np.ix_(face, face)], (0, 1), constant_values=1)
        system[-1, -1] = 0
        weights = np.zeros(3)
        weights[face] = np.linalg.lstsq(system, [*-errors[face], 1], rcond=None)[0][:-1]
        if weights.min() >= 0:
            candidates.append(weights / weights.sum())
    return min(candidates, key=lambda w: w @ gram @ w / 2 + w @ errors)


def algorithm_1(problem, x, epsilon):
    """Yield each trial of the printed algorithm, and the null steps before it."""
    g = aggregate = problem.jac(x)
    metric, error, null_steps = np.ones(x.size), 0, 0
    yield x, null_steps
    while True:
        d = -metric * aggregate
        w, t = aggregate @ d - 2 * error, 1
        while True:
            y = x + t * d
            yield y, null_steps
            new = problem.jac(y)
            if problem(y) <= problem(x) + 0.1 * t * w:
                changes = zip((y - x).tolist(), (new - g).tolist(), strict=True)
                metric = np.array([printed_metric(*pair, epsilon) for pair in changes])
                x, g, aggregate, error = y, new, new, 0
                break
            if t <= 1e-4:
                vectors = np.array([g, new, aggregate])
                errors = np.array([0, problem(x) - problem(y) + t * new @ d, error])
                weights = best_combination(vectors, errors, metric)
                aggregate, error = weights @ vectors, weights @ errors
                null_steps += 1
                break
            t *= 0.7


@pytest.mark.parametrize("function", ["LQ", "CB3-I", "CB3-II"])
def test_the_trials_are_those_of_the_printed_algorithm(function):
    problem = make_chained(8, function=function)
    x0 = problem.x0 + np.random.default_rng(0).uniform(-0.2, 0.2, 8)
    expected = []
    for point, null_steps in algorithm_1(problem, x0, 1e-2):
        expected.append(point)
        if null_steps == 6:
            break
    options = {"epsilon": 1e-2, "maxfev": len(expected), "history": True}
    assert_allclose(
        diagonal_bundle(problem, x0, **options).x_iters, expected, atol=1e-6
    )


@pytest.mark.parametrize(("function", "n", "maxfev", "value"), REPRODUCED)
def test_the_values_that_the_printed_rule_gives(function, n, maxfev, value):
    assert solve(function, n, maxfev=maxfev)[0].fun == pytest.approx(value, abs=5e-8)


@pytest.mark.parametrize(
    ("function", "epsilon", "maxfev", "error"), REPRODUCED_STANDARD
)
def test_the_errors_that_the_standard_rule_gives(function, epsilon, maxfev, error):
    _, ours = solve(function, 100, epsilon=epsilon, maxfev=maxfev, grossone=False)
    assert float(f"{ours:.3g}") == error


def test_the_final_errors_are_nearly_all_below_the_published_ones():
    ratios = [
        solve(function, n, epsilon=epsilon, maxfev=500)[1]
        / relative_error(value, make_chained(n, function=function))
        for function, epsilon, values in FINAL_VALUES
        for n, value in zip([50, 100, 200], values, strict=True)
    ]
    assert sum(ratio < 1 for ratio in ratios) >= 17
    assert max(ratios) < 1.2


def test_grossone_beats_the_standard_rule_in_the_cells_of_table_3_8():
    cells = product(["LQ", "CB3-I", "CB3-II"], [1e-2, 1e-5, 1e-10], [50, 100, 200])
    wins = [
        solve(function, 100, epsilon=epsilon, maxfev=maxfev)[1]
        < solve(function, 100, epsilon=epsilon, maxfev=maxfev, grossone=False)[1]
        for function, epsilon, maxfev in cells
    ]
    assert sum(wins) >= 26
