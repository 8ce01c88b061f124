"""Batches and Hessians of a Problem."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_globopt.datasets import load_problems, make_gkls, make_pinter

D2 = make_gkls(3, number=7, smoothness="D2")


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
