"""A checkpoint loses no finished evaluation, and pays for none twice."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from joblib import parallel_config
from numpy.testing import assert_array_equal
from scipy.optimize import LinearConstraint, rosen, rosen_der

from sklearn_globopt import global_minimize, optimize, roots

BOX = [(-2, 2)] * 2
DISC = {"type": "ineq", "fun": lambda x: 1 - x @ x}
on_posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and its signals")


class Spy:
    """Keeps the points of its finished calls, and raises in place of call `limit`."""

    def __init__(self, fun=rosen, limit=None, error=KeyboardInterrupt):
        self.fun, self.limit, self.error, self.points = fun, limit, error, []

    def __call__(self, x):
        if len(self.points) == self.limit:
            raise self.error
        self.points.append(tuple(np.ravel(x)))
        return self.fun(x)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.jsonl"


def run(fun=rosen, bounds=BOX, **options):
    return global_minimize(fun, bounds, **{"maxfev": 150, "history": True, **options})


def assert_same_result(res, expected):
    assert res.keys() == expected.keys()
    for key in expected:
        assert_array_equal(res[key], expected[key], err_msg=key)


def wavy(x):
    return float(np.sin(3 * x[0]) + 0.1 * x[0])


LINE = {"bounds": [(0, 9)], "fun": wavy}
SOME_OF_LINE = [
    {"type": "ineq", "fun": lambda x: np.sin(x[0])},
    {"type": "ineq", "fun": lambda x: x[0] - 1},
]
CASES = {
    "hybrid": {},
    "batches": {"batch_size": 8},
    "x0 and jac": {"x0": [0.1, 0.2], "jac": rosen_der},
    "jac=True": {"fun": lambda x: (rosen(x), rosen_der(x)), "jac": True},
    "inequality": {"constraints": DISC, "batch_size": 3},
    "equality": {"constraints": {"type": "eq", "fun": lambda x: 1 - x @ x}},
    "integers": {"integrality": [True, False]},
    "undefined": {"fun": lambda x: [np.nan, np.inf, rosen(x)][int(x[0] + 2) % 3]},
    "fixed variable": {"bounds": [(-2, 2), (1, 1), (0, 3)]},
    "gosh": {"method": "gosh", "batch_size": 4},
    "branch-and-bound": {"method": "branch-and-bound"},
    "bolzano": {"method": "bolzano", "lipschitz": 6000},
    "one variable": LINE,
    "index-lt": {**LINE, "method": "index-lt", "constraints": SOME_OF_LINE},
}


@pytest.mark.parametrize("case", CASES)
def test_a_run_interrupted_again_and_again_equals_an_unbroken_one(case, path):
    options = dict(CASES[case])
    fun = options.pop("fun", rosen)
    expected = run(unbroken := Spy(fun), **options)
    paid, res = [], None
    while res is None:
        spy = Spy(fun, limit=7)
        with suppress(KeyboardInterrupt):
            res = run(spy, checkpoint=path, **options)
        paid += spy.points
    assert_same_result(res, expected)
    assert set(paid) == set(unbroken.points)
    assert len(paid) <= len(unbroken.points)
    assert_same_result(run(pytest.fail, checkpoint=path, **options), expected)


@pytest.mark.parametrize(
    "change",
    [{}, {"rng": 5}, {"method": "gosh"}, {"batch_size": 5}, {"x0": [1.5, -1]}],
    ids=str,
)
@pytest.mark.parametrize("method", ["hybrid", "gosh", "multistart"])
def test_stored_trials_count_in_a_longer_or_changed_search(method, change, path):
    before = run(first := Spy(), method=method, checkpoint=path)
    options = {"method": method, "maxfev": 400, "checkpoint": path, **change}
    after = run(second := Spy(), **options)
    assert not set(first.points) & set(second.points)
    assert after.nfev == 400 >= len(first.points) + len(second.points)
    assert set(map(tuple, after.x_iters)) == set(first.points + second.points)
    assert after.fun == after.func_vals.min() <= before.fun
    assert_same_result(run(pytest.fail, **options), after)


def test_a_longer_run_goes_on_to_converge(path):
    assert not run(maxfev=30, checkpoint=path).success
    res = run(maxfev=2000, checkpoint=path)
    assert res.success
    assert res.fun < 1e-10


@pytest.mark.parametrize("change", [{"maxfev": 10}, {"rng": 3}, {"method": "gosh"}])
def test_a_file_that_fills_the_budget_costs_nothing(change, path):
    before = run(checkpoint=path)
    after = run(pytest.fail, checkpoint=path, **change)
    assert (after.fun, after.nfev) == (before.fun, before.nfev)


def test_a_stored_trial_below_a_claimed_bound_voids_it(path):
    def needle(x):
        return -5.0 if x[0] == 0.123 else abs(x[0] - 0.5)

    run(needle, [(0, 1)], x0=[0.123], maxfev=1, checkpoint=path)
    res = run(needle, [(0, 1)], lipschitz=2, checkpoint=path)
    assert res.lower_bound <= res.fun == -5


def test_methods_that_check_constraints_differently_share_a_file(path):
    options = {"bounds": [(0, 9)], "constraints": SOME_OF_LINE, "checkpoint": path}
    before = run(wavy, method="index-lt", maxfev=20, **options)
    after = run(wavy, method="hybrid", maxfev=40, **options)
    again = run(pytest.fail, method="index-lt", maxfev=40, **options)
    assert again.fun == after.fun <= before.fun


def test_roots_resume(path):
    with pytest.raises(KeyboardInterrupt):
        roots.all_roots(Spy(np.sin, limit=20), (1, 10), checkpoint=path)
    res = roots.all_roots(spy := Spy(np.sin), (1, 10), checkpoint=path)
    assert len(spy.points) <= res.nfev - 20
    assert_array_equal(res.roots, roots.all_roots(np.sin, (1, 10)).roots)


def test_a_root_search_stores_the_values_with_their_signs(path):
    def plane(x):
        return x[0] + x[1] - 1.3

    run(plane, maxfev=50, checkpoint=path)
    res = roots.root_on_curve(plane, BOX, lipschitz=2, checkpoint=path)
    assert abs(plane(res.root)) < 1e-6
    res = run(pytest.fail, maxfev=1, checkpoint=path)
    assert_array_equal(res.func_vals, plane(res.x_iters.T))


def test_no_claim_ignores_a_stored_trial(path, tmp_path):
    def dip(x):
        return 1 - 2 * np.exp(-(((x - 8.6) / 0.02) ** 2))

    global_minimize(dip, [(0, 10)], x0=[8.6], maxfev=1, checkpoint=path)
    res = roots.first_root(dip, (0, 10), lipschitz=1, checkpoint=path)
    assert not res.proven
    assert not res.success

    def wells(x):
        return (x[0] ** 2 - 1) ** 2 + 0.5 * x[0] + x[1] ** 2

    options = {"jac": "exact", "checkpoint": tmp_path / "bundle.jsonl"}
    optimize.diagonal_bundle(wells, [-0.8, 0.3], maxfev=1, **options)
    res = optimize.diagonal_bundle(wells, [1, 0.3], **options)
    assert (res.x.tolist(), res.success) == ([-0.8, 0.3], False)


def test_a_file_that_meets_the_target_costs_nothing(path):
    run(f_target=0.5, maxfev=900, batch_size=4, checkpoint=path)
    res = run(pytest.fail, f_target=0.5, maxfev=900, x0=[2, 0], checkpoint=path)
    assert res.status == 4


def test_a_stored_minus_infinity_is_no_success(path):
    run(lambda x: -np.inf, x0=[2, 0], checkpoint=path)
    res = run(pytest.fail, checkpoint=path)
    assert (res.fun, res.status, res.success) == (-np.inf, 6, False)


@pytest.mark.parametrize(("value", "status"), [(0.0, 4), (-np.inf, 6), (1.0, 1)])
def test_a_batch_that_stored_trials_cut_short_is_judged_by_its_values(
    value, status, path
):
    options = {"f_target": 0.5, "checkpoint": path}
    run(lambda x: 1.0, x0=[2, 0], maxfev=1, **options)
    res = run(lambda x: value, batch_size=4, maxfev=4, **options)
    assert (res.fun, res.nfev, res.status) == (value, 4, status)


@pytest.mark.parametrize("kind", ["loky", "threading", "map"])
def test_answers_that_finish_beside_an_error_are_kept(kind, path, tmp_path):
    def fails_once(x):
        with suppress(FileExistsError):
            (tmp_path / "failed").touch(exist_ok=False)
            raise KeyError
        time.sleep(0.05)
        (tmp_path / f"finished {x}").touch()
        return rosen(x)

    with (
        ThreadPoolExecutor(2) as threads,
        parallel_config(backend="loky" if kind == "map" else kind),
        pytest.raises(KeyError),
    ):
        run(
            fails_once,
            workers=threads.map if kind == "map" else 2,
            batch_size=2,
            checkpoint=path,
        )
    n_finished = len(list(tmp_path.glob("finished*")))
    assert len(path.read_text().splitlines()) - 1 == n_finished == 1


def killable_run(path, log):
    """In a forked child: log each call as it starts, and never return."""

    def slow(x):
        os.write(log, x.tobytes())
        time.sleep(2e-3)
        return rosen(x)

    try:
        run(slow, checkpoint=path, batch_size=4, maxfev=400)
    finally:
        os._exit(0)


@on_posix
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_twenty_kills_repeat_only_the_evaluations_in_flight(path, tmp_path):
    expected = run(unbroken := Spy(), batch_size=4, maxfev=400)
    calls = tmp_path / "calls"
    log = os.open(calls, os.O_WRONLY | os.O_CREAT | os.O_APPEND)
    rng = np.random.default_rng(0)
    for _ in range(20):
        size = calls.stat().st_size
        if (child := os.fork()) == 0:
            killable_run(path, log)
        deadline = time.monotonic() + 30
        while calls.stat().st_size == size and time.monotonic() < deadline:
            time.sleep(1e-3)
        time.sleep(rng.uniform(0, 0.02))
        os.kill(child, signal.SIGKILL)
        assert os.WTERMSIG(os.waitpid(child, 0)[1]) == signal.SIGKILL
    os.close(log)
    res = run(last := Spy(), checkpoint=path, batch_size=4, maxfev=400)
    assert_same_result(res, expected)
    n_killed_calls = calls.stat().st_size // 16
    assert n_killed_calls >= 20
    assert n_killed_calls + len(last.points) <= len(unbroken.points) + 20


def test_a_file_cut_anywhere_loses_only_its_last_record(path):
    expected = run(maxfev=4, checkpoint=path)
    whole = path.read_bytes()
    for size in [*range(0, len(whole), 7), *range(len(whole) - 3, len(whole))]:
        path.write_bytes(whole[:size])
        n_kept = max(whole[: size + 1].count(b"\n") - 1, 0)
        assert_same_result(run(spy := Spy(), maxfev=4, checkpoint=path), expected)
        assert len(spy.points) == 4 - n_kept
        assert path.read_bytes() == whole


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: b"\xef\xbb\xbf" + text,
        lambda text: text.replace(b"\n", b"\r\n"),
        lambda text: text.replace(b"\n", b"\n\n"),
        lambda text: text.replace(b", ", b",").replace(b": ", b":"),
        lambda text: text + b"\0" * 100,
    ],
)
def test_a_file_saved_by_another_program_opens(resave, path):
    run(maxfev=10, method="core", checkpoint=path)
    path.write_bytes(resave(path.read_bytes()))
    run(spy := Spy(), maxfev=12, method="core", checkpoint=path)
    assert len(spy.points) == 2
    assert run(pytest.fail, maxfev=12, method="core", checkpoint=path).nfev == 12


def assert_refused(path, match, error=ValueError, **options):
    content = path.read_bytes()
    with pytest.raises(error, match=f"checkpoint.*{match}"):
        run(pytest.fail, checkpoint=path, **options)
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("change", "match"),
    [
        ({"bounds": [(-2, 2), (-2, 3)]}, "other bounds"),
        ({"bounds": [(-2, 2)] * 3}, "other bounds"),
        ({"integrality": True}, "other integer"),
        ({"constraints": ()}, "other constraints"),
        ({"constraints": LinearConstraint([1, 1], 0)}, "other constraints"),
        ({"constraints": {**DISC, "type": "eq"}}, "other constraints"),
        ({"constraints": {**DISC, "fun": lambda x: 1 - 2 * x @ x}}, "other constr"),
        ({"constraints": {**DISC, "fun": lambda x: 1 - x * x}}, "other constraints"),
        ({"checkpoint_label": "mesh B"}, "another checkpoint_label"),
        ({"checkpoint_label": None}, "another checkpoint_label"),
    ],
)
def test_another_problems_file_is_refused(change, match, path):
    options = {"constraints": DISC, "checkpoint_label": "mesh A"}
    run(checkpoint=path, **options)
    with path.open("a") as file:
        file.write('{"x": [0.')
    assert_refused(path, match, **{**options, **change})


def test_noisy_constraints_can_resume(path):
    rng = np.random.default_rng(0)
    noisy = {"type": "ineq", "fun": lambda x: 1 - x @ x + 1e-3 * rng.normal()}
    before = run(constraints=noisy, checkpoint=path)
    assert run(pytest.fail, constraints=noisy, checkpoint=path).fun == before.fun


@pytest.mark.parametrize(
    "content", [b"thesis", b"x,y\n1,2\n", b'{"format": 1}\n', b"\x80\x04N.", b"\n"]
)
def test_a_foreign_file_is_refused(content, path):
    path.write_bytes(content)
    assert_refused(path, "not a checkpoint")


def test_a_newer_format_is_refused(path):
    run(maxfev=3, checkpoint=path)
    path.write_text(path.read_text().replace('"version": 1', '"version": 2'))
    assert_refused(path, "version 2")


@pytest.mark.parametrize(
    "line",
    [
        "garbage",
        "[]",
        '{"x": [0, 0]}',
        '{"x": [0], "f": 1}',
        '{"x": [0, 9], "f": 1}',
        '{"x": [0, "nan"], "f": 1}',
        '{"x": [0, 0], "f": null}',
        '{"x": [0, 0], "f": true}',
        '{"x": [0, 0], "f": 1, "grad": [1]}',
    ],
)
def test_damage_before_the_end_is_refused(line, path):
    run(maxfev=3, checkpoint=path)
    lines = path.read_text().splitlines()
    path.write_text("\n".join([*lines[:2], line, *lines[2:], ""]))
    assert_refused(path, "line 3")


def test_a_second_writer_is_refused(path):
    def intrude(x):
        assert_refused(path, "in use", BlockingIOError)
        return rosen(x)

    assert run(intrude, maxfev=3, checkpoint=path).nfev == 3


@pytest.mark.parametrize(
    "options",
    [
        {"checkpoint": 3},
        {"checkpoint": True},
        {"checkpoint": "."},
        {"checkpoint": "no/such/folder/run.jsonl"},
        {"checkpoint_label": 3},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises((TypeError, ValueError, OSError), match="checkpoint"):
        run(pytest.fail, **options)


FULL_DISK = """
import json, resource, signal, sys
from scipy.optimize import rosen
from sklearn_globopt import global_minimize

values = []
def fun(x):
    values.append(rosen(x))
    return values[-1]

signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
try:
    global_minimize(fun, [(-2, 2)] * 2, maxfev=150, checkpoint=sys.argv[1])
except OSError as error:
    res = error.result
    print(json.dumps([error.errno, str(error), res.fun, rosen(res.x), values]))
"""


@on_posix
def test_a_full_disk_is_an_error_that_holds_the_best_point(path):
    output = subprocess.check_output([sys.executable, "-c", FULL_DISK, path])
    number, message, best, at_x, values = json.loads(output)
    assert number == errno.EFBIG
    assert best == at_x == min(values)
    assert repr(best) in message
    assert_same_result(run(spy := Spy(), checkpoint=path), run())
    assert len(spy.points) <= 150 - (len(values) - 1)


def test_format_1_opens_whole(path):
    # Typed from the format's description. It stands for files that users keep.
    shutil.copy(Path(__file__).parent / "data" / "checkpoint_v1.jsonl", path)
    res = run(
        pytest.fail,
        [(-2, 2), (0, 5)],
        integrality=[False, True],
        constraints=[DISC, LinearConstraint([1, 1], ub=3)],
        checkpoint=path,
        checkpoint_label="mesh A",
        maxfev=5,
    )
    assert (res.x.tolist(), res.fun, res.nfev) == ([0.5, 0.0], -1.25, 5)
    assert_array_equal(np.sort(res.func_vals), [-1.25, 2, np.inf, np.nan, np.nan])
