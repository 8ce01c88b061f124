"""`branch_and_bound` and `multistart` beside NLopt's StoGO and SciPy's shgo.

All get exact gradients, and the figure is the calls of the objective until every
global minimizer has had a trial of minimal value; inf if that never happens.
"""

from functools import partial

import nlopt
import numpy as np
from benchmarks.branch_and_bound import (
    BUDGET,
    PAPER,
    calls_to_all,
    count_calls,
    is_minimal,
)
from benchmarks.common import least_seconds, unit
from benchmarks.interval import PROBLEMS
from scipy.optimize import shgo

from sklearn_globopt.optimize import branch_and_bound, multistart


def run_stogo(fun, jac, bounds, maxfev):
    def objective(x, gradient):
        if gradient.size:
            gradient[:] = jac(x)
        return fun(x)

    lower, upper = np.transpose(bounds)
    solver = nlopt.opt(nlopt.GD_STOGO, lower.size)
    solver.set_lower_bounds(lower)
    solver.set_upper_bounds(upper)
    solver.set_min_objective(objective)
    solver.set_maxeval(maxfev)
    return solver.optimize((lower + upper) / 2)


def run_shgo(fun, jac, bounds, maxfev):
    """Its own rule ends it. With its default sample it finds none of Shubert's nine."""
    return shgo(fun, bounds, n=1024, options={"jac": jac})


def ours(solver):
    return lambda fun, jac, bounds, maxfev: solver(
        fun, bounds=bounds, jac=jac, maxfev=maxfev
    )


SOLVERS = {
    "branch_and_bound": ours(branch_and_bound),
    "multistart": ours(multistart),
    "StoGO": run_stogo,
    "shgo": run_shgo,
}


class CallsToAllMinimizers:
    params = (list(SOLVERS), list(PROBLEMS))
    param_names = ["solver", "problem"]
    timeout = 600

    @unit("calls")
    def track_calls(self, solver, name):
        problem, points, values = PROBLEMS[name], [], []

        def fun(x):
            points.append(np.copy(x))
            values.append(problem(x))
            return values[-1]

        SOLVERS[solver](fun, problem.jac, problem.bounds, BUDGET)
        if not is_minimal(problem, values).any():
            return np.inf
        return float(calls_to_all(problem, points, values))


class Seeds:
    """The total over the 12 problems, for 100 seeds."""

    timeout = 600

    def setup_cache(self):
        return np.array(
            [
                [
                    count_calls("branch-and-bound", problem, BUDGET, rng=seed)
                    for problem in PROBLEMS.values()
                ]
                for seed in range(100)
            ]
        )

    @unit("times the paper's calls")
    def track_median_total(self, calls):
        return float(np.median(calls.sum(axis=1)) / sum(PAPER))

    @unit("seeds")
    def track_within_a_quarter_of_the_paper(self, calls):
        return int(np.sum(calls.sum(axis=1) <= 1.25 * sum(PAPER)))

    @unit("runs of 1200")
    def track_unsolved(self, calls):
        return int(np.isinf(calls).sum())


class Overhead:
    """Both call Shubert and its gradient through Python."""

    @unit("times StoGO's CPU time for a call")
    def track_time_per_call(self):
        problem = PROBLEMS["Shubert"]

        def run(name):
            calls = []
            SOLVERS[name](
                lambda x: calls.append(None) or problem(x),
                lambda x: problem.jac(x),
                problem.bounds,
                20_000,
            )
            return len(calls)

        jobs = [partial(run, name) for name in ["branch_and_bound", "StoGO"]]
        ours, theirs = least_seconds(*jobs) / [job() for job in jobs]
        return float(ours / theirs)
