"""The kinds of compiled objective."""

import ctypes

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import LowLevelCallable

from sklearn_globopt import global_minimize, global_minimize_scalar
from sklearn_globopt.datasets import Problem, make_gkls, make_pinter

DOUBLE, INT, DATA = ctypes.c_double, ctypes.c_int, ctypes.c_void_p
ARRAY = ctypes.POINTER(DOUBLE)
CENTRE = DOUBLE(0.7)


def low_level(fun, *argument_types):
    data = ctypes.cast(ctypes.pointer(CENTRE), DATA) if DATA in argument_types else None
    return LowLevelCallable(ctypes.CFUNCTYPE(DOUBLE, *argument_types)(fun), data)


def read(data):
    return ctypes.cast(data, ARRAY)[0]


@pytest.mark.parametrize(
    ("fun", "args"),
    [
        (low_level(lambda x: (x - 0.7) ** 2, DOUBLE), ()),
        (low_level(lambda x, data: (x - read(data)) ** 2, DOUBLE, DATA), ()),
        (low_level(lambda n, x: (x[0] - x[n - 1]) ** 2, INT, ARRAY), (5, 0.7)),
        (low_level(lambda n, x, data: (x[0] - read(data)) ** 2, INT, ARRAY, DATA), ()),
    ],
)
def test_each_signature_of_quad(fun, args):
    assert global_minimize_scalar(fun, (0, 1), args=args).x == pytest.approx(0.7)


def test_a_low_level_derivative():
    res = global_minimize_scalar(
        low_level(lambda x: (x - 0.7) ** 2, DOUBLE),
        (0, 1),
        method="smooth-ak",
        jac=low_level(lambda x: 2 * (x - 0.7), DOUBLE),
        lipschitz=2,
    )
    assert (res.success, res.njev) == (True, res.nfev)
    assert res.x == pytest.approx(0.7)


@pytest.mark.parametrize(
    ("fun", "n", "options", "message"),
    [
        (low_level(abs, ctypes.c_long), 1, {}, "must have one of"),
        (low_level(abs, DOUBLE), 2, {}, "one variable"),
        (low_level(abs, DOUBLE), 1, {"args": (1,)}, "no args"),
        (low_level(abs, DOUBLE), 1, {"jac": True}, "jac=True"),
        (low_level(max, INT, ARRAY), 1, {"args": ("a",)}, "args"),
        (low_level(max, INT, ARRAY), 1, {"args": ([1, 2],)}, "args"),
        (make_gkls(3, number=1), 2, {}, "3 variables"),
        (make_gkls(2, number=1), 2, {"args": (1,)}, "no args"),
        (sum, 1, {"jac": True}, r"\(value, gradient\)"),
        (sum, 1, {"method": "smooth-ltm"}, "pass jac"),
        (sum, 1, {"method": "smooth-ltm", "jac": lambda x: [1, 2]}, "jac must return"),
        (np.sum, 2, {"vectorized": True, "batch_size": 3}, "must return 3 real"),
    ],
)
def test_a_function_that_does_not_fit_is_refused(fun, n, options, message):
    with pytest.raises(ValueError, match=message):
        global_minimize(fun, [(0, 1)] * n, **options)


def test_fun_must_be_callable():
    with pytest.raises(TypeError, match="fun must be callable"):
        global_minimize(3.0, [(0, 1)])


@pytest.mark.parametrize(
    ("problem", "method"),
    [(make_gkls(3, number=1), "gosh"), (make_pinter(random_state=0), "smooth-ltm")],
)
def test_a_problem_gives_the_points_of_its_python_twin(problem, method):
    options = {"bounds": problem.bounds, "method": method, "history": True}
    twin = global_minimize(
        lambda x: problem(x), jac=lambda x: problem.jac(x), **options
    )
    # A method that needs the gradient takes the problem's own; gosh must be given it.
    jac = problem.jac if method == "gosh" else None
    res = global_minimize(problem, jac=jac, **options)
    assert_array_equal(res.x_iters, twin.x_iters)


def test_a_subclass_of_problem_keeps_its_own_call():
    class Shifted(Problem):
        def __call__(self, x):
            return super().__call__(x) + 5

    problem = make_pinter(random_state=0)
    problem.__class__ = Shifted
    assert global_minimize(problem, problem.bounds).fun == pytest.approx(5)
