"""`workers` changes where the trials are evaluated, and nothing else."""

import multiprocessing
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
import sklearn
from joblib import Parallel, delayed, parallel_config
from numpy.testing import assert_array_equal
from scipy import LowLevelCallable
from scipy.optimize import OptimizeWarning, minimize, rosen, rosen_der

from sklearn_globopt import global_minimize, global_minimize_scalar, optimize, roots
from sklearn_globopt.datasets import make_gkls

BOX = [(-2, 2)] * 3


def run(fun=rosen, bounds=BOX, **options):
    options = {"maxfev": 120, "batch_size": 4, "history": True, **options}
    return global_minimize(fun, bounds, **options)


def assert_same_trials(res, expected):
    assert_array_equal(res.x_iters, expected.x_iters)
    assert_array_equal(res.func_vals, expected.func_vals)
    assert (res.nfev, res.get("njev")) == (expected.nfev, expected.get("njev"))


def jittery_rosen(x):
    time.sleep(1e-3 * (hash(x.tobytes()) % 3))
    return rosen(x)


CASES = {
    "plain": {},
    "gosh": {"method": "gosh"},
    "args": {"fun": lambda x, shift: rosen(x - shift), "args": (0.25,)},
    "jac": {"jac": rosen_der, "x0": [0, 0, 0]},
    "jac=True": {"fun": lambda x: (rosen(x), rosen_der(x)), "jac": True},
    "vectorized": {"vectorized": True},
    "vectorized jac": {"vectorized": True, "jac": rosen_der},
    "constraints": {"constraints": {"type": "ineq", "fun": lambda x: 1 - x @ x}},
    "integers": {"integrality": [True, False, False]},
    "undefined": {"fun": lambda x: np.nan if x[0] > 0.5 else rosen(x)},
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("kind", ["processes", "map", "thread map"])
def test_the_trials_do_not_depend_on_the_workers(case, kind):
    with ThreadPoolExecutor(3) as threads:
        workers = {"processes": 2, "map": map, "thread map": threads.map}[kind]
        assert_same_trials(run(workers=workers, **CASES[case]), run(**CASES[case]))


@pytest.mark.parametrize("workers", [2, 3, -1])
def test_nor_on_their_timing_or_joblibs_backend(workers):
    with parallel_config(backend="threading"):
        res = run(jittery_rosen, workers=workers, maxfev=40)
    assert_same_trials(res, run(maxfev=40))


def test_a_pool_of_processes_needs_only_the_objective_to_pickle():
    constraints = {"type": "ineq", "fun": lambda x: 1 - x @ x}
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        res = run(workers=pool.map, constraints=constraints)
    assert_same_trials(res, run(constraints=constraints))


def test_batch_size_defaults_to_the_number_of_workers():
    assert_same_trials(run(workers=2, batch_size=None), run(batch_size=2))


def test_a_python_objective_runs_in_other_processes():
    res = run(lambda x: float(os.getpid()), workers=2, maxfev=20)
    assert os.getpid() not in res.func_vals


def test_a_callback_may_use_joblib_itself():
    def callback(x):
        assert Parallel(2)(delayed(abs)(-k) for k in range(2)) == [0, 1]

    assert_same_trials(run(workers=2, maxfev=8, callback=callback), run(maxfev=8))


RETIRING_WORKERS = """
import warnings
from sklearn_globopt import global_minimize

def leaky(x):
    from joblib.externals.loky import process_executor as loky
    loky._MAX_MEMORY_LEAK_SIZE, loky._MEMORY_LEAK_CHECK_DELAY = -1e12, -1
    return x @ x

warnings.simplefilter("error", UserWarning)
print(global_minimize(leaky, [(0, 1)] * 2, workers=2, maxfev=6).nfev)
"""


def test_a_worker_that_retires_does_not_hang_a_run_where_warnings_are_errors():
    command = [sys.executable, "-c", RETIRING_WORKERS]
    assert subprocess.check_output(command, text=True, timeout=300) == "6\n"


def test_scikit_learns_settings_reach_the_workers():
    with sklearn.config_context(working_memory=77):
        res = run(lambda x: sklearn.get_config()["working_memory"], workers=2, maxfev=4)
    assert set(res.func_vals) == {77}


def test_compiled_objectives_run_in_threads():
    idents = set()

    @numba.cfunc("float64(intc, CPointer(float64))")
    def compiled(n, x):
        return (x[0] - x[2]) ** 2 + abs(x[1])

    @compiled.ctypes.__class__
    def spy(n, x):
        idents.add(threading.get_ident())
        return compiled.ctypes(n, x)

    options = {"bounds": BOX[:2], "args": (0.5,)}
    expected = run(LowLevelCallable(compiled.ctypes), **options)
    assert_same_trials(run(LowLevelCallable(spy), workers=2, **options), expected)
    assert idents - {threading.get_ident()} == idents != set()
    problem = make_gkls(3, number=1)
    options = {"fun": problem, "bounds": problem.bounds, "jac": problem.jac}
    assert_same_trials(run(workers=2, **options), run(**options))


def test_scipys_jac_true_is_safe_in_threads():
    def both(x):
        time.sleep(1e-4)
        return rosen(x), rosen_der(x)

    def solve(**options):
        options = {"maxfev": 200, "batch_size": 4, "history": True, **options}
        return minimize(
            both, [0] * 3, jac=True, method=optimize.hybrid, bounds=BOX, options=options
        )

    with ThreadPoolExecutor(4) as threads:
        assert_same_trials(solve(workers=threads.map), solve())


def test_a_map_gets_a_function_and_the_points():
    batches = []

    def cluster(function, points):
        batches.append(points)
        assert function(points[0]) == rosen(points[0])
        return [rosen(x) for x in points]

    res = run(workers=cluster)
    assert_array_equal(np.concatenate(batches), res.x_iters)


@pytest.mark.parametrize(
    "workers",
    [
        lambda f, points: [],
        lambda f, points: None,
        lambda f, points: [0.0] * (len(points) + 1),
        lambda f, points: [None] * len(points),
    ],
)
def test_a_map_that_returns_something_else_is_an_error(workers):
    with pytest.raises(ValueError, match="workers"):
        run(workers=workers)


def test_a_map_that_returns_a_short_gradient_is_an_error():
    with pytest.raises(ValueError, match="workers must return 3 real numbers"):
        run(workers=lambda f, points: [(0.0, [1.0])], jac=rosen_der, x0=[0, 0, 0])


@pytest.mark.parametrize("workers", [2, map])
def test_an_exception_in_a_worker_reaches_the_caller(workers):
    def fails(x):
        raise KeyError("from the simulation")

    with pytest.raises(KeyError, match="from the simulation"):
        run(fails, workers=workers)
    assert_same_trials(run(workers=workers, maxfev=8), run(maxfev=8))


def test_an_exception_that_does_not_pickle_keeps_its_type():
    class Diverged(Exception):
        def __init__(self, step, residual):
            super().__init__(f"step {step}, residual {residual}")

    def fails(x):
        raise Diverged(3, 1e9)

    with pytest.raises(Diverged, match="step 3"):
        run(fails, workers=2)


def test_an_objective_that_does_not_pickle_gets_advice():
    with pytest.raises(Exception, match="fun, jac and args must pickle"):
        run(lambda x, lock: 0.0, args=(threading.Lock(),), workers=2)


def test_the_objective_may_report_through_a_pipe():
    def reports(x, sender):
        sender.send(os.getpid())
        time.sleep(0.01)
        return rosen(x)

    receiver, sender = multiprocessing.Pipe(duplex=False)
    with receiver, sender:
        res = run(reports, args=(sender,), workers=2, maxfev=20)
        assert os.getpid() not in [receiver.recv() for _ in range(res.nfev)]


def test_the_objective_may_write_to_a_large_array():
    def uses_scratch(x, scratch):
        scratch[:3] = x
        return rosen(scratch[:3])

    res = run(uses_scratch, args=(np.ones(300_000),), workers=2, maxfev=8)
    assert_same_trials(res, run(maxfev=8))


@pytest.mark.parametrize("workers", [0, 2.5, "2", True, 10**6])
def test_bad_workers_are_refused(workers):
    with pytest.raises((TypeError, ValueError), match="workers"):
        global_minimize(pytest.fail, BOX, workers=workers, maxfev=10**7)


def test_a_sequential_method_says_so():
    with pytest.warns(OptimizeWarning, match="sequential"):
        res = global_minimize_scalar(np.cos, (0, 5), workers=map)
    assert res.x == global_minimize_scalar(np.cos, (0, 5)).x
    with pytest.warns(OptimizeWarning, match="sequential"):
        global_minimize(rosen, BOX[:2], method="interval", workers=2)


def test_roots_see_their_own_view_of_the_values():
    options = {"lipschitz": 2, "history": True}
    with pytest.warns(OptimizeWarning, match="sequential"):
        res = roots.root_on_curve(np.sum, BOX[:2], workers=map, **options)
    assert_same_trials(res, roots.root_on_curve(np.sum, BOX[:2], **options))


@pytest.mark.parametrize("method", ["hybrid", "interval"])
def test_progress_shows_the_calls_and_the_best_value(method, capsys):
    res = global_minimize(rosen, BOX, method=method, maxfev=50, progress=True)
    last = capsys.readouterr().err.strip().split("\r")[-1]
    assert f"{res.nfev}/50" in last
    assert f"best={res.fun:.8g}" in last
