"""Trials until one lands beside the minimizer: rule (5.1) of the GOSH paper."""

import math
import os

import numpy as np
from benchmarks.common import GKLS_BUDGET, gkls_radius, unit
from joblib import Memory

from sklearn_globopt.datasets import load_problems, make_gkls

from .solvers import run

SOLVERS = ["hybrid", "direct", "mlsl"]
# The later classes need long runs, in which the peers' cost for each trial grows.
LAST_CLASS_OF_PEERS = 4


def with_trend(problem, rng):
    """Scale the height above the minimum by long random waves.

    This bends the paraboloid and keeps the minimizer. A plain sum would move the
    minimizer, unless the added term were least there and so pointed to it.
    """
    directions = rng.standard_normal((3, problem.n_features))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    waves = rng.uniform(1.5, 3, (3, 1)) * directions
    phases = rng.uniform(0, 2 * np.pi, 3)

    def fun(x):
        factor = math.exp(0.25 * np.sin(waves @ x + phases).sum())
        return problem.f_min + factor * (problem(x) - problem.f_min)

    return fun


def with_distortion(problem, rng):
    """Apply a concave or a convex Box-Cox transform to the height above the minimum."""
    power = float(rng.choice([-1, -0.25, 2, 3]))
    return lambda x: (
        problem.f_min + ((1 + problem(x) - problem.f_min) ** power - 1) / power
    )


VARIATIONS = {"trend": with_trend, "distortion": with_distortion}


def unpublished_problems(gkls_class):
    """A hundred other functions with the class' distance and radius.

    A class has no more than its published functions, whatever the `random_state`.
    With one more minimum the generator draws from other streams.
    """
    published = load_problems(f"gkls-{gkls_class}")
    model = published[0]
    return [
        make_gkls(
            model.n_features,
            number=number,
            n_minima=len(model.radii) + 1,
            distance=math.dist(*model.local_minimizers[:2]),
            radius=model.radii[1],
        )
        for number in range(1, len(published) + 1)
    ]


def solve(solver, fun, problem, gkls_class, seed, batch_size=None):
    radius = gkls_radius(gkls_class, problem.n_features)
    minimizer = problem.x_min.tolist()
    return run(
        solver,
        fun,
        problem.bounds,
        budget=GKLS_BUDGET,
        is_goal=lambda x, value: math.dist(x.tolist(), minimizer) <= radius,
        seed=seed,
        batch_size=batch_size,
    )


def trials_to_solve(solver, fun, problem, gkls_class, seed):
    trials = solve(solver, fun, problem, gkls_class, seed)
    return trials.count if trials.solved else math.inf


def trials_on_class(solver, gkls_class, variation=None):
    """The trials for each function; inf where it stays unsolved."""
    if variation is None:
        problems = functions = load_problems(f"gkls-{gkls_class}")
    else:
        problems = unpublished_problems(gkls_class)
        rng = np.random.default_rng(gkls_class)
        functions = [VARIATIONS[variation](problem, rng) for problem in problems]
    return np.array(
        [
            trials_to_solve(solver, fun, problem, gkls_class, seed)
            for seed, (fun, problem) in enumerate(zip(functions, problems, strict=True))
        ]
    )


class _Study:
    def setup_cache(self):
        """Only a folder in which both figures share a run, removed by asv afterwards.

        To make the runs here would make all of them, whichever ``--bench`` selects.
        """
        return os.getcwd()

    def setup(self, folder, solver, gkls_class, *variation):
        if solver != "hybrid" and gkls_class > LAST_CLASS_OF_PEERS:
            raise NotImplementedError
        cached = Memory(folder, verbose=0).cache(trials_on_class)
        self.trials = cached(solver, gkls_class, *variation)

    @unit("functions of 100")
    def track_solved(self, *case):
        return int(np.isfinite(self.trials).sum())

    @unit("trials")
    def track_mean_trials(self, *case):
        """An unsolved function counts as the whole budget, as in the paper."""
        return float(np.minimum(self.trials, GKLS_BUDGET).mean())


class PublishedGKLS(_Study):
    params = (SOLVERS, list(range(1, 11)))
    param_names = ["solver", "class"]


class HeldOutGKLS(_Study):
    """No setting of ours may be tuned on these."""

    params = (SOLVERS, [1, 2, 3, 4, 7], list(VARIATIONS))
    param_names = ["solver", "class", "variation"]
