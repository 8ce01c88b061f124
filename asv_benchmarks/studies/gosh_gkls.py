"""GOSH on the ten GKLS classes, beside Table 3 of its paper."""

import numpy as np
from benchmarks.common import GKLS_BUDGET, first_hit, gkls_radius, unit

from sklearn_globopt.datasets import load_problems
from sklearn_globopt.optimize import gosh

SETTINGS = ("delta", "max_local_iter", "max_global_iter", "curve_level")
# The paper's settings for each class, and its mean number of trials.
PAPER = {
    1: ((1e-4, 5, 5, 10), 180.70),
    2: ((1e-4, 15, 5, 10), 563.10),
    3: ((1e-7, 15, 5, 10), 920.44),
    4: ((1e-7, 10, 20, 10), 1693.02),
    5: ((1e-9, 5, 5, 10), 8904.92),
    6: ((1e-10, 10, 20, 10), 17466.18),
    7: ((1e-10, 10, 20, 10), 6130.40),
    8: ((1e-11, 5, 5, 10), 18154.77),
    9: ((1e-12, 15, 5, 8), 25265.09),
    10: ((1e-11, 15, 15, 8), 104281.72),
}


def trials_to_solve(problem, gkls_class, options):
    """A longer run repeats a shorter one, so short runs are tried first."""
    radius = gkls_radius(gkls_class, problem.n_features)
    maxfev = int(PAPER[gkls_class][1])
    while True:
        res = gosh(
            problem,
            bounds=problem.bounds,
            maxfev=maxfev,
            polish=False,
            history=True,
            **options,
        )
        trials = first_hit(res.x_iters, problem.minimizers, radius)
        if trials < np.inf or maxfev == GKLS_BUDGET:
            return trials
        maxfev = min(3 * maxfev, GKLS_BUDGET)


class GoshOnGKLS:
    params = (list(PAPER), ["paper", "default"])
    param_names = ["class", "settings"]

    def setup_cache(self):
        trials = {}
        for gkls_class, (values, _) in PAPER.items():
            problems = load_problems(f"gkls-{gkls_class}")
            paper = dict(zip(SETTINGS, values, strict=True))
            for settings, options in [("paper", paper), ("default", {})]:
                trials[gkls_class, settings] = np.array(
                    [trials_to_solve(p, gkls_class, options) for p in problems]
                )
        return trials

    @unit("functions of 100")
    def track_solved(self, trials, gkls_class, settings):
        return int(np.isfinite(trials[gkls_class, settings]).sum())

    @unit("trials")
    def track_mean_trials(self, trials, gkls_class, settings):
        return float(np.minimum(trials[gkls_class, settings], GKLS_BUDGET).mean())

    @unit("ratio")
    def track_mean_over_published(self, trials, gkls_class, settings):
        return (
            self.track_mean_trials(trials, gkls_class, settings) / PAPER[gkls_class][1]
        )
