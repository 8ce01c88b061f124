"""Each way to the first root, beside a grid with brentq."""

import numpy as np
from benchmarks import roots as quick
from benchmarks.common import unit


class Cases:
    params = (list(quick.SOLVERS), list(quick.CASES))
    param_names = ["solver", "case"]

    @unit("trials")
    def track_trials(self, solver, case):
        """inf if the first root is missed."""
        trials, is_right = quick.measure(solver, *quick.CASES[case])
        return trials if is_right else np.inf


class RandomSignals:
    params = (list(quick.SOLVERS), quick.RandomSignals.params)
    param_names = ["solver", "family"]

    def setup(self, solver, family):
        self.trials, self.is_right = np.transpose(
            [quick.measure(solver, *case) for case in quick.random_cases(family)]
        )

    @unit("trials")
    def track_mean_trials(self, solver, family):
        return float(self.trials.mean())

    @unit("of 200")
    def track_misses(self, solver, family):
        return int(np.sum(self.is_right == 0))
