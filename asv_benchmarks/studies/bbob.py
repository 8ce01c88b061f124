"""The 24 noiseless BBOB functions, at 500 calls for each variable."""

from itertools import product

import numpy as np
from benchmarks.common import unit

from .solvers import SOLVERS, run

FUNCTIONS = range(1, 25)
INSTANCES = range(1, 6)
TARGETS = np.logspace(2, -8, 51)


def solve(solver, function, n_features, instance, budget, batch_size):
    """Return the share of the targets that is reached, and the `Trials`."""
    import cocoex

    problem = cocoex.BareProblem("bbob", function, n_features, instance)
    f_min = problem.best_value()
    trials = run(
        solver,
        problem,
        [(-5.0, 5.0)] * n_features,
        budget=budget,
        is_goal=lambda x, value: value - f_min <= TARGETS[-1],
        seed=(function, n_features, instance),
        batch_size=batch_size,
    )
    return np.mean(trials.best - f_min <= TARGETS), trials


def solve_all(solver, n_features, budget, batch_size=None):
    """Return the mean share of the targets, and the `Trials` of each run."""
    shares, runs = zip(
        *(
            solve(solver, function, n_features, instance, budget, batch_size)
            for function, instance in product(FUNCTIONS, INSTANCES)
        ),
        strict=True,
    )
    return float(np.mean(shares)), runs


class BBOB:
    params = (list(SOLVERS), [2, 5, 10])
    param_names = ["solver", "n_features"]

    @unit("share of targets")
    def track_targets(self, solver, n_features):
        return solve_all(solver, n_features, 500 * n_features)[0]
