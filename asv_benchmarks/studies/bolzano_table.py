"""`bolzano` on the two-variable problems of Abaffy and Galantai, on both curves."""

import math

from benchmarks import bolzano as quick
from benchmarks.common import unit

from sklearn_globopt._core._task import Task
from sklearn_globopt.datasets import load_problems
from sklearn_globopt.optimize._bolzano._solver import make_search
from sklearn_globopt.optimize._curves._choice import check_curve

# The largest gradient norm found in each box, in the paper's order. Problem 17 has no
# usable constant.
STEEPEST = [
    *(1.686, 13.77, 8.669, 8.779, 7.553, 8.978, 305.5, 113.7, 30.0, 11420.0),
    *(3.606, 3.606, 4.243, 41.73, 50.85, 4.775, None, 17.25, 46.5, 86.59),
    *(6.497, 131.8, 1.119, 17.04, 6.791, 11.24, 424.3, 8.559, 2.463, 1.415),
    *(10.0, 18.25, 3.606, 24.78, 3.906, 10.15, 1.787, 49.94, 6.988, 1.689),
]
# Those figures are estimates from below.
MARGIN = 1.05
PROBLEMS = {
    problem.name: (problem, MARGIN * steepest)
    for problem, steepest in zip(load_problems("bisection"), STEEPEST, strict=True)
    if steepest is not None
}
TOL = 1e-2
BUDGET = 10**8


def run(name, curve, maxfev, descends=True, **options):
    """The public function cannot do without its descents, so this composes it."""
    problem, lipschitz = PROBLEMS[name]
    task = Task(problem, None, (), problem.bounds, options)
    make_walk = check_curve(curve, problem.n_features)
    search = make_search(task, lipschitz, -math.inf, make_walk, TOL, descends=descends)
    return task.solve(lambda: search, maxfev)


class Search:
    """Calls until a value is within TOL of the minimum; inf if none is."""

    params = [list(PROBLEMS), quick.CURVES, [True, False]]
    param_names = ["problem", "curve", "descends"]

    @unit("calls")
    def track_first_hit(self, name, curve, descends):
        target = PROBLEMS[name][0].f_min + TOL
        res = run(name, curve, BUDGET, descends, f_target=target)
        return res.nfev if res.fun <= target else math.inf


class Proof:
    params = [list(PROBLEMS), quick.CURVES]
    param_names = ["problem", "curve"]
    timeout = 1800

    def setup_cache(self):
        return {
            (name, curve): dict(run(name, curve, BUDGET))
            for name in PROBLEMS
            for curve in quick.CURVES
        }

    @unit("calls")
    def track_calls(self, results, name, curve):
        return results[name, curve]["nfev"]

    @unit("value")
    def track_gap_proven(self, results, name, curve):
        return results[name, curve]["fun"] - results[name, curve]["lower_bound"]

    @unit("value")
    def track_error(self, results, name, curve):
        return results[name, curve]["fun"] - PROBLEMS[name][0].f_min


class Univariate(quick.Univariate):
    params = [1e-3, 1e-5]

    @unit("calls")
    def track_mean_calls_with_estimate(self, tol):
        return sum(quick.prove(p, tol).nfev for p in self.problems) / len(self.problems)
