"""The chained problems against their formulas in Table 3.1 of the thesis."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_globopt.datasets import make_chained, make_gkls


def lq(a, b):
    return np.maximum(-a - b, -a - b + (a**2 + b**2 - 1)).sum(axis=0)


def cb3(a, b):
    return np.array([a**4 + b**2, (2 - a) ** 2 + (2 - b) ** 2, 2 * np.exp(b - a)])


FORMULAS = {
    "LQ": lq,
    "CB3-I": lambda a, b: cb3(a, b).max(axis=0).sum(axis=0),
    "CB3-II": lambda a, b: cb3(a, b).sum(axis=1).max(axis=0),
}


@pytest.mark.parametrize("n", [2, 3, 20])
@pytest.mark.parametrize("function", FORMULAS)
def test_values_subgradients_and_minimum(function, n):
    problem = pickle.loads(pickle.dumps(make_chained(n, function=function)))
    rng = np.random.default_rng(0)
    x = np.column_stack([problem.x_min, problem.x0, rng.uniform(-2, 3, (n, 200))])
    values = FORMULAS[function](x[:-1], x[1:])
    assert_allclose(problem(x), values, atol=1e-13)
    assert values[0] == pytest.approx(problem.f_min)
    assert values.argmin() == 0
    assert_array_equal(problem.x0, -0.5 if function == "LQ" else 2)
    # The definition of a subgradient, for short and long steps.
    for length in [1e-5, -1e-5, 1]:
        step = length * rng.normal(size=x.shape)
        minorant = values + np.sum(problem.jac(x) * step, axis=0)
        assert np.all(problem(x + step) >= minorant - 1e-11)


@pytest.mark.parametrize("function", FORMULAS)
def test_nan_is_not_lost_in_a_maximum(function):
    assert np.isnan(make_chained(3, function=function)([0, 0, np.nan]))


@pytest.mark.parametrize(
    "options", [{"n_features": 1}, {"n_features": 2.5}, {"function": "CB3"}]
)
def test_bad_parameters_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        make_chained(**options)


def test_other_problems_have_no_start():
    assert make_gkls(2, number=1).x0 is None
