"""The constrained variants beside other solvers, on 200 feasible random problems."""

from itertools import count, islice

import numpy as np
from benchmarks.common import unit
from benchmarks.index_scheme import BrokenLines
from scipy.optimize import NonlinearConstraint, differential_evolution, shgo


def variant(method, **options):
    def run(problem):
        known = {"lipschitz": problem.lipschitz} if method == "index-al" else {}
        res = problem.solve(method, **known, **options)
        return res.x, res.nfev

    return run


def peer(solve):
    """Count the distinct points at which the solver calls any of the functions."""

    def run(problem):
        points = set()

        def watched(function):
            return lambda x: points.add(float(x[0])) or function(x[0])

        *constraints, objective = map(watched, problem.functions)
        x = solve(objective, [NonlinearConstraint(g, -np.inf, 0) for g in constraints])
        return (np.nan if x is None else x[0]), len(points)

    return run


SOLVERS = {
    "index-al": variant("index-al"),
    "index-lt": variant("index-lt"),
    "index-lt, r=1.1": variant("index-lt", r=1.1),
    "index-lt, r=4": variant("index-lt", r=4),
    "hybrid": variant("hybrid"),
    "shgo": peer(
        lambda f, g: shgo(f, [(0, 10)], constraints=g, n=64, sampling_method="sobol").x
    ),
    "differential_evolution": peer(
        lambda f, g: (
            differential_evolution(f, [(0, 10)], constraints=g, rng=0, polish=False).x
        )
    ),
}


class RandomProblems:
    params = list(SOLVERS)
    param_names = ["solver"]
    timeout = 600

    def setup(self, solver):
        feasible = (p for p in map(BrokenLines, count()) if p.f_min < np.inf)
        self.trials, self.missed = [], 0
        for problem in islice(feasible, 200):
            x, trials = SOLVERS[solver](problem)
            self.trials.append(trials)
            self.missed += not problem.is_solved_by(x)

    @unit("trials")
    def track_median_trials(self, solver):
        return float(np.median(self.trials))

    @unit("problems")
    def track_missed(self, solver):
        return int(self.missed)
