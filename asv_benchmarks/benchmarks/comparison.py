"""What `compare` costs beside the bare solver, and what a second worker gains."""

import time
from functools import partial

from sklearn_globopt import global_minimize
from sklearn_globopt.benchmark import compare
from sklearn_globopt.datasets import load_problems, make_emmental

from .common import least_seconds, unit

BUDGET, GAP = 20_000, 1e-2


def study(name):
    """From under a hundred trials a run, where setting up counts, to thousands."""
    if name == "emmental":
        return "hybrid", [make_emmental(3, number=k) for k in range(1, 31)]
    method, collection, count = {
        "univariate": ("geom-ltma", "univariate", 20),
        "gkls-1": ("gosh", "gkls-1", 100),
        "gkls-4": ("hybrid", "gkls-4", 30),
        "gkls-5": ("gosh", "gkls-5", 20),
    }[name]
    return method, load_problems(collection)[:count]


class Overhead:
    params = ["univariate", "gkls-1", "gkls-4", "gkls-5", "emmental"]
    param_names = ["study"]

    @unit("ratio")
    def track_processor_time_over_bare(self, name):
        """The bare solver makes the same trials, stopped by its own f_target."""
        method, problems = study(name)
        # With f_target, GOSH would polish earlier than it does without.
        options = {"polish": False} if method == "gosh" else {}
        counted = partial(
            compare, (method, options), problems, maxfev=BUDGET, tol=GAP, n_runs=1
        )
        runs = counted()

        def bare():
            return [
                global_minimize(
                    problem,
                    problem.bounds,
                    method=method,
                    constraints=problem.constraints,
                    maxfev=BUDGET,
                    f_target=problem.f_min + GAP,
                    rng=seed if method == "hybrid" else None,
                    **options,
                ).nfev
                for problem, seed in zip(problems, runs["seed"].tolist(), strict=True)
            ]

        if bare() != runs["nfev"].tolist():
            raise RuntimeError("The two sides do not make the same trials.")
        with_counting, without = least_seconds(counted, bare, rounds=9)
        return with_counting / without


class Workers:
    """It needs two idle cores."""

    @unit("ratio")
    def track_speed_of_two_over_one(self):
        job = partial(compare, "gosh", load_problems("gkls-5"), maxfev=BUDGET, tol=GAP)
        one, two = least_seconds(
            job, partial(job, n_jobs=2), rounds=3, clock=time.perf_counter
        )
        return one / two
