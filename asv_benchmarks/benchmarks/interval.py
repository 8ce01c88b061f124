"""The interval method on the 12 problems of its paper, and beside ``shgo``."""

import numpy as np
from scipy.optimize import shgo

from sklearn_globopt.datasets import load_problems
from sklearn_globopt.optimize import interval_branch_and_bound

from .common import least_seconds, unit

PROBLEMS = {problem.name: problem for problem in load_problems("branch-and-bound")}


def prove(problem):
    return interval_branch_and_bound(problem, bounds=problem.bounds, tol=1e-8)


def run_shgo(problem, n=1024):
    return shgo(problem, problem.bounds, n=n, sampling_method="simplicial")


def count_found(problem, res):
    distances = abs(res.xl - problem.minimizers[:, None]).max(axis=2)
    return int(np.sum(distances.min(axis=1) < 1e-3))


class Proofs:
    def setup(self):
        self.results = [prove(problem) for problem in PROBLEMS.values()]

    @unit("problems")
    def track_proven(self):
        return sum(res.success for res in self.results)

    @unit("boxes")
    def track_boxes(self):
        return sum(res.nfev for res in self.results)


class Shubert:
    @unit("times as fast as shgo")
    def track_speed(self):
        problem = PROBLEMS["Shubert"]
        ours, theirs = least_seconds(
            lambda: prove(problem), lambda: run_shgo(problem), rounds=1
        )
        return float(theirs / ours)
