"""The collections of the bisection and branch-and-bound papers."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize
from scipy.spatial.distance import pdist

from sklearn_globopt.datasets import load_problems

# The number of minimizers, and the largest gradient norm on the box to four digits,
# from a separate transcription of the formulas. Cross in tray has cusps.
BISECTION = {
    "Adjiman": (1, 1.686),
    "Alpine 1": (64, 13.77),
    "Alpine 2": (2, 8.669),
    "Bohachevsky 1": (1, 8.779),
    "Bohachevsky 2": (1, 7.553),
    "Bohachevsky 3": (1, 8.978),
    "Booth": (1, 305.5),
    "Branin": (3, 113.7),
    "Brown almost linear": (2, 30.0),
    "Bukin 12": (1, 11420.0),
    "Chained crescent 1": (1, 3.606),
    "Chained crescent 2": (1, 3.606),
    "Chained LQ": (1, 4.243),
    "Chained Mifflin": (1, 41.73),
    "Chichinadze": (1, 50.85),
    "Cosine mixture": (1, 4.775),
    "Cross in tray": (4, None),
    "Deb": (100, 17.25),
    "Egg crate": (1, 46.5),
    "El-Attar-Vidyasagar-Dutta": (1, 86.59),
    "Hosaki": (1, 6.497),
    "Levy": (1, 131.8),
    "MAXHILB": (1, 1.119),
    "McCormick": (1, 17.04),
    "Michalewicz": (1, 6.791),
    "Mishra 2": (1, 11.24),
    "Multimod": (41, 424.3),
    "Nesterov 2": (1, 8.559),
    "Nesterov 3": (1, 2.463),
    "Parsopoulos": (12, 1.415),
    "Pathological": (639, 10.0),
    "Pinter": (1, 18.25),
    "Powell sum": (1, 3.606),
    "Trigonometric": (2, 24.78),
    "Ursem F1": (1, 3.906),
    "Ursem F3": (1, 10.15),
    "Ursem F4": (1, 1.787),
    "Vincent": (36, 49.94),
    "W": (1, 6.988),
    "Yang 1": (1, 1.689),
}
BRANCH_AND_BOUND = {
    "Rosenbrock": (1, 440600.0),
    "McCormick": (1, 18.39),
    "Box-Betts": (1, 2.086),
    "Paviani": (1, 43700.0),
    "Shekel 10": (1, 20.73),
    "Levy 4": (1, 1989.0),
    "Levy 5": (1, 666.9),
    "Levy 6": (1, 733.7),
    "Levy 7": (1, 799.7),
    "Griewank 10": (1, 1.662),
    "Shubert": (9, 96.76),
    "Hansen": (9, 953.1),
}
# The search behind these figures missed the steepest of very many peaks of the slope.
UNDERESTIMATED = {"Levy 5", "Levy 6", "Levy 7", "Griewank 10"}

SMOOTH = load_problems("branch-and-bound")
PROBLEMS = load_problems("bisection") + SMOOTH
FIGURES = [*BISECTION.values(), *BRANCH_AND_BOUND.values()]
CASES = [
    pytest.param(problem, *figures, id=problem.name)
    for problem, figures in zip(PROBLEMS, FIGURES, strict=True)
]
each_problem = pytest.mark.parametrize("problem", PROBLEMS, ids=lambda p: p.name)
each_smooth = pytest.mark.parametrize("problem", SMOOTH, ids=lambda p: p.name)


def differences(problem, x, step):
    """The gradient by central differences, moved inwards at the boundary."""
    lower, upper = np.transpose(problem.bounds)
    x = np.clip(x, lower + step, upper - step)
    steps = step * np.eye(len(x))
    return np.array([problem(x + h) - problem(x - h) for h in steps]) / (2 * step)


def scan_axes(function, x, bounds):
    """Move to the best point of a grid along each axis in turn, twice over."""
    for axis in [*range(len(x))] * 2:
        line = np.tile(x, (1000, 1))
        line[:, axis] = np.linspace(*bounds[axis], len(line))
        x = min(line, key=function)
    return x


def refine(function, points, values, bounds, n_starts):
    """The least value that local searches from the best points reach."""
    options = {"xatol": 1e-7, "fatol": 1e-10, "maxfev": 200 * len(bounds)}
    method = {"method": "Nelder-Mead", "options": options} if len(bounds) == 2 else {}
    starts = points[np.argsort(values)[:n_starts]]
    return min(minimize(function, x, bounds=bounds, **method).fun for x in starts)


@pytest.mark.parametrize(
    ("name", "table", "has_jac"),
    [("bisection", BISECTION, False), ("branch-and-bound", BRANCH_AND_BOUND, True)],
)
def test_collection_is_in_the_published_order(name, table, has_jac):
    problems = load_problems(name)
    assert [problem.name for problem in problems] == list(table)
    assert all((problem.jac is not None) == has_jac for problem in problems)
    assert all(problem.lipschitz is None for problem in problems)


@pytest.mark.parametrize(("problem", "count", "slope"), CASES)
def test_minimizers_are_distinct_and_attain_the_minimum(problem, count, slope):
    lower, upper = np.transpose(problem.bounds)
    assert problem.minimizers.shape == (count, len(lower))
    assert np.all((lower <= problem.minimizers) & (problem.minimizers <= upper))
    assert np.all(pdist(problem.minimizers) > 0.05)
    values = [problem(x) for x in problem.minimizers]
    assert_allclose(values, problem.f_min, rtol=1e-12, atol=1e-11)


@each_problem
def test_sampling_and_descent_find_nothing_lower(problem):
    X, y = problem.sample(100_000, random_state=0)
    least = refine(problem, X, y, problem.bounds, n_starts=5)
    assert min(y.min(), least) >= problem.f_min - 1e-11 * max(1, abs(problem.f_min))


@pytest.mark.parametrize(
    ("problem", "count", "slope"), [case for case in CASES if case.values[2]]
)
def test_steepest_slope_agrees_with_a_separate_transcription(problem, count, slope):
    def descent(x):
        gradient = problem.jac(x) if problem.jac else differences(problem, x, 1e-7)
        return -np.linalg.norm(gradient)

    # These functions are steepest on the boundary or close to a minimizer.
    lower, upper = np.transpose(problem.bounds)
    unit = np.random.default_rng(0).uniform(-0.1, 1.1, (5000, problem.n_features))
    X = lower + np.clip(unit, 0, 1) * (upper - lower)
    X[:500] = 0.99 * problem.minimizers[len(problem.minimizers) // 2] + 0.01 * X[:500]
    if problem.n_features > 2:
        X[-20:] = [scan_axes(descent, x, problem.bounds) for x in X[-20:]]
    steepest = -refine(descent, X, [descent(x) for x in X], problem.bounds, n_starts=20)
    excess = 0.04 if problem.name in UNDERESTIMATED else 0.002
    assert 0.998 * slope <= steepest <= (1 + excess) * slope


@each_smooth
def test_gradient_agrees_with_differences(problem):
    X, _ = problem.sample(50, random_state=0)
    for x in X:
        gradient = problem.jac(x)
        error = np.linalg.norm(gradient - differences(problem, x, 1e-6))
        assert error <= 1e-6 * np.linalg.norm(gradient)


@each_smooth
def test_gradient_vanishes_at_the_minimizers(problem):
    assert_allclose([problem.jac(x) for x in problem.minimizers], 0, atol=1e-8)


@each_problem
def test_nan_gives_nan_and_overflow_is_quiet(problem):
    assert np.isnan(problem(np.full(problem.n_features, np.nan)))
    # An error in a formula would be an unraisable exception, which fails a test.
    problem(np.outer(np.ones(problem.n_features), [-np.inf, -1e300, -1e4, 1e4, np.inf]))


@each_problem
def test_pickled_problem_is_the_same(problem):
    copy = pickle.loads(pickle.dumps(problem))
    X, y = problem.sample(10, random_state=0)
    assert_array_equal([copy(x) for x in X], y)
    assert_array_equal(copy.minimizers, problem.minimizers)
    assert (copy.name, copy.bounds) == (problem.name, problem.bounds)
    assert (copy.jac is None) == (problem.jac is None)
    if problem.jac:
        assert_array_equal(copy.jac(X[0]), problem.jac(X[0]))
