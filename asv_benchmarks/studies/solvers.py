"""Our solver and its peers behind one interface, with the calls counted here.

A peer runs with its own defaults, gets no gradient, and is restarted until the budget
ends. It is imported when it runs, so each solver can be studied without the others.
"""

import contextlib
import math

import numpy as np
from scipy import optimize

from sklearn_globopt import global_minimize


class Finished(Exception):
    """Ends a run at once; the peers' own budgets are soft."""


class Trials:
    """An objective that ends the run at the budget, or when ``is_goal(x, value)``."""

    def __init__(self, fun, budget, is_goal):
        self.fun, self.budget, self.is_goal = fun, budget, is_goal
        self.count = 0
        self.best = math.inf
        self.solved = False
        self.batch_sizes = []

    def __call__(self, x):
        # Compiled solvers may call again before they notice an exception.
        if self.solved or self.count == self.budget:
            raise Finished
        value = float(self.fun(x))
        self.count += 1
        self.best = min(self.best, value)
        self.solved = bool(self.is_goal(x, value))
        return value

    def of_batch(self, X):
        """The vectorized objective. A batch is recorded whole, wherever it ends."""
        if self.solved:
            raise Finished
        self.batch_sizes.append(X.shape[1])
        return [self(x) for x in np.ascontiguousarray(X.T)]


def hybrid(fun, bounds, budget, rng):
    global_minimize(fun, bounds, method="hybrid", maxfev=budget)


def bipop_cma_es(fun, bounds, budget, rng):
    """In the unit cube, with the starts and the step of its BBOB entry."""
    import cma

    lower, upper = np.transpose(bounds)

    def in_cube(unit):
        return fun(np.minimum(lower + unit * (upper - lower), upper))

    def start():
        return rng.uniform(0.1, 0.9, len(bounds))

    while True:
        # The seed 0 would stand for the clock.
        options = {"bounds": [0, 1], "seed": rng.integers(1, 2**31), "verbose": -9}
        cma.fmin2(in_cube, start, 0.2, options, restarts=9, bipop=True)


def dual_annealing(fun, bounds, budget, rng):
    while True:
        optimize.dual_annealing(fun, bounds, seed=rng)


def differential_evolution(fun, bounds, budget, rng):
    while True:
        optimize.differential_evolution(fun, bounds, seed=rng)


def direct(fun, bounds, budget, rng):
    """The unbiased form, without the tolerances that would end it early."""
    lower, upper = np.transpose(bounds)
    options = {"maxfun": budget, "maxiter": budget, "vol_tol": 0, "len_tol": 0}
    margins = np.zeros((2, len(bounds)))
    while True:
        optimize.direct(
            lambda x: fun(x.clip(lower, upper)),
            optimize.Bounds(lower - margins[0], upper + margins[1]),
            locally_biased=False,
            **options,
        )
        # It also ends when it has divided too deep. In the same box a restart would
        # repeat the trials, so the next box is a little wider.
        margins = rng.uniform(0, 0.05, margins.shape) * (upper - lower)


def mlsl(fun, bounds, budget, rng):
    """From the centre, with low-discrepancy samples and BOBYQA."""
    import nlopt

    lower, upper = np.transpose(bounds)
    nlopt.srand(int(rng.integers(2**31)))
    algorithm, start = nlopt.G_MLSL_LDS, (lower + upper) / 2
    while True:
        local = nlopt.opt(nlopt.LN_BOBYQA, len(bounds))
        local.set_xtol_rel(1e-6)
        search = nlopt.opt(algorithm, len(bounds))
        search.set_local_optimizer(local)
        search.set_lower_bounds(lower)
        search.set_upper_bounds(upper)
        search.set_min_objective(lambda x, gradient: fun(x))
        with contextlib.suppress(nlopt.RoundoffLimited):
            search.optimize(start)
        # Rounding in one local search ends the whole run, and the same samples would
        # lead there again.
        algorithm, start = nlopt.G_MLSL, rng.uniform(lower, upper)


SOLVERS = {
    solver.__name__: solver
    for solver in [
        hybrid,
        bipop_cma_es,
        dual_annealing,
        differential_evolution,
        direct,
        mlsl,
    ]
}


def run(solver, fun, bounds, *, budget, is_goal, seed, batch_size=None):
    """Run the solver of that name, and return its `Trials`.

    `seed` is for the peers; ours keeps its default seed, as it does for a user. With
    `batch_size`, `solver` is any method of ours.
    """
    trials = Trials(fun, budget, is_goal)
    with contextlib.suppress(Finished):
        if batch_size is None:
            SOLVERS[solver](trials, bounds, budget, np.random.default_rng(seed))
        else:
            global_minimize(
                trials.of_batch,
                bounds,
                method=solver,
                maxfev=budget,
                vectorized=True,
                batch_size=batch_size,
            )
    return trials
