"""Classic functions on boxes cut at random, so that the centre gives nothing away."""

import numpy as np
from benchmarks.common import unit

from sklearn_globopt.datasets import load_problems

from .held_out_functions import held_out_problems
from .solvers import SOLVERS, run

N_CUTS = 5
TOLERANCE = 1e-4


def cut_box(problem, rng):
    """Move one face of each axis 20 to 80% of its way to a global minimizer."""
    minimizer = rng.choice(problem.minimizers)
    bounds = np.array(problem.bounds, dtype=float)
    for pair, coordinate in zip(bounds, minimizer, strict=True):
        face = rng.integers(2)
        pair[face] += rng.uniform(0.2, 0.8) * (coordinate - pair[face])
    return [tuple(pair) for pair in bounds.tolist()]


def is_solved(solver, problem, budget, seed):
    cut_seed, solver_seed = np.random.SeedSequence(seed).spawn(2)
    tolerance = TOLERANCE * max(1, abs(problem.f_min))
    trials = run(
        solver,
        problem,
        cut_box(problem, np.random.default_rng(cut_seed)),
        budget=budget,
        is_goal=lambda x, value: value <= problem.f_min + tolerance,
        seed=solver_seed,
    )
    if trials.best < problem.f_min - 1e-3 * tolerance:
        raise ValueError(f"{solver} went below the minimum of {problem.name}.")
    return trials.solved


def solved_cuts(solver, problems, budget, *, seed=0):
    """Which runs succeed, with a row for each problem and a column for each cut."""
    return np.array(
        [
            [
                is_solved(solver, problem, budget, (seed, row, cut))
                for cut in range(N_CUTS)
            ]
            for row, problem in enumerate(problems)
        ]
    )


def paper_problems():
    return load_problems("bisection") + load_problems("branch-and-bound")


class PaperProblems:
    params = (list(SOLVERS), [100, 500, 2000])
    param_names = ["solver", "calls"]

    @unit("percent")
    def track_solved(self, solver, calls):
        return 100 * float(solved_cuts(solver, paper_problems(), calls).mean())


class HeldOutProblems:
    """No setting of ours may be tuned on these."""

    params = PaperProblems.params
    param_names = PaperProblems.param_names

    @unit("percent")
    def track_solved(self, solver, calls):
        return 100 * float(solved_cuts(solver, held_out_problems(), calls).mean())
