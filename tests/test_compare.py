import math
import pickle
import subprocess
import sys
from functools import partial, wraps
from multiprocessing.pool import ThreadPool

import joblib
import numpy as np
import pandas as pd
import pytest
import scipy.optimize
from scipy.optimize import LinearConstraint, NonlinearConstraint, OptimizeWarning

from sklearn_globopt import global_minimize, optimize
from sklearn_globopt._minimize import _METHODS
from sklearn_globopt.benchmark import Comparison, compare
from sklearn_globopt.benchmark._baselines import BASELINES
from sklearn_globopt.benchmark._cases import RULES, make_cases
from sklearn_globopt.datasets import load_problems, make_emmental, make_gkls

GKLS = [make_gkls(2, number=number) for number in range(1, 6)]
SCIPY = ["basinhopping", "differential_evolution", "direct", "dual_annealing", "shgo"]


class Bowl:
    """A user's problem, which keeps its own record of the calls."""

    bounds = ((-1, 1), (-1, 1))
    x_min, f_min = (0.3, -0.4), 0.0

    def __init__(self, **attributes):
        self.values = []
        vars(self).update(attributes)

    def __call__(self, x):
        self.values.append((x[0] - 0.3) ** 2 + (x[1] + 0.4) ** 2)
        return self.values[-1]


def visiting(*points):
    def visit(fun, bounds, constraints=()):
        for point in points:
            fun(point)

    return visit


@pytest.mark.parametrize("rule", ["value", "ball"])
@pytest.mark.parametrize("method", ["gosh", "hybrid", "multistart", "pso"])
def test_count_is_the_first_success_in_the_solvers_own_history(method, rule):
    runs = compare(method, GKLS, maxfev=500, rule=rule, tol=0.005, n_runs=2)
    solver = BASELINES.get(method) or partial(global_minimize, method=method)
    for row in pd.DataFrame(runs).itertuples():
        p = GKLS[row.problem]
        res = solver(p, bounds=p.bounds, maxfev=500, rng=row.seed, history=True)
        hits = res.func_vals <= p.f_min + 0.005
        if rule == "ball":
            # Rule (5.1) of Lera and Sergeyev.
            hits = np.linalg.norm(res.x_iters - p.x_min, axis=1) <= 0.01 * math.sqrt(2)
        assert row.solved == hits.any()
        assert row.nfev == (hits.argmax() + 1 if hits.any() else res.nfev)
        assert row.fun == res.func_vals[: row.nfev].min()
    assert runs["solved"].any()


@pytest.mark.parametrize("name", [*SCIPY, "direct-l", *BASELINES])
def test_named_solvers_stop_at_the_first_success_or_at_the_budget(name):
    easy, impossible = Bowl(), Bowl(f_min=-1)
    runs = compare(name, easy, tol=0.01, n_runs=1)
    assert runs["solved"].tolist() == [True]
    assert runs["nfev"][0] == len(easy.values)
    assert easy.values[-1] <= 0.01 < min(easy.values[:-1], default=1)
    runs = compare(name, impossible, maxfev=7, n_runs=1)
    assert (runs["solved"][0], runs["nfev"][0], len(impossible.values)) == (False, 7, 7)


def test_every_method_of_the_front_door_runs_with_what_the_problem_knows():
    cannot = {"interval", "smooth-ak", "index-al"}
    names = [name for name in _METHODS if name not in cannot]
    runs = compare(names, load_problems("univariate")[1], n_runs=1, tol=1e-3)
    assert runs["solver"][runs["solved"]].tolist() == names


def test_functions_and_partials_are_the_same_as_their_names():
    solvers = {
        "a": "core",
        "b": (optimize.gosh, {"local_phase": False}),
        "c": partial(global_minimize, method="CORE"),
        "d": lambda fun, bounds: global_minimize(fun, bounds, method="core"),
        "e": "direct-l",
        "f": scipy.optimize.direct,
        "g": "direct",
        "h": partial(scipy.optimize.direct, locally_biased=False),
    }
    counts = compare(solvers, GKLS, tol=0.01)["nfev"].reshape(8, 5).tolist()
    assert counts[:4] == [counts[0]] * 4
    assert counts[4] == counts[5] != counts[6] == counts[7]


@pytest.mark.parametrize(
    "constraint",
    [
        LinearConstraint([1, 0], ub=0),
        LinearConstraint([1, 0], lb=0, ub=0),
        NonlinearConstraint(lambda x: x, -np.inf, [0, 1]),
        {"type": "ineq", "fun": lambda x: -x[0]},
    ],
)
def test_success_needs_feasibility(constraint):
    problem = Bowl(constraints=constraint, f_min=0.09)
    solver = visiting([0.3, -0.4], [2e-8, -0.4], [0, 0], [5e-9, -0.4], [0, -0.4])
    runs = compare(solver, problem)
    assert (runs["solved"][0], runs["nfev"][0]) == (True, 4)
    assert runs["fun"][0] == pytest.approx(0.09)
    assert compare("hybrid", problem, n_runs=1)["solved"].all()


def test_success_needs_a_defined_value_inside_the_box():
    problem = Bowl(bounds=[(-1, 0.2), (-1, 1)], f_min=0.01)
    runs = compare(visiting([0.3, -0.4], [np.nan, 0]), problem)
    assert (runs["solved"][0], runs["fun"][0]) == (False, np.inf)

    def undefined(x):
        return np.nan

    undefined.bounds, undefined.minimizers = [(0, 4)], [[1], [3]]
    assert not compare(visiting(3), undefined, rule="ball")["solved"][0]


def test_spared_points_are_trials_and_calls_of_constraints_end_at_the_budget():
    problem = make_emmental(2, number=1)
    runs = compare("hybrid", problem, n_runs=2)
    for seed, nfev in zip(runs["seed"], runs["nfev"], strict=True):
        res = global_minimize(
            problem,
            problem.bounds,
            constraints=problem.constraints,
            f_target=problem.f_min + 1e-4,
            rng=seed,
            history=True,
        )
        assert np.isnan(res.func_vals).any()
        assert nfev == res.nfev

    def only_checks(fun, bounds, constraints):
        while True:
            constraints[0].fun([0, 0])

    runs = compare(
        [only_checks, "differential_evolution"], problem, maxfev=50, n_runs=1
    )
    assert runs["nfev"].tolist() == [50, 50]


def test_compiled_problems_stay_compiled_and_python_ones_do_not():
    problems = [make_emmental(2, number=1), Bowl(constraints=LinearConstraint([1, 0]))]
    compiled, python = make_cases(problems, 10, RULES["value"], 0)
    referee, constraints = compiled.open_run()
    assert not referee.needs_gil
    assert [one.limits.needs_gil for one in constraints] == [False]
    assert python.open_run()[0].needs_gil


def test_a_batch_counts_point_by_point():
    batch = np.transpose([[0, 0], [1, 1], [0.3, -0.4], [0, 1]])
    assert compare(visiting(batch[:, :2], batch), Bowl())["nfev"].tolist() == [5]


def test_a_solver_that_raises_fails_alone():
    def broken(fun, bounds):
        fun([0, 0])
        fun([0, 0, 0])

    with pytest.warns(OptimizeWarning, match="'broken' raised in 5 runs"):
        runs = compare([broken, "gosh"], GKLS)
    assert all(error.startswith("ValueError: x must") for error in runs["error"][:5])
    table = runs.summary("solver")
    assert table["errors"].tolist() == table["failures"].tolist() == [5, 0]
    assert (runs["nfev"][0], table["mean"][0]) == (1, 2000)


@pytest.mark.parametrize("solver", ["gosh", "direct", "dual_annealing", lambda f, b: 0])
def test_constraints_are_never_dropped(solver):
    with pytest.warns(OptimizeWarning, match="constraints"):
        runs = compare(solver, make_emmental(2, number=1), n_runs=1)
    assert not runs["solved"].any()


def test_the_end_of_a_run_passes_a_solvers_handlers():
    def forgiving(fun, bounds):
        for _ in range(100):
            try:
                fun([0, 0])
            except Exception:
                pytest.fail("The end of the run was caught.")

    def translating(fun, bounds):
        try:
            fun([0.3, -0.4])
        except BaseException as stop:
            raise RuntimeError from stop

    runs = compare([forgiving, translating], Bowl(), maxfev=3)
    assert runs["nfev"].tolist() == [3, 1]
    assert runs["error"].tolist() == ["", ""]


def test_the_end_of_a_run_leaves_a_solvers_threads():
    def pooled(fun, bounds):
        with ThreadPool(1) as pool:
            while True:
                job = pool.map_async(fun, [[0, 0]] * 2)
                job.wait(30)
                if not job.ready():
                    pytest.fail("The pool has lost its thread.")
                job.get()

    runs = compare(pooled, Bowl(), maxfev=5)
    assert (runs["nfev"].tolist(), runs["error"].tolist()) == ([5], [""])


def test_a_solver_gets_what_its_signature_asks_for():
    def own(fun, bounds, constraints, seed, args):
        seen.append((len(constraints), seed, args))

    @wraps(own)
    def decorated(fun, bounds, constraints):
        own(fun, bounds, constraints, 3, 4)

    seen, problems = [], [Bowl(), Bowl(constraints=LinearConstraint([1, 0]))]
    compare({"a": (own, {"seed": 1, "args": 2}), "b": decorated}, problems)
    assert seen == [(0, 1, 2), (1, 1, 2), (0, 3, 4), (1, 3, 4)]


def test_ctrl_c_ends_the_study():
    def interrupted(fun, bounds):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compare(interrupted, GKLS)


def test_restarts_use_the_budget_that_is_left():
    budgets = []

    def three_trials(fun, bounds, rng, maxfev):
        budgets.append(maxfev)
        for _ in range(3):
            fun(rng.uniform(size=2))

    def idle(fun, bounds, rng):
        pass

    runs = compare([three_trials, idle], Bowl(), maxfev=8, n_runs=1, restart=True)
    assert (budgets, runs["nfev"].tolist()) == ([8, 5, 2], [8, 0])
    assert compare(three_trials, Bowl(), n_runs=1)["nfev"].tolist() == [3]


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_workers_change_no_count(backend):
    problems = [*GKLS, make_emmental(2, number=1), Bowl()]
    study = partial(compare, "hybrid", problems, n_runs=3)
    with joblib.parallel_config(backend=backend):
        parallel = pd.DataFrame(study(n_jobs=2)).drop(columns="seconds")
    assert parallel.equals(pd.DataFrame(study()).drop(columns="seconds"))
    assert parallel["seed"].is_unique
    assert study(random_state=1)["nfev"].tolist() != parallel["nfev"].tolist()


def test_a_backend_need_not_yield_its_results():
    class Listing(joblib.parallel.ThreadingBackend):
        supports_return_generator = False

    with joblib.parallel_config(backend=Listing()):
        assert compare("gosh", GKLS, n_jobs=2)["solved"].all()


def test_summary_agrees_with_pandas(tmp_path):
    runs = compare(["gosh", "de"], {"a": GKLS[:2], "b": GKLS[2:]}, maxfev=300, n_runs=7)
    frame = pd.DataFrame(runs)
    assert 0 < frame["solved"].mean() < 1
    frame["trials"] = frame["nfev"].where(frame["solved"], 300)
    expected = frame.groupby(["collection", "solver"], sort=False).agg(
        runs=("trials", "size"),
        failures=("solved", lambda solved: (~solved).sum()),
        mean=("trials", "mean"),
        max=("trials", "max"),
        q75=("trials", lambda t: sorted(t)[math.ceil(0.75 * len(t)) - 1]),
    )
    assert expected["runs"].tolist() == [2, 3, 14, 21]
    frame.to_csv(tmp_path / "runs.csv")
    reloaded = Comparison(pd.read_csv(tmp_path / "runs.csv"))
    for one in [runs, reloaded, pickle.loads(pickle.dumps(runs))]:
        table = pd.DataFrame(one.summary()).set_index(["collection", "solver"])
        pd.testing.assert_frame_equal(table[expected.columns], expected)
        assert not table["errors"].any()
    for name, value in [("by", "size"), ("by", []), ("quantiles", [50])]:
        with pytest.raises(ValueError, match=f"{name} must"):
            runs.summary(**{name: value})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("solvers", []),
        ("solvers", "newton"),
        ("solvers", ["gosh", "gosh"]),
        ("solvers", [3]),
        ("solvers", lambda fun: None),
        ("solvers", ["gosh", lambda fun, x0, bounds: None]),
        ("solvers", ["gosh", (lambda fun, bounds: None, {"size": 5})]),
        ("solvers", ("gosh", {"maxfev": 5})),
        ("solvers", ("dual_annealing", {"seed": 5})),
        ("solvers", ("hybrid", {"checkpoint": "trials.jsonl"})),
        ("solvers", ("core", {"local_phase": True})),
        ("solvers", optimize.interval_branch_and_bound),
        ("problems", []),
        ("problems", "gkls-99"),
        ("problems", sum),
        ("problems", Bowl(f_min=None)),
        ("problems", Bowl(bounds=[(1, 0)])),
        ("maxfev", 0),
        ("rule", "cube"),
        ("tol", np.nan),
        ("n_runs", 0),
        ("restart", "yes"),
        ("random_state", -1),
        ("n_jobs", 0),
        ("progress", "bar"),
    ],
)
def test_bad_input_is_refused_before_any_run(name, value):
    problem = Bowl()
    with pytest.raises((TypeError, ValueError), match=name):
        compare(**{"solvers": "gosh", "problems": problem, name: value})
    assert not problem.values


@pytest.mark.parametrize("side", [1e-300, 1e-200, 1, 1e200, 1e300])
@pytest.mark.parametrize(("tol", "nfev"), [(0.1, 3), (0, 4)])
def test_ball_is_the_same_in_any_units(side, tol, nfev):
    def flat(x):
        return 0.0

    flat.bounds, flat.x_min = [(0, side)], [side / 2]
    solver = visiting(0, 0.39 * side, 0.41 * side, side / 2)
    runs = compare(solver, flat, rule="ball", tol=tol)
    assert (runs["solved"][0], runs["nfev"][0]) == (True, nfev)


@pytest.mark.parametrize("x_min", [[0, 0, 0], [0, 1.1]])
def test_ball_needs_minimizers_that_fit_the_box(x_min):
    with pytest.raises(ValueError, match=r"problems\[1\].x_min"):
        compare("gosh", [Bowl(), Bowl(x_min=x_min)], rule="ball")


def test_progress_bar_and_its_missing_extra(capsys, monkeypatch):
    compare("gosh", GKLS, progress=True)
    assert "5/5" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "tqdm", None)
    with pytest.raises(ImportError, match=r"sklearn_globopt\[progress\]"):
        compare("gosh", GKLS, progress=True)


def test_import_loads_no_extra():
    code = "import sys, sklearn_globopt.benchmark; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"matplotlib", "tqdm"}.isdisjoint(loaded)
