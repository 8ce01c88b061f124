"""The diagonal bundle method on the chained problems, beside L-BFGS-B.

Run as a module, it prints the tables of docs/bundle.md.
"""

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


def relative_error(solver, problem, maxfev):
    best, _ = SOLVERS[solver](problem, maxfev)
    return float(abs(best - problem.f_min) / (1 + abs(problem.f_min)))


def nanoseconds(solver, problem, maxfev=50):
    """The time for each trial and variable."""
    _, nfev = SOLVERS[solver](problem, maxfev)
    (seconds,) = least_seconds(lambda: SOLVERS[solver](problem, maxfev), rounds=3)
    return float(1e9 * seconds / (nfev * problem.n_features))


class Accuracy:
    params = [FUNCTIONS]
    param_names = ["function"]

    def setup(self, function):
        self.problem = make_chained(1000, function=function)

    @unit("relative error")
    def track_bundle(self, function):
        return relative_error("grossone", self.problem, 500)

    @unit("relative error")
    def track_lbfgsb(self, function):
        return relative_error("L-BFGS-B", self.problem, 500)


class ManyVariables:
    params = ["grossone", "L-BFGS-B"]
    param_names = ["solver"]

    def setup(self, solver):
        self.problem = make_chained(100_000)

    def time_20_trials(self, solver):
        SOLVERS[solver](self.problem, 20)

    def peakmem_20_trials(self, solver):
        SOLVERS[solver](self.problem, 20)


if __name__ == "__main__":
    for function in FUNCTIONS:
        problem = make_chained(1000, function=function)
        errors = {name: relative_error(name, problem, 500) for name in SOLVERS}
        print(function, *(f"{name} {error:.1e}" for name, error in errors.items()))
    for n in [1000, 10_000, 100_000]:
        times = {name: nanoseconds(name, make_chained(n)) for name in SOLVERS}
        print(n, *(f"{name} {time:.0f} ns" for name, time in times.items()))
