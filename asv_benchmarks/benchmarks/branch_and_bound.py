"""Calls of `branch_and_bound` and `multistart` on the 12 problems of their paper."""

import numpy as np

from sklearn_globopt import global_minimize
from sklearn_globopt.datasets import load_problems

from .common import unit

# Table 2 of Madsen and Žertchaninov, column "All, F".
PAPER = [109, 15, 14, 33, 30, 7951, 950, 1524, 2449, 1196, 10198, 7164]
BUDGET = 100_000


def target(problem):
    return problem.f_min + 1e-6 * max(1, abs(problem.f_min))


def is_minimal(problem, values):
    return np.asarray(values) <= target(problem)


def calls_to_all(problem, points, values):
    """The first call by which each global minimizer had a trial of minimal value.

    A trial counts for the nearest minimizer. The result is inf if one is missed.
    """
    hits = np.flatnonzero(is_minimal(problem, values))
    offsets = np.asarray(points)[hits, None] - problem.minimizers
    nearest = np.linalg.norm(offsets, axis=2).argmin(axis=1)
    found, first = np.unique(nearest, return_index=True)
    return hits[first].max() + 1 if found.size == len(problem.minimizers) else np.inf


def count_calls(method, problem, maxfev, **options):
    options.setdefault("jac", problem.jac)
    if len(problem.minimizers) == 1:
        options["f_target"] = target(problem)
    res = global_minimize(
        problem, problem.bounds, method=method, maxfev=maxfev, history=True, **options
    )
    return calls_to_all(problem, res.x_iters, res.func_vals)


class TwelveProblems:
    params = ["branch-and-bound", "multistart"]
    param_names = ["method"]

    def setup(self, method):
        self.problems = load_problems("branch-and-bound")

    @unit("times the paper's calls")
    def track_calls_to_all_minimizers(self, method):
        """A problem that is not solved counts as its budget."""
        calls = [count_calls(method, problem, BUDGET) for problem in self.problems]
        return float(np.minimum(calls, BUDGET).sum() / sum(PAPER))

    def time_20000_calls_of_shubert(self, method):
        shubert = self.problems[10]
        global_minimize(
            shubert, shubert.bounds, method=method, jac=shubert.jac, maxfev=20_000
        )
