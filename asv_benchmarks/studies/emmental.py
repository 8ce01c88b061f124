"""Trials until a feasible one is within 1e-4 of the minimum, on Emmental problems.

A trial is a point at which a solver asks for the objective, the constraints or both.
A point that it asks about again is free. No solver gets a derivative, and the peers
are restarted until the budget ends.
"""

import contextlib
import itertools
import math
import os
import warnings

import numpy as np
from benchmarks.common import unit
from joblib import Memory
from scipy import optimize

from sklearn_globopt import global_minimize
from sklearn_globopt.datasets import make_emmental

from .solvers import Finished

# The thesis' Figure 2.22 (d), its one example with all four types of constraint.
CLASS = {
    "n_minima": 30,
    "distance": 0.8,
    "radius": 0.4,
    "n_well_constraints": 20,
    "n_corner_constraints": 2,
    "n_random_constraints": 10,
    "n_active": 5,
}
TRIALS_PER_VARIABLE = 2000
VALUE_TOL = 1e-4
FEASIBILITY_TOL = 1e-8


class ConstrainedTrials:
    """A problem that ends the run at the budget, or when it is solved."""

    def __init__(self, problem):
        self.problem, self.bounds = problem, problem.bounds
        self.budget = TRIALS_PER_VARIABLE * problem.n_features
        self.points = set()
        self.solved = False
        self._excesses = problem.constraints[0].fun

    def excesses(self, x):
        self._count(x)
        return self._excesses(x)

    def objective(self, x):
        self._count(x)
        value = self.problem(x)
        self.solved = bool(
            value <= self.problem.f_min + VALUE_TOL
            and self._excesses(x).max() <= FEASIBILITY_TOL
        )
        return value

    def _count(self, x):
        key = x.tobytes()
        is_spent = len(self.points) == self.budget and key not in self.points
        if self.solved or is_spent:
            raise Finished
        self.points.add(key)


def hybrid(trials, rng):
    global_minimize(
        trials.objective,
        trials.bounds,
        method="hybrid",
        constraints=optimize.NonlinearConstraint(trials.excesses, -np.inf, 0),
        maxfev=trials.budget,
    )


def differential_evolution(trials, rng):
    """Without its early stop and its polish, with which it solves far fewer.

    A generation is evaluated in one call, which takes a third of the time.
    """

    def by_columns(fun):
        return lambda x: fun(x) if x.ndim == 1 else np.array([fun(c) for c in x.T]).T

    while True:
        optimize.differential_evolution(
            by_columns(trials.objective),
            trials.bounds,
            constraints=optimize.NonlinearConstraint(
                by_columns(trials.excesses), -np.inf, 0
            ),
            tol=1e-6,
            polish=False,
            vectorized=True,
            updating="deferred",
            seed=rng,
        )


def shgo(trials, rng):
    """It draws nothing at random, so each restart doubles its default 100 points."""
    # In this form shgo does not probe the constraint at an uninitialized point.
    constraint = {"type": "ineq", "fun": lambda x: -trials.excesses(x)}
    for restart in itertools.count():
        optimize.shgo(
            trials.objective, trials.bounds, constraints=constraint, n=100 * 2**restart
        )


def isres(trials, rng):
    import nlopt

    def write_excesses(out, x, gradient):
        out[:] = trials.excesses(x)

    lower, upper = np.transpose(trials.bounds)
    nlopt.srand(int(rng.integers(2**31)))
    tolerances = np.full(len(trials.problem.constraint_radii), FEASIBILITY_TOL)
    while True:
        search = nlopt.opt(nlopt.GN_ISRES, len(lower))
        search.set_lower_bounds(lower)
        search.set_upper_bounds(upper)
        search.set_min_objective(lambda x, gradient: trials.objective(x))
        search.add_inequality_mconstraint(write_excesses, tolerances)
        # It has no rule of its own to end a population that only repeats its points.
        search.set_maxeval(trials.budget)
        with contextlib.suppress(nlopt.RoundoffLimited):
            search.optimize(rng.uniform(lower, upper))


SOLVERS = {
    solver.__name__: solver for solver in [hybrid, differential_evolution, shgo, isres]
}


def make_problem(n_features, number, seed=0, **changes):
    """`seed` draws the holes; `changes` go to `make_emmental`.

    For other objectives as well, change `n_minima`: a class has only 100.
    """
    rng = np.random.default_rng([seed, n_features, number])
    return make_emmental(n_features, number=number, random_state=rng, **CLASS | changes)


def trials_to_solve(solver, problem, seed):
    """`seed` is for the peers; ours keeps its default seed, as it does for a user."""
    trials = ConstrainedTrials(problem)
    with contextlib.suppress(Finished), warnings.catch_warnings():
        # The peers remark on every flat step and infeasible start.
        warnings.filterwarnings("ignore", module="scipy")
        SOLVERS[solver](trials, np.random.default_rng(seed))
    return len(trials.points) if trials.solved else math.inf


def trials_on_class(solver, n_features, seed=0, **changes):
    """The trials for each of the 100 functions; inf where it stays unsolved."""
    return np.array(
        [
            trials_to_solve(
                solver,
                make_problem(n_features, number, seed, **changes),
                [seed, number],
            )
            for number in range(1, 101)
        ]
    )


class Emmental:
    params = (list(SOLVERS), [2, 3, 4])
    param_names = ["solver", "n_features"]

    def setup_cache(self):
        """Only a folder in which the figures share a run, as in the GKLS study."""
        return os.getcwd()

    def setup(self, folder, solver, n_features):
        cached = Memory(folder, verbose=0).cache(trials_on_class)
        self.trials = cached(solver, n_features)

    @unit("functions of 100")
    def track_solved(self, *case):
        return int(np.isfinite(self.trials).sum())

    @unit("trials")
    def track_mean_trials(self, folder, solver, n_features):
        """An unsolved function counts as the whole budget."""
        return float(np.minimum(self.trials, TRIALS_PER_VARIABLE * n_features).mean())
