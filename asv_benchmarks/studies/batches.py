"""What larger batches cost in calls, and save in rounds.

A round is one batch, and the batch in which a run is solved counts whole.
"""

import itertools
import math
import os

import numpy as np
from benchmarks.common import unit
from joblib import Memory

from sklearn_globopt import global_minimize
from sklearn_globopt.datasets import load_problems

from . import bbob, gkls
from .cut_boxes import N_CUTS, TOLERANCE, cut_box, paper_problems

BATCH_SIZES = [1, 2, 4, 8, 16, 64]
BBOB_FEATURES = 5
BBOB_BUDGET = 2500
BBOB_BUDGET_STEP = 250


def fill(runs, batch_size):
    sizes = [size for trials in runs for size in trials.batch_sizes]
    return sum(sizes) / (len(sizes) * batch_size)


def cost_on_gkls(solver, gkls_class, batch_size):
    """Return the mean calls, the mean rounds and the fill."""
    runs = [
        gkls.solve(solver, problem, problem, gkls_class, None, batch_size)
        for problem in load_problems(f"gkls-{gkls_class}")
    ]
    if not all(trials.solved for trials in runs):
        raise ValueError(f"{solver} left a function of class {gkls_class} unsolved.")
    calls = sum(sum(trials.batch_sizes) for trials in runs)
    rounds = sum(len(trials.batch_sizes) for trials in runs)
    return calls / len(runs), rounds / len(runs), fill(runs, batch_size)


def cost_on_bbob(batch_size):
    """The same for the first budget that reaches the share of batches of one.

    The search plans by its budget, so each budget needs runs of its own.
    """
    wanted, _ = bbob.solve_all("hybrid", BBOB_FEATURES, BBOB_BUDGET, 1)
    for calls in itertools.count(BBOB_BUDGET, BBOB_BUDGET_STEP):
        rounds = math.ceil(calls / batch_size)
        budget = rounds * batch_size
        share, runs = bbob.solve_all("hybrid", BBOB_FEATURES, budget, batch_size)
        if share >= wanted:
            return budget, rounds, fill(runs, batch_size)


class _Study:
    def setup_cache(self):
        """Only a folder in which the figures share a run, removed by asv afterwards."""
        return os.getcwd()

    def setup(self, folder, *case):
        cost = Memory(folder, verbose=0).cache(self.cost)
        self.calls, self.rounds, self.fill = cost(*case)
        self.calls_of_one = cost(*case[:-1], 1)[0]

    @unit("calls")
    def track_calls(self, *case):
        return self.calls

    @unit("ratio")
    def track_calls_over_batches_of_one(self, *case):
        return self.calls / self.calls_of_one

    @unit("rounds")
    def track_rounds(self, *case):
        return self.rounds

    @unit("share of the places")
    def track_fill(self, *case):
        return self.fill


class BatchesOnGKLS(_Study):
    params = (["hybrid", "gosh"], [3, 4, 5], BATCH_SIZES)
    param_names = ["solver", "class", "batch_size"]
    cost = staticmethod(cost_on_gkls)


class BatchesOnBBOB(_Study):
    params = (BATCH_SIZES,)
    param_names = ["batch_size"]
    cost = staticmethod(cost_on_bbob)


class BatchesAtFixedBudgets:
    params = (BATCH_SIZES, [2500, 3750, 7500])
    param_names = ["batch_size", "calls"]

    @unit("share of targets")
    def track_bbob_targets(self, batch_size, calls):
        return bbob.solve_all("hybrid", BBOB_FEATURES, calls, batch_size)[0]


class BatchesOnPaperProblems:
    """At the default budget, on the classic functions in boxes cut at random."""

    params = (["hybrid", "gosh"], BATCH_SIZES)
    param_names = ["solver", "batch_size"]

    def setup(self, solver, batch_size):
        rng = np.random.default_rng(0)
        self.solved, self.converged = [], []
        for problem, _ in itertools.product(paper_problems(), range(N_CUTS)):
            res = global_minimize(
                problem, cut_box(problem, rng), method=solver, batch_size=batch_size
            )
            error = (res.fun - problem.f_min) / max(1, abs(problem.f_min))
            self.solved.append(error <= TOLERANCE)
            self.converged.append(res.success)

    @unit("percent")
    def track_solved(self, solver, batch_size):
        return 100 * float(np.mean(self.solved))

    @unit("percent")
    def track_success(self, solver, batch_size):
        return 100 * float(np.mean(self.converged))
