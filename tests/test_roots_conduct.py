"""The root finders keep the rules of conduct of the solvers."""

import ctypes
import math
import time
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy import LowLevelCallable
from scipy.optimize import OptimizeWarning

from sklearn_globopt import global_minimize_scalar
from sklearn_globopt.roots import all_roots, first_root

FINDERS = {
    "first": first_root,
    "last": partial(first_root, start="right"),
    "march": partial(first_root, method="always-convergent", lipschitz=40),
    "all": all_roots,
    "all, proven": partial(all_roots, lipschitz=40),
}
each_finder = pytest.mark.parametrize("find", FINDERS.values(), ids=FINDERS)


def wave(x):
    return math.sin(20 * x) + 0.9


def never(x):
    raise AssertionError("f was called")


@each_finder
@pytest.mark.parametrize("maxfev", [1, 2, 7, 10**9])
def test_bounds_and_budget_hold(find, maxfev):
    seen = []
    res = find(
        lambda x: seen.append(x) or wave(x), (0.3, 0.9), maxfev=maxfev, history=True
    )
    assert res.nfev == len(seen) <= maxfev
    assert_array_equal(res.x_iters, seen)
    assert all(type(x) is float and 0.3 <= x <= 0.9 for x in seen)
    assert res.x in seen
    assert res.fun == wave(res.x)
    assert res.status == (1 if maxfev < 10 else 0)


@each_finder
def test_an_exception_reaches_the_caller_at_once(find):
    seen = []

    def f(x):
        seen.append(x)
        if len(seen) == 7:
            raise KeyError("seven")
        return wave(x)

    with pytest.raises(KeyError, match="seven"):
        find(f, (0, 1))
    assert len(seen) == 7


@each_finder
def test_the_callback_gets_the_least_size_and_may_stop(find):
    seen = []

    def callback(intermediate_result):
        seen.append(intermediate_result.fun)
        if len(seen) == 5:
            raise StopIteration

    res = find(lambda x: -wave(x), (0, 1), callback=callback, history=True)
    assert (res.status, res.success) == (99, False)
    assert_array_equal(np.abs(seen), np.minimum.accumulate(np.abs(res.func_vals)))


@each_finder
def test_a_checkpoint_may_spend_the_budget_before_the_first_trial(find, tmp_path):
    options = {"maxfev": 5, "checkpoint": tmp_path / "trials.jsonl"}
    global_minimize_scalar(wave, (0, 1), method="gosh", polish=False, **options)
    res = find(never, (0, 1), **options)
    assert (res.status, res.nfev, res.proven) == (1, 5, False)
    assert res.fun == wave(res.x)
    assert res.unresolved.tolist() == [[0, 1]]


def test_time_limit():
    res = all_roots(lambda x: time.sleep(2e-3) or wave(x), (0, 1), maxtime=5e-3)
    assert (res.status, res.success) == (3, False)


@each_finder
def test_a_low_level_callable_gives_the_same_trials(find):
    pointer = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)(wave)
    compiled = find(LowLevelCallable(pointer), (0, 1), history=True)
    assert_array_equal(compiled.x_iters, find(wave, (0, 1), history=True).x_iters)


def test_args_go_to_both_functions():
    res = first_root(
        lambda x, c: x * x - c, (0, 3), args=(4,), fprime=lambda x, c: 2 * x
    )
    assert res.root == pytest.approx(2)


@each_finder
def test_an_interval_of_one_point(find):
    hit, miss = find(lambda x: x - 1, (1, 1)), find(lambda x: x, (1, 1))
    assert np.ravel(hit.get("root", hit.get("roots"))).tolist() == [1]
    assert (miss.nfev, miss.success, miss.fun) == (1, True, 1)
    assert not np.isfinite(miss.get("root", miss.get("roots"))).any()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[
            ("bounds", bounds)
            for bounds in [None, (1, 0), (0, np.inf), (0, None), [(0, 1)] * 2, 3]
        ],
        *[("lipschitz", bad) for bad in [0, -1, np.nan, np.inf, "1", 1e308]],
        ("fprime", True),
        ("f", 3),
        ("start", "middle"),
        ("method", "brent"),
        ("method", "always-convergent"),
        ("max_step", 0),
        ("tol", -1),
        ("maxfev", 0),
        ("callback", 1),
        ("jac", never),
        ("f_target", np.float64(0)),
        ("constraints", {"type": "ineq", "fun": never}),
    ],
)
def test_bad_input_is_refused_by_name_before_any_call(name, value):
    with pytest.raises((TypeError, ValueError), match=rf"\b{name}\b"):
        first_root(**{"f": never, "bounds": (0, 10), name: value})


def test_a_misspelt_option_warns():
    with pytest.warns(OptimizeWarning, match="maxfun"):
        first_root(wave, (0, 1), maxfun=3)


@each_finder
@given(
    values=st.lists(st.floats(), min_size=1, max_size=5),
    lower=st.sampled_from([0, -0.5, 1e9]),
    width=st.sampled_from([1, 1e-6, 1e-15]),
)
def test_a_step_function_has_no_root_but_its_zeros(find, values, lower, width):
    def f(x):
        return values[min(int((x - lower) / width * len(values)), len(values) - 1)]

    res = find(f, (lower, lower + width), maxfev=500)
    roots = np.ravel(res.get("root", res.get("roots")))
    roots = roots[~np.isnan(roots)]
    assert np.all((lower <= roots) & (roots <= lower + width))
    if width == 1 and lower < 1:
        assert all(f(root) == 0 for root in roots)
