"""The interval method on its paper's problems, beside shgo, and in more variables."""

import numpy as np
from benchmarks.common import least_seconds, unit
from benchmarks.interval import (
    PROBLEMS,
    count_found,
    prove,
    run_shgo,
)
from scipy.optimize import rosen

from sklearn_globopt.optimize import interval_branch_and_bound


class Paper:
    params = list(PROBLEMS)
    param_names = ["problem"]

    def setup(self, name):
        self.result = prove(PROBLEMS[name])

    @unit("boxes")
    def track_boxes(self, name):
        return self.result.nfev

    @unit("gap")
    def track_gap(self, name):
        return self.result.fun - self.result.lower_bound

    @unit("clusters")
    def track_clusters(self, name):
        return len(self.result.clusters)

    @unit("seconds")
    def track_cpu_time(self, name):
        return float(least_seconds(lambda: prove(PROBLEMS[name]), rounds=5)[0])


class BesideShgo:
    """`n` is the number of points that shgo samples."""

    params = [["Shubert", "Hansen"], [256, 512, 1024]]
    param_names = ["problem", "n"]

    @unit("minimizers")
    def track_found_by_shgo(self, name, n):
        return count_found(PROBLEMS[name], run_shgo(PROBLEMS[name], n))

    @unit("times as fast as shgo")
    def track_speed(self, name, n):
        problem = PROBLEMS[name]
        ours, theirs = least_seconds(
            lambda: prove(problem), lambda: run_shgo(problem, n), rounds=5
        )
        return float(theirs / ours)


def rastrigin(x):
    return np.sum(x * x + 10 - 10 * np.cos(2 * np.pi * x))


def schwefel(x):
    return -np.sum(x * np.sin(np.sqrt(abs(x))))


class Variables:
    """The boxes for a proof; inf if the default budget does not suffice."""

    functions = {
        "Rosenbrock": (rosen, (-5, 10)),
        "Rastrigin": (rastrigin, (-5.12, 5.12)),
        "Schwefel": (schwefel, (-500, 500)),
    }
    params = [list(functions), [2, 5, 10, 20]]
    param_names = ["function", "n_variables"]
    timeout = 300

    @unit("boxes")
    def track_boxes(self, name, n_variables):
        fun, side = self.functions[name]
        res = interval_branch_and_bound(fun, bounds=[side] * n_variables)
        return res.nfev if res.success else np.inf
