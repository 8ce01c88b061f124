"""The baselines beside Tables 2.1 and 2.5 of the thesis, with SciPy's DIRECT.

A run succeeds at its first trial within ``accuracy * (b - a)`` of a minimizer, among
10,000. Means are over a problem's successful runs, and then over the problems.
"""

from functools import partial

import numpy as np
from benchmarks.common import first_hit, unit

from sklearn_globopt.benchmark import compare
from sklearn_globopt.benchmark._baselines import BASELINES
from sklearn_globopt.datasets import load_problems, make_pinter

BUDGET = 10_000
# The problems, the accuracy, and the runs of a baseline on each problem.
CASES = {
    "table-2.1": ("numbered", 1e-4, 100),
    "table-2.5-1e-4": ("pinter", 1e-4, 20),
    "table-2.5-1e-5": ("pinter", 1e-5, 20),
}
# Mean trials in each case. The tables have neither GA nor DIRECT.
PUBLISHED = {
    "de": (222.8, 184.6, 251.4),
    "pso": (211.0, 190.8, 318.4),
    "abc": (334.5, 299.9, 728.0),
    "firefly": (679.0, 676.6, 3732.4),
    "simulated-annealing": (1831.4, 2249.7, 4787.6),
}
DIRECT = ["direct", "direct-l"]


def make_problems(name):
    if name == "pinter":
        # The thesis does not list its 100 minimizers.
        return [make_pinter(random_state=seed) for seed in range(100)]
    return load_problems("univariate") + load_problems("univariate-applied")


def baseline_trials(solver, problem, radius, seed):
    """A longer run repeats a shorter one, so a short one is tried first."""
    run = partial(solver, problem, bounds=problem.bounds, rng=seed, history=True)
    trials = first_hit(run(maxfev=1000).x_iters, problem.minimizers, radius)
    if trials < np.inf:
        return trials
    return first_hit(run(maxfev=BUDGET).x_iters, problem.minimizers, radius)


def count_trials(method, case):
    """A row for each problem and a column for each run; inf marks a failure."""
    name, accuracy, runs = CASES[case]
    problems = make_problems(name)
    if method in DIRECT:
        table = compare(method, problems, maxfev=BUDGET, rule="ball", tol=accuracy)
        return np.where(table["solved"], table["nfev"], np.inf)[:, np.newaxis]
    solver, rows = BASELINES[method], []
    for index, problem in enumerate(problems):
        radius = accuracy * np.ptp(problem.bounds)
        seeds = range(index * runs, (index + 1) * runs)
        rows.append([baseline_trials(solver, problem, radius, s) for s in seeds])
    return np.array(rows, float)


class BaselinesBesideThesis:
    params = ([*BASELINES, *DIRECT], list(CASES))
    param_names = ["method", "case"]
    timeout = 600

    def setup_cache(self):
        methods, cases = self.params
        return {(m, c): count_trials(m, c) for m in methods for c in cases}

    @unit("trials")
    def track_mean_trials(self, trials, method, case):
        return float(np.ma.masked_invalid(trials[method, case]).mean(axis=1).mean())

    @unit("% of runs")
    def track_failures(self, trials, method, case):
        return 100 * float(np.isinf(trials[method, case]).mean())

    @unit("ratio")
    def track_mean_over_published(self, trials, method, case):
        if method not in PUBLISHED:
            return np.nan
        published = PUBLISHED[method][list(CASES).index(case)]
        return self.track_mean_trials(trials, method, case) / published


class BaselinesOnGKLS:
    """The simple class in two variables, which Table 2.7 runs to 1e6 trials."""

    params = ["de", "pso", "ga", "abc", "firefly"]
    param_names = ["method"]

    @unit("percent")
    def track_solved(self, method):
        runs = compare(
            [method], "gkls-thesis-1", rule="ball", tol=0.01, maxfev=10**5, n_runs=2
        )
        return 100 * float(np.mean(runs["solved"]))
