"""Trials, misses and speed of the root finders, beside a grid with brentq."""

from math import cos, exp, pi, sin

import numpy as np
from scipy.optimize import brentq

from sklearn_globopt.roots import all_roots, first_root

from .common import ratio_of_times, unit


def plain(x):
    return sin(x) + sin(10 * x / 3) + 1.5


def tangent(x, gap=0.0):
    return ((x - 1.234) ** 2 + gap) * (4 - x) * (1.5 + sin(5 * x))


def dip(x):
    well = 1.5 * exp(-(((x - 3.137) / 0.01) ** 2))
    return 1 - (x / 9) ** 4 + 0.2 * sin(3 * x) - well


def kink(x):
    return abs(sin(x) ** 3 + cos(x) ** 3)


# The function, its bounds, a Lipschitz constant and the first root. Each name holds the
# trials of a prototype: local tuning of slopes, to 1e-6 only; for the dip, cones.
CASES = {
    "crossing (33)": (plain, (2.7, 7.5), 13 / 3, brentq(plain, 4.5, 5.1)),
    "tangent (74)": (tangent, (0, 5), 90, 1.234),
    "near miss (97)": (lambda x: tangent(x, 1e-4), (0, 5), 90, 4),
    "dip (405)": (dip, (0, 10), 130, brentq(dip, 3.1, 3.137)),
    "kink (33)": (kink, (0, 2 * pi), 2.13, 0.75 * pi),
}


def grid_roots(f, bounds, size):
    """Yield the roots from the left, evaluating no more of the grid than needed."""
    points = np.linspace(*bounds, size).tolist()
    left, before = points[0], f(points[0])
    for right in points[1:]:
        value = f(right)
        if (value < 0) != (before < 0):
            yield brentq(f, left, right)
        left, before = right, value


SOLVERS = {
    "default": lambda f, bounds, _: first_root(f, bounds).root,
    "lipschitz": lambda f, bounds, bound: first_root(f, bounds, lipschitz=bound).root,
    "always-convergent": lambda f, bounds, bound: (
        first_root(f, bounds, lipschitz=bound, method="always-convergent").root
    ),
    "grid 100": lambda f, bounds, _: next(grid_roots(f, bounds, 100), np.nan),
    "grid 1000": lambda f, bounds, _: next(grid_roots(f, bounds, 1000), np.nan),
}


def measure(solver, f, bounds, lipschitz, root):
    """Return the number of trials, and whether they gave the first root."""
    points = []
    found = SOLVERS[solver](lambda x: points.append(x) or f(x), bounds, lipschitz)
    return len(points), bool(np.isclose(found, root, 0, 1e-7, equal_nan=True))


def random_signal(family, seed):
    """Return f on [0, 1], a signed function with the same roots, and a slope bound."""
    rng = np.random.default_rng([7, seed])
    if family == "wells":
        centres, widths = rng.uniform(0, 1, 10), 10 ** rng.uniform(-2.7, -1.5, 10)
        depths = rng.uniform(0.3, 1.3, 10)

        def wells(x):
            return 1 - 1 / (1 + (np.subtract.outer(x, centres) / widths) ** 2) @ depths

        return wells, wells, np.sum(depths / widths)
    sizes, rates, phases = rng.uniform([0.2, 3, 0], [1, 150, 2 * pi], (4, 3)).T
    offset = rng.uniform(0, 0.9) * sizes.sum()

    def waves(x):
        return offset + np.sin(np.multiply.outer(x, rates) + phases) @ sizes

    f = waves if family == "waves" else lambda x: abs(waves(x))
    return f, waves, sizes @ rates


def random_cases(family, count=200):
    grid = np.linspace(0, 1, 20001)
    for seed in range(count):
        f, signed, lipschitz = random_signal(family, seed)
        changes = np.flatnonzero(np.diff(signed(grid) < 0))
        root = brentq(signed, *grid[changes[0] :][:2]) if changes.size else np.nan
        yield f, (0, 1), lipschitz, root


class Cases:
    params = list(CASES)
    param_names = ["case"]

    @unit("trials")
    def track_trials(self, case):
        """Of the default, or with the constant where only that finds the root."""
        solver = "lipschitz" if case.startswith("dip") else "default"
        trials, is_right = measure(solver, *CASES[case])
        return trials if is_right else np.nan


class RandomSignals:
    params = ["waves", "wells", "rectified waves"]
    param_names = ["family"]

    @unit("of 200")
    def track_misses(self, family):
        return sum(not measure("default", *case)[1] for case in random_cases(family))


class Speed:
    """CPU time over that of a grid of 1,000 with brentq, on a cheap Python function."""

    @unit("ratio")
    def track_first_root(self):
        return ratio_of_times(
            lambda: first_root(plain, (2.7, 7.5)),
            lambda: next(grid_roots(plain, (2.7, 7.5), 1000)),
            repeats=50,
            rounds=7,
        )

    @unit("ratio")
    def track_all_roots(self):
        return ratio_of_times(
            lambda: all_roots(sin, (1, 100)),
            lambda: list(grid_roots(sin, (1, 100), 1000)),
            repeats=50,
            rounds=7,
        )
