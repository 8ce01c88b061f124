"""Batches and Hessians of a Problem, and the smaller univariate collections."""

import pickle

import numpy as np
import pytest
from benchmarks import index_scheme
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_globopt import global_minimize_scalar
from sklearn_globopt.datasets import load_problems, make_gkls, make_pinter

D2 = make_gkls(3, number=7, smoothness="D2")
ADDED = load_problems("univariate-bisection")[20:]
SINE_FITS = load_problems("univariate-sinusoids")
(NINTH,) = load_problems("univariate-constrained")


@pytest.mark.parametrize(
    "problem",
    [D2, make_pinter(random_state=0), load_problems("branch-and-bound")[3]],
    ids=str,
)
@pytest.mark.parametrize("shape", [(0,), (1,), (3,), (4, 2)], ids=str)
def test_a_batch_has_its_points_last(problem, shape):
    X = problem.sample(8, random_state=0)[0]
    batch = X[: np.prod(shape)].T.reshape(problem.n_features, *shape)
    for fun in filter(None, [problem, problem.jac, problem.hess]):
        results = fun(batch)
        assert results.shape == np.shape(fun(X[0])) + shape
        for index in np.ndindex(shape):
            assert_array_equal(results[..., *index], fun(batch[:, *index]))


@pytest.mark.parametrize("fun", [D2, D2.jac, D2.hess])
@pytest.mark.parametrize("shape", [(), (2,), (5, 3), (0, 3)], ids=str)
def test_a_wrong_shape_is_refused(fun, shape):
    with pytest.raises(ValueError, match="x must have"):
        fun(np.zeros(shape))


@settings(max_examples=30)
@given(st.integers(2, 6), st.integers(1, 100))
def test_hessian_matches_differences_of_the_gradient(n_features, number):
    p = make_gkls(n_features, number=number, smoothness="D2")
    rng = np.random.default_rng(number)
    for centre, radius in zip(p.local_minimizers, p.radii, strict=True):
        direction = rng.standard_normal(n_features)
        direction /= np.linalg.norm(direction)
        steps = 1e-7 * radius * np.eye(n_features)
        for share in (0, 0.01, 0.3, 0.8, 1):
            x = centre + share * radius * direction
            change = p.jac((x + steps).T) - p.jac((x - steps).T)
            assert_allclose(
                p.hess(x), change / (2e-7 * radius), rtol=1e-6, atol=1e-4 / radius**2
            )


def test_only_twice_differentiable_functions_have_a_hessian():
    assert make_gkls(number=1).hess is make_gkls(number=1, smoothness="ND").hess is None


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
