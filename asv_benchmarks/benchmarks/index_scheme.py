"""Trials of the constrained variants on problem 9 of the thesis' Table 2.6."""

from functools import partial
from math import exp, pi, sin

import numpy as np
from scipy.optimize import NonlinearConstraint

from sklearn_globopt import global_minimize_scalar

from .common import unit

# Ten times the distance in x that the default tol of the variants stands for.
ACCURACY = 1e-3


def objective(x):
    return 3 - 2 * exp(-(4.4 - x) / 2) * abs(sin(pi * (4.4 - x)))


def g1(x):
    return 0.8 - (abs(sin(4.8 - x)) + 0.24 - x / 20)


def g2(x):
    return 6 * (x - 0.5) ** 2 - 0.5 if x <= 0.5 else (x - 2.5) / 4


def g3(x):
    return 3 * (exp(-abs(sin(2.5 * sin(2.2 * x)))) + x * x / 100 - 0.5)


def at_most_zero(functions):
    return [NonlinearConstraint(g, -np.inf, 0) for g in functions]


# The constants are the largest slopes on a fine grid.
OPTIONS = {
    "pen-al": {"penalty": 15, "lipschitz": 249.2094177},
    "index-al": {"lipschitz": [1.05, 5.999988, 16.671149, 4.007294]},
    "index-lt": {},
}


def solve_problem_9(method, **options):
    return global_minimize_scalar(
        objective,
        (0, 4),
        method=method,
        constraints=at_most_zero([g1, g2, g3]),
        **OPTIONS[method] | options,
    )


class BrokenLines:
    """Random piecewise linear constraints and objective on [0, 10], with the answer.

    The minimum lies at a corner of the objective or where a constraint is 0.
    """

    def __init__(self, seed, n_constraints=2):
        rng = np.random.default_rng(seed)
        self.functions, self.lipschitz, candidates = [], [], []
        for _ in range(n_constraints + 1):
            x = np.append(0, np.cumsum(rng.uniform(0.2, 1, rng.integers(2, 16))))
            x = 10 * (x / x[-1])
            y = rng.normal(size=x.size) * 10 ** rng.uniform(-2, 2)
            slopes = np.diff(y) / np.diff(x)
            self.functions.append(partial(np.interp, xp=x, fp=y))
            self.lipschitz.append(np.abs(slopes).max())
            candidates += [x, (x[:-1] - y[:-1] / slopes)[y[:-1] * y[1:] < 0]]
        *self.constraints, self.objective = self.functions
        points = np.concatenate(candidates)
        for g, slope in zip(self.constraints, self.lipschitz, strict=False):
            points = points[g(points) <= 1e-14 * slope]
        self.f_min = self.objective(points).min(initial=np.inf)

    def solve(self, method, **options):
        options.setdefault("constraints", at_most_zero(self.constraints))
        return global_minimize_scalar(self.objective, (0, 10), method=method, **options)

    def is_solved_by(self, x):
        is_feasible = all(g(x) <= 1e-8 for g in self.constraints)
        excess = self.objective(x) - self.f_min
        return is_feasible and excess <= ACCURACY * self.lipschitz[-1]


class Problem9:
    params = (list(OPTIONS), [1e-4, 1e-5])
    param_names = ["method", "tol"]

    @unit("trials")
    def track_trials(self, method, tol):
        return solve_problem_9(method, tol=tol).nfev
