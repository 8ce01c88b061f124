"""What a proof by bisection costs, in calls and in time."""

from functools import partial

import numpy as np

from sklearn_globopt import global_minimize
from sklearn_globopt.datasets import load_problems

from .common import least_seconds, unit

CURVES = ["hilbert", "cherruault"]


def prove(problem, tol, **options):
    return global_minimize(
        problem, problem.bounds, method="bolzano", tol=tol, maxfev=10**8, **options
    )


def geom_al_calls(problem, gap):
    """The fewest calls after which Geom-AL has proven this gap."""

    def is_proven(maxfev):
        res = global_minimize(
            problem,
            problem.bounds,
            method="geom-al",
            lipschitz=problem.lipschitz,
            tol=0,
            maxfev=maxfev,
        )
        return res.fun - res.lower_bound <= gap

    enough = 4
    while not is_proven(enough):
        enough *= 2
    too_few = enough // 2
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if is_proven(middle) else (middle, enough)
    return enough


class Univariate:
    """The 20 classic problems with their published constants."""

    params = [1e-3]
    param_names = ["tol"]

    def setup(self, tol):
        self.problems = load_problems("univariate")
        self.results = [prove(p, tol, lipschitz=p.lipschitz) for p in self.problems]

    @unit("problems")
    def track_solved(self, tol):
        return sum(
            res.success and res.fun - tol <= res.lower_bound <= problem.f_min
            for problem, res in zip(self.problems, self.results, strict=True)
        )

    @unit("calls")
    def track_mean_calls(self, tol):
        return float(np.mean([res.nfev for res in self.results]))

    @unit("ratio")
    def track_calls_over_geom_al(self, tol):
        theirs = np.mean([geom_al_calls(problem, tol) for problem in self.problems])
        return self.track_mean_calls(tol) / float(theirs)


def booth(x):
    return (x[0] + 2 * x[1] - 7) ** 2 + (2 * x[0] + x[1] - 5) ** 2


class Steps:
    """Booth's function as a compiled problem and as its Python twin, in CPU time."""

    params = CURVES
    param_names = ["curve"]

    def setup(self, curve):
        (problem,) = (p for p in load_problems("bisection") if p.name == "Booth")
        options = {"method": "bolzano", "lipschitz": 306, "curve": curve}
        jobs = [
            partial(global_minimize, fun, problem.bounds, maxfev=50_000, **options)
            for fun in (problem, booth)
        ]
        seconds = least_seconds(*jobs, rounds=3) / [job().nfev for job in jobs]
        self.compiled, self.python = seconds.tolist()

    @unit("ns")
    def track_compiled_step(self, curve):
        return 1e9 * self.compiled

    @unit("ratio")
    def track_speedup_over_python(self, curve):
        return self.python / self.compiled
