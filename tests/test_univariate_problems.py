"""The smaller univariate collections."""

import pickle

import numpy as np
import pytest
from benchmarks import index_scheme
from numpy.testing import assert_allclose

from sklearn_globopt import global_minimize_scalar
from sklearn_globopt.datasets import load_problems

ADDED = load_problems("univariate-bisection")[20:]
SINE_FITS = load_problems("univariate-sinusoids")
(NINTH,) = load_problems("univariate-constrained")


@pytest.mark.parametrize("problem", ADDED + SINE_FITS, ids=str)
def test_stated_facts_hold_on_a_grid(problem):
    problem = pickle.loads(pickle.dumps(problem))
    lower, upper = problem.bounds[0]
    # The second grid resolves the first waves of sin(1 / x).
    grid = lower + np.append(np.linspace(0, upper - lower, 50_001), np.r_[:1e-8:1e-12])
    assert problem([grid]).min() >= problem.f_min - 1e-12
    assert_allclose(problem(problem.minimizers.T), problem.f_min, atol=1e-12)
    assert 0.9 < np.abs(problem.jac([grid])).max() / problem.lipschitz <= 1
    x = np.linspace(lower, upper, 30)[np.newaxis, 1:]
    differences = (problem(x + 1e-7) - problem(x - 1e-7)) / 2e-7
    assert_allclose(problem.jac(x)[0], differences, rtol=1e-5, atol=1e-4)


def test_the_bisection_papers_formulas():
    x = np.linspace(0.01, 1, 9)
    printed = [np.exp(-x) * np.sin(1 / x), np.sin(x), 1 + x**2 / 4000 - np.cos(x)]
    assert_allclose([problem([x]) for problem in ADDED], printed, atol=1e-15)


def test_problem_9_has_the_formulas_of_the_thesis():
    p = pickle.loads(pickle.dumps(NINTH))
    assert p.jac is None
    x = np.linspace(0.001, 4, 2001)
    assert_allclose(p([x]), [index_scheme.objective(one) for one in x])
    assert np.abs(np.diff(p([x])) / np.diff(x)).max() <= p.lipschitz
    printed = [index_scheme.g1, index_scheme.g2, index_scheme.g3]
    for constraint, g in zip(p.constraints, printed, strict=True):
        assert_allclose(constraint.fun([x])[0], [g(one) for one in x], atol=1e-14)
        differences = [(g(one + 1e-7) - g(one - 1e-7)) / 2e-7 for one in x]
        assert_allclose(constraint.jac([x])[0, 0], differences, atol=1e-6)
    assert p.x_min == pytest.approx(0.95024, abs=5e-6)
    assert p.f_min <= p.sample(2000, random_state=0)[1].min() < p.f_min + 1e-4


def test_problem_9_takes_the_trials_of_table_2_6():
    res = global_minimize_scalar(
        NINTH,
        NINTH.bounds[0],
        method="pen-al",
        constraints=NINTH.constraints,
        tol=1e-4,
        **index_scheme.OPTIONS["pen-al"],
    )
    assert res.nfev == 1183


@pytest.mark.parametrize("name", ["pinter", "shekel"])
def test_a_drawn_class_is_fixed(name):
    first, again = ([p.x_min[0] for p in load_problems(name)] for _ in range(2))
    assert first == again
    assert len(set(first)) == 100
