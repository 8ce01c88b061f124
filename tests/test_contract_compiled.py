"""Every solver runs a compiled objective without the GIL, and answers Ctrl-C."""

import ctypes
import math

import numba
from numpy.testing import assert_array_equal
from scipy import LowLevelCallable
from test_contract import (
    every_function,
    every_solver,
    q,
)


@numba.cfunc("float64(intc, CPointer(float64))")
def compiled_q(n, x):
    total = 0.0
    for i in range(n):
        total += (x[i] - 0.3) ** 2
        x[i] = 7.0
    return total


@every_solver
def test_a_low_level_callable_gives_the_points_of_its_python_twin(solve):
    assert_array_equal(
        solve(LowLevelCallable(compiled_q.ctypes), history=True).x_iters,
        solve(q, history=True).x_iters,
    )


@every_function
def test_a_compiled_run_releases_the_gil(solve):
    # The objective reports whether its thread holds the GIL.
    check = ctypes.cast(
        ctypes.pythonapi.PyGILState_Check, ctypes.CFUNCTYPE(ctypes.c_int)
    )
    holds_gil = numba.cfunc("float64(intc, CPointer(float64))")(lambda n, x: check())
    res = solve(LowLevelCallable(holds_gil.ctypes), history=True)
    assert_array_equal(res.func_vals, 0)


@numba.cfunc("float64(intc, CPointer(float64))")
def slow_noise(n, x):
    total = 0.0
    for i in range(1000):
        total += math.sin(1e9 * x[0] + i)
    return total


@every_function
def test_ctrl_c_interrupts_a_compiled_run(solve, ctrl_c):
    with ctrl_c(after=0.05, maxtime=60):
        solve(LowLevelCallable(slow_noise.ctypes), maxfev=10**9, tol=0, maxtime=60)
