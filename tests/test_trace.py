"""A record computes what its function does, or the function is refused."""

import copy
import math
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import rosen
from scipy.special import expit, gamma

from sklearn_globopt._trace._operations import Operation
from sklearn_globopt._trace._record import record
from sklearn_globopt._trace._rules import RULES
from sklearn_globopt._trace._tape import MAX_STEPS, Step, TapeWriter

A = np.arange(9.0).reshape(3, 3) - 2
X = np.array([0.3, -0.8, 0.55])


def replay(tape, x):
    values = list(x)
    for operation, left, right, constant in tape.steps[tape.n_inputs :]:
        if operation == Operation.CONSTANT:
            values.append(constant)
        else:
            operands = [values[k] for k in (left, right) if k >= 0]
            values.append(getattr(np, operation.name.lower())(*operands))
    return [values[k] for k in tape.outputs]


def unpacking(x):
    a, *rest = x
    return a * rest[0] - rest[1] / len(x)


def in_place(x):
    x -= 0.3
    x[1] = 2
    x[:2] *= x[1:]
    y = np.zeros_like(x)
    y += np.cos(y)
    y[0] = x[2]
    y += np.exp(y) * x
    np.sin(y, out=y)
    total = 0
    for value in y:
        total += value
    return total


def scattered(x):
    cells = np.outer(x, x)
    np.add.at(cells, ([0, 1], [1, 2]), x[0])
    return cells.sum()


FUNCTIONS = [
    rosen,
    scattered,
    lambda x: x[0].sum() * x[1].sum(initial=2),
    unpacking,
    in_place,
    lambda x: 2.5,
    lambda x: x[1],
    lambda x: [x[0] + 1],
    lambda x: x[:1] ** 2,
    lambda x: sum(x[::-1] * [1, 2, 3]) + math.prod(x),
    lambda x: x.sum() + x.prod() + x.mean() + np.prod(x[:0]) + np.sum(x, dtype=float),
    lambda x: np.var(x) + np.std(x) + np.average(x, weights=[1, 2, 3]),
    lambda x: x @ A @ x + np.dot(A, x).dot(x) + np.inner(x, x) + np.vdot(x, x),
    lambda x: np.einsum("i,ij,j", x, A, x) + np.trace(np.outer(x, x)),
    lambda x: np.linalg.norm(x) + np.linalg.norm(x, 1) + np.linalg.norm(x, ord=3),
    lambda x: np.linalg.norm(x, np.inf) + np.linalg.norm(A - x, axis=1).min(),
    lambda x: np.linalg.norm(A * x) + np.linalg.norm([x[0], x[1]]),
    lambda x: np.max(A * x) + x.min() + np.ptp(x) + np.maximum(A @ x, 0).sum(),
    lambda x: np.minimum(x[0], x[1]) + np.maximum(0, x[2]) + np.minimum(x[0], np.inf),
    lambda x: np.clip(x, -0.5, 0.5).sum() + np.clip(x[0], 0.4, None) + abs(x).sum(),
    lambda x: np.maximum(np.stack([x[0], x[1]]), 0) @ np.concatenate([x[:1], [2]]),
    lambda x: np.maximum(np.dot(A, x), 0).sum() + np.max(np.atleast_1d(x[0])),
    lambda x: np.sum(np.sin(np.asarray(x)) ** 2) + np.exp(np.array([x[0], x[1]])).sum(),
    lambda x: np.cumsum(x) @ np.cumprod(x) + np.diff(x).sum() + np.roll(x, 1) @ x,
    lambda x: np.polyval([1, 2, 3], x[0]) + np.polynomial.Polynomial([1, 2, 3])(x[1]),
    lambda x: np.where([True, False, True], x, 0).sum() + x[[0, 2]].prod(),
    lambda x: 2 ** x[0] + x[0] ** x[2] + pow(x[1], 3) + np.sum(x ** np.arange(3)),
    lambda x: np.float32(0.1) * x[0] + np.int64(3) / x[1] - Fraction(1, 3) * x[2],
    lambda x: np.array(2.0) * x[0] + (x[1] * A).sum() + (np.True_ - x[2]).item(),
    lambda x: np.sum(x.astype(float) * copy.deepcopy(x) * x.copy().reshape(3, 1).T),
    lambda x: np.sum(expit(x)) + len(f"{x[0]:.3f} {x}") * 0,
]


@pytest.mark.parametrize("fun", FUNCTIONS)
def test_ordinary_numpy_code(fun):
    assert_allclose(replay(record(fun, (3,), 1), X), fun(X.copy()), rtol=1e-13)


@pytest.mark.parametrize("name", sorted(RULES.keys() - {"clip", "expit"}))
def test_each_ufunc_on_numbers_and_arrays(name):
    ufunc = getattr(np, name)
    x = np.array([0.3, 0.8]) + (name == "arccosh")

    def fun(x):
        return [ufunc(*x[: ufunc.nin]), *ufunc(*[x, 0.5][: ufunc.nin])]

    assert_allclose(replay(record(fun, (2,), 3), x), fun(x), rtol=1e-14)


def test_outputs_share_their_steps_and_unused_ones_go():
    def fun(x):
        np.log(x[0])
        return np.sin(x[0] * x[1]), np.sin(x[1] * x[0]), x[1] * x[1]

    tape = record(fun, (2,), 3)
    names = [step.operation.name for step in tape.steps[2:]]
    assert (names, tape.outputs) == (["MULTIPLY", "SIN", "SQUARE"], [3, 3, 4])


def swallowing(x):
    with suppress(TypeError):
        return math.sin(x[0])
    return x[0]


def filling(x):
    y = np.zeros(3)
    y[0] = x[0]
    return y.sum()


def accumulating(x):
    y = np.zeros(3)
    y += x
    return y.sum()


@pytest.mark.parametrize(
    ("fun", "advice"),
    [
        (lambda x: x[0] if x[1] > 0 else 0, "np.minimum"),
        (lambda x: x[0] if x[1] else 0, "np.minimum"),
        (lambda x: 1 if x[0] == 0 else x[0], "np.minimum"),
        (lambda x: 1 if x[0] != x[1] else x[0], "np.minimum"),
        (lambda x: max(x), "np.maximum"),
        (lambda x: np.where(x > 0, x, 0).sum(), "np.maximum"),
        (lambda x: np.sort(x)[0], "sorting"),
        (lambda x: x[x.argmax()], "branches"),
        (lambda x: np.any(x) * x[0], "branches"),
        (lambda x: np.logical_and(x[0], x[1]), "branches"),
        (lambda x: np.nansum(np.sqrt(x)), "branches"),
        (lambda x: np.nan_to_num(np.sqrt(x)).sum(), "branches"),
        (lambda x: np.max(np.asarray(x)), "np.asanyarray"),
        (lambda x: math.sin(x[0]), "np.sin for math.sin"),
        (lambda x: float(x @ x), "leave out float"),
        (lambda x: np.asarray(x, dtype=float).sum(), "dtype=float"),
        (lambda x: np.sum(x, dtype=int), "plain number"),
        (swallowing, "np.sin for math.sin"),
        (filling, "np.zeros_like"),
        (accumulating, "np.zeros_like"),
        (lambda x: int(x[0]), "jump"),
        (lambda x: x[0] % 1, "jump"),
        (lambda x: np.floor(x).sum(), "no rule for floor"),
        (lambda x: np.fmax(x[0], 0), "no rule for fmax"),
        (lambda x: gamma(x[0]), "no rule for gamma"),
        (lambda x: abs(x[0] + 1j), "real numbers"),
        (lambda x: abs(np.sum(x * 1j)), "real numbers"),
        (lambda x: np.sum(x * np.ma.array(X, mask=[1, 0, 0])), "masked"),
        (lambda x: (np.zeros_like(x) + np.ma.array(X, mask=[1, 0, 0])) @ x, "masked"),
    ],
)
def test_what_cannot_be_recorded_is_refused_with_advice(fun, advice):
    with pytest.raises(TypeError, match=f"fun cannot be recorded.*{advice}"):
        record(fun, (3,), 1)


def test_an_error_of_numpy_says_that_x_held_symbols():
    with pytest.raises(TypeError, match="x held symbols"):
        record(lambda x: np.linalg.solve(A + np.eye(3), x)[0], (3,), 1)


def test_symbols_of_another_call_are_refused():
    kept = []

    def fun(x):
        kept.append(x)
        return kept[0] + x

    record(fun, (), 1)
    with pytest.raises(TypeError, match="another call"):
        record(fun, (), 1)


def test_the_length_has_a_limit():
    writer = TapeWriter(MAX_STEPS - 1)
    writer.write(Step(Operation.SIN, 0))
    with pytest.raises(ValueError, match=f"limit of {MAX_STEPS}"):
        writer.write(Step(Operation.COS, 0))
