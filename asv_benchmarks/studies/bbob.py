"""The 24 noiseless BBOB functions, at 500 calls for each variable."""

from itertools import product

import numpy as np
from benchmarks.common import unit

from .solvers import SOLVERS, run

FUNCTIONS = range(1, 25)
INSTANCES = range(1, 6)
TARGETS = np.logspace(2, -8, 51)


def share_of_targets(solver, function, n_features, instance):
    import cocoex

    problem = cocoex.BareProblem("bbob", function, n_features, instance)
    f_min = problem.best_value()
    trials = run(
        solver,
        problem,
        [(-5.0, 5.0)] * n_features,
        budget=500 * n_features,
        is_goal=lambda x, value: value - f_min <= TARGETS[-1],
        seed=(function, n_features, instance),
    )
    return np.mean(trials.best - f_min <= TARGETS)


class BBOB:
    params = (list(SOLVERS), [2, 5, 10])
    param_names = ["solver", "n_features"]

    @unit("share of targets")
    def track_targets(self, solver, n_features):
        shares = [
            share_of_targets(solver, function, n_features, instance)
            for function, instance in product(FUNCTIONS, INSTANCES)
        ]
        return float(np.mean(shares))
