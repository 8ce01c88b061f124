"""Exact derivatives of functions of one variable."""

import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

from sklearn_globopt._core._arithmetic._gradient import ExactGradient
from sklearn_globopt._core._box import make_box
from sklearn_globopt.grossone import TruncationError, derivatives

mp = mpmath
# Each with its twin in mpmath, and where to draw x.
FUNCTIONS = {
    "exp": (np.exp, mp.exp, -5, 5),
    "expm1": (np.expm1, mp.expm1, -1e-9, 1e-9),
    "exp2": (np.exp2, lambda x: 2**x, -5, 5),
    "log": (np.log, mp.log, 0.01, 9),
    "log1p": (np.log1p, mp.log1p, -1e-9, 1e-9),
    "log2": (np.log2, lambda x: mp.log(x, 2), 0.1, 9),
    "log10": (np.log10, mp.log10, 0.1, 9),
    "sqrt": (np.sqrt, mp.sqrt, 0.1, 9),
    "cbrt": (np.cbrt, lambda x: -mp.cbrt(-x), -9, -0.1),
    "sin": (np.sin, mp.sin, -9, 9),
    "cos": (np.cos, mp.cos, -9, 9),
    "tan": (np.tan, mp.tan, -1.5, 1.5),
    "arcsin": (np.arcsin, mp.asin, -1, 1),
    "arccos": (np.arccos, mp.acos, -1, 1),
    "arctan": (np.arctan, mp.atan, -3, 3),
    "sinh": (np.sinh, mp.sinh, -5, 5),
    "cosh": (np.cosh, mp.cosh, -5, 5),
    "tanh": (np.tanh, mp.tanh, -2, 2),
    "tanh, flat": (np.tanh, mp.tanh, 20, 25),
    "arcsinh": (np.arcsinh, mp.asinh, -3, 3),
    "arccosh": (np.arccosh, mp.acosh, 1, 9),
    "arctanh": (np.arctanh, mp.atanh, -1, 1),
    "erf": (special.erf, mp.erf, -3, 3),
    "erfc": (special.erfc, mp.erfc, 3, 5),
    "expit": (special.expit, lambda x: 1 / (1 + mp.exp(-x)), -4, 4),
    "logit": (special.logit, lambda x: mp.log(x / (1 - x)), 0.6, 1),
    "ndtr": (special.ndtr, mp.ncdf, -3, 3),
    "sinc": (np.sinc, mp.sincpi, -0.5, 0.5),
    "xlogy": (lambda x: special.xlogy(x, x), lambda x: x * mp.log(x), 1.5, 3),
    "softplus": (lambda x: np.logaddexp(0, x), lambda x: mp.log1p(mp.exp(x)), -4, 4),
    "hypot": (lambda x: np.hypot(x, 1), lambda x: mp.hypot(x, 1), -1, 1),
    "arctan2": (lambda x: np.arctan2(x, -1), lambda x: mp.atan2(x, -1), -3, 3),
    "x**x": (lambda x: x**x, lambda x: x**x, 0.5, 3),
    "powers": (lambda x: x**-3 + 2**x + x**2.5, lambda x: x**-3 + 2**x + x**2.5, 1, 2),
    "nested": (
        lambda x: np.exp(np.sin(3 * x)) / (2 + x**2),
        lambda x: mp.exp(mp.sin(3 * x)) / (2 + x**2),
        -2,
        2,
    ),
}


def gradient(fun, x, bounds=(-99, 99)):
    x = np.array(x, float)
    return ExactGradient(fun, make_box([bounds] * x.size), vectorized=False)(x)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_derivatives_to_order_10_match_mpmath(name):
    ours, theirs, low, high = FUNCTIONS[name]
    for x in np.random.default_rng(0).uniform(low, high, 3):
        with mp.workdps(50):
            expected = np.array(list(mp.diffs(theirs, mp.mpf(x), 11)), float)
        # Near its own zero, a derivative moves by more than itself when x is rounded.
        scale = abs(expected[:-1]) + abs(x * expected[1:])
        assert max(abs(derivatives(ours, x, 10) - expected[:-1]) / scale) < 2e-14
        assert_allclose(gradient(lambda v: ours(v)[0], [x]), expected[1], rtol=1e-14)


@pytest.mark.parametrize(
    ("f", "x", "expected"),
    [
        (lambda t: (t + 1) / (t - 1), 3, [2, -0.5, 0.5, -0.75]),  # Example 3.1
        (lambda x: np.sin(x) / x, 0, [1, 0, -1 / 3, 0, 1 / 5]),
        (lambda x: (1 - np.cos(x)) / x**2, 0, [1 / 2, 0, -1 / 12]),
        (lambda x: np.sin(x) ** 30 / x**30, 0, [1, 0, -10]),
        (lambda x: x / np.expm1(x), 0, [1, -1 / 2, 1 / 6, 0, -1 / 30]),
        (np.sinc, 0, [1, 0, -(np.pi**2) / 3]),
        (lambda x: x**2, 0, [0, 0, 2, 0]),
        (lambda x: np.sqrt(x**4), 0, [0, 0, 2, 0]),
        (lambda x: np.polyval([1, 0, -2, 5], x), 2, [9, 10, 12, 6, 0, 0]),
        (lambda x: x - x, 1, [0, 0]),
        (lambda x: 3, 1, [3, 0, 0]),
        (lambda x: abs(x) ** 3, 0, [0, 0, 0]),
        (abs, 0, [0]),
        (abs, -1e-300, [1e-300, -1, 0]),
        (lambda x: np.maximum(x, x + 0), 1, [1, 1]),
        (lambda x: np.arctan2(x, 1), 1, [np.pi / 4, 0.5, -0.5, 0.5, 0]),
        (lambda x: np.logaddexp(0, x), 0, [np.log(2), 0.5, 0.25, 0]),
        (lambda x: x * x / 2 if x < 0.3 else 0.3 * (x - 0.15), 0.3, [0.045, 0.3]),
        (lambda x: [x, x * x, 1], 2, [[2, 4, 1], [1, 4, 0], [0, 2, 0]]),
        (lambda x: np.eye(2) * x, 2, [2 * np.eye(2), np.eye(2)]),
        (np.exp, 0, np.ones(171)),
    ],
)
def test_known_derivatives(f, x, expected):
    found = derivatives(f, x, len(expected) - 1)
    assert found.shape == np.shape(expected)
    assert_allclose(found, expected, rtol=1e-14, atol=1e-15)


@pytest.mark.parametrize(
    ("f", "x", "expected"),
    [
        (np.log, 1e-120, [-120 * np.log(10), 1e120]),
        (np.log, 1e-120, [-120 * np.log(10), 1e120, -1e240]),
        (np.log10, 1e-300, [-300, 1e300 / np.log(10)]),
        (np.sqrt, 1e-300, [1e-150, 0.5e150]),
        (lambda x: 1 / x, 1e-150, [1e150, -1e300]),
        (lambda x: np.exp(1e200 * x), 0, [1, 1e200]),
        (lambda x: np.expm1(1e50 * x) ** 3 / x**3, 0, [1e150, 1.5e200]),
        (np.arcsinh, -1e200, [-np.log(2e200), 1e-200]),
        (np.arccosh, 1e200, [np.log(2e200), 1e-200]),
        (np.arctan, 1e200, [np.pi / 2, 0]),
    ],
)
def test_a_term_that_is_not_needed_may_overflow(f, x, expected):
    assert_allclose(derivatives(f, x, len(expected) - 1), expected, rtol=1e-14)


def test_a_term_that_is_needed_may_not():
    with pytest.raises(OverflowError):
        derivatives(np.log, 1e-120, 3)


@pytest.mark.parametrize(
    "x", [0.1 + 0.2 - 0.3, -1e-9, 0.01, 0.3, 1 / np.pi, -1, 2.5, 9.7, 1e6 + 0.3]
)
def test_sinc_keeps_its_digits_at_every_order(x):
    with mp.workdps(80):
        expected = np.array(list(mp.diffs(mp.sincpi, mp.mpf(x), 31)), float)
    scale = abs(expected[:-1]) + abs(x * expected[1:])
    assert max(abs(derivatives(np.sinc, x, 30) - expected[:-1]) / scale) < 2e-14
    for fun in (lambda v: np.sinc(v[0]), lambda v: np.sinc(np.append(v, 0)).sum()):
        assert abs(gradient(fun, [x], (-1e7, 1e7)) - expected[1]) < 2e-14 * scale[1]


def test_args_reach_the_function():
    assert_array_equal(derivatives(lambda x, a: a * x, 2, args=(3,)), [6, 3])


def guarded(x):
    try:
        return math.exp(np.sum(x))
    except TypeError:
        return 1e10


@pytest.mark.parametrize(
    ("f", "order", "error", "match"),
    [
        (abs, 1, ValueError, "order 1 differs"),
        (lambda x: 1e9 + 1e-9 * abs(x), 1, ValueError, "order 1 differs"),
        (lambda x: x * abs(x), 2, ValueError, "order 2 differs"),
        (lambda x: max(x, 0), 1, ValueError, "order 1 differs"),
        (np.floor, 0, ValueError, "value differs"),
        (lambda x: np.sign(x) ** 2, 1, ValueError, "jumps"),
        (np.sqrt, 1, ValueError, r"h\^0.5"),
        (lambda x: x**1.5, 1, ValueError, "both sides"),
        (lambda x: 1 / x, 0, ValueError, r"h\^-1"),
        (lambda x: x * np.nan, 1, ValueError, "nan"),
        (lambda x: None, 1, ValueError, "real numbers"),
        (guarded, 1, ValueError, "catches an error"),
        (lambda x: 1 / (x - x), 1, TruncationError, "cancel"),
        (math.exp, 1, TypeError, "np.exp, not math.exp"),
        (np.exp, -1, ValueError, "order"),
        (np.exp, 171, ValueError, "order"),
        (np.exp, "1", TypeError, "order"),
        (None, 1, TypeError, "f must be callable"),
    ],
)
def test_no_wrong_derivative_at_zero(f, order, error, match):
    with pytest.raises(error, match=match):
        derivatives(f, 0, order)


def test_the_point_must_be_a_finite_number():
    with pytest.raises(ValueError, match="x must be"):
        derivatives(np.exp, np.nan)
