"""The diagonal bundle method on the chained problems, beside L-BFGS-B."""

from functools import partial

import numpy as np
from scipy.optimize import minimize

from sklearn_globopt.datasets import make_chained
from sklearn_globopt.optimize import diagonal_bundle

from .common import least_seconds, unit

FUNCTIONS = ["LQ", "CB3-I", "CB3-II"]


def run_bundle(problem, maxfev, **options):
    res = diagonal_bundle(problem, problem.x0, maxfev=maxfev, **options)
    return res.fun, res.nfev


def run_lbfgsb(problem, maxfev):
    values = []

    def fun(x):
        values.append(problem(x))
        return values[-1], problem.jac(x)

    options = {"maxfun": maxfev, "ftol": 0, "gtol": 0}
    minimize(fun, problem.x0, jac=True, method="L-BFGS-B", options=options)
    # Its budget is soft.
    return np.nanmin(values[:maxfev]), len(values)


SOLVERS = {
    "grossone": run_bundle,
    "standard": lambda *call: run_bundle(*call, grossone=False),
    "L-BFGS-B": run_lbfgsb,
}


class Accuracy:
    params = [list(SOLVERS), FUNCTIONS]
    param_names = ["solver", "function"]

    @unit("relative error")
    def track_error(self, solver, function):
        problem = make_chained(1000, function=function)
        best, _ = SOLVERS[solver](problem, 500)
        return float(abs(best - problem.f_min) / (1 + abs(problem.f_min)))


class Speed:
    params = [["grossone", "L-BFGS-B"], [1000, 100_000]]
    param_names = ["solver", "n_features"]

    @unit("ns for each trial and variable")
    def track_time(self, solver, n_features):
        job = partial(SOLVERS[solver], make_chained(n_features), 50)
        _, nfev = job()
        (seconds,) = least_seconds(job, rounds=3)
        return float(1e9 * seconds / (nfev * n_features))


class ManyVariables:
    params = ["grossone", "L-BFGS-B"]
    param_names = ["solver"]

    def setup(self, solver):
        self.problem = make_chained(100_000)

    def time_20_trials(self, solver):
        SOLVERS[solver](self.problem, 20)

    def peakmem_20_trials(self, solver):
        SOLVERS[solver](self.problem, 20)
