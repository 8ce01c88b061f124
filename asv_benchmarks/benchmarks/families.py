"""One small job for each family of methods, to follow from commit to commit.

A job returns an `Outcome` for each of its problems. No peer runs here.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import rosen

from sklearn_globopt import (
    DampedSinusoidRegressor,
    GlobalCurveFitRegressor,
    GlobalSearchCV,
    global_minimize,
)
from sklearn_globopt.benchmark import compare
from sklearn_globopt.datasets import (
    load_problems,
    make_chained,
    make_damped_sinusoids,
    make_emmental,
)
from sklearn_globopt.integrate import Taylor
from sklearn_globopt.optimize import diagonal_bundle

from . import bolzano, bundle, index_scheme, integrate, interval, roots, search_cv
from .common import unit


class Outcome(NamedTuple):
    solved: bool
    calls: float = math.nan


def reach_minimum(method, collection, count=None, **options):
    """Each run ends when it is within 1e-4 of the minimum."""
    for problem in load_problems(collection)[:count]:
        target = problem.f_min + 1e-4 * max(1, abs(problem.f_min))
        res = global_minimize(
            problem,
            problem.bounds,
            method=method,
            maxfev=20_000,
            f_target=target,
            **options,
        )
        yield Outcome(res.fun <= target, res.nfev)


def constrain_in_order():
    for problem in map(index_scheme.BrokenLines, range(30)):
        if problem.f_min < np.inf:
            res = problem.solve("index-lt")
            yield Outcome(problem.is_solved_by(res.x), res.nfev)


def prove_by_bisection():
    for problem in load_problems("univariate"):
        res = bolzano.prove(problem, 1e-3, lipschitz=problem.lipschitz)
        yield Outcome(res.success, res.nfev)


def prove_with_intervals():
    for res in map(interval.prove, interval.PROBLEMS.values()):
        yield Outcome(res.success, res.nfev)


def descend_with_bundle():
    for function in bundle.FUNCTIONS:
        problem = make_chained(1000, function=function)
        target = problem.f_min + 1e-2 * (1 + abs(problem.f_min))
        res = diagonal_bundle(problem, problem.x0, maxfev=2000, f_target=target)
        yield Outcome(res.fun <= target, res.nfev)


def find_first_roots():
    for family in roots.RandomSignals.params:
        for case in roots.random_cases(family, 10):
            trials, is_right = roots.measure("default", *case)
            yield Outcome(is_right, trials)


def fit_sinusoids():
    """A fit is right if it leaves no more than the noise."""
    noise = 0.2
    for seed in range(20):
        sampling = ["even", "uneven"][seed % 2]
        X, y = make_damped_sinusoids(
            1000, 3, noise=noise, sampling=sampling, random_state=seed
        )
        model = DampedSinusoidRegressor(3, frequency_range=(0, 0.5)).fit(X, y)
        yield Outcome(model.rss_ <= 1.15 * len(y) * noise**2)


def fit_curves():
    t, calls = np.linspace(0, 10, 100), []

    def chirp(t, amplitude, rate, sweep):
        calls.append(None)
        return amplitude * np.sin(rate * t + sweep * t**2)

    lower, upper = [0.1, 0, 0], [5, 5, 0.3]
    for truth in np.random.default_rng(0).uniform(lower, upper, (2, 3)):
        y = chirp(t, *truth)
        calls.clear()
        model = GlobalCurveFitRegressor(chirp, np.transpose([lower, upper]), maxfev=500)
        found = model.fit(t[:, None], y).params_
        yield Outcome(np.allclose(found, truth, rtol=1e-6), len(calls))


def search_hyperparameters():
    """The calls are the candidates up to the first within 0.01 of the best score."""
    for seed in range(3):
        search = GlobalSearchCV(
            search_cv.Bowl(), search_cv.SPACE, n_iter=40, cv=2, random_state=seed
        )
        good = search.fit(np.zeros((4, 1))).cv_results_["mean_test_score"] >= -0.01
        yield Outcome(good.any(), good.argmax() + 1 if good.any() else len(good))


def minimize_with_exact_gradients():
    for n in [2, 5, 10, 20]:
        res = global_minimize(rosen, [(-2, 3)] * n, jac="exact", f_target=1e-8)
        yield Outcome(res.fun <= 1e-8, res.nfev + res.njev)


def integrate_by_taylor():
    for name in integrate.PROBLEMS:
        sol = integrate.solve(name, Taylor, 1e-13)
        yield Outcome(integrate.error_of(name, sol) <= 1e-10, sol.nfev)


def compare_on_emmental():
    problems = [make_emmental(2, number=k, random_state=k) for k in range(1, 21)]
    runs = compare(["hybrid"], problems, maxfev=4000, n_runs=1)
    return map(Outcome, runs["solved"], runs["nfev"])


JOBS = {
    "hybrid": partial(reach_minimum, "hybrid", "gkls-4", 30),
    "gosh": partial(reach_minimum, "gosh", "gkls-4", 30),
    "univariate": partial(reach_minimum, "auto", "shekel"),
    "index scheme": constrain_in_order,
    "bolzano": prove_by_bisection,
    "branch and bound": partial(reach_minimum, "branch-and-bound", "branch-and-bound"),
    "interval": prove_with_intervals,
    "bundle": descend_with_bundle,
    "roots": find_first_roots,
    "sinusoids": fit_sinusoids,
    "curve fit": fit_curves,
    "search CV": search_hyperparameters,
    "grossone": minimize_with_exact_gradients,
    "integrate": integrate_by_taylor,
    "datasets and compare": compare_on_emmental,
}


def run(family):
    return list(JOBS[family]())


class Families:
    params = list(JOBS)
    param_names = ["family"]

    def time_solve(self, family):
        run(family)

    def peakmem_solve(self, family):
        run(family)

    @unit("calls")
    def track_mean_calls(self, family):
        """To the solution, or to the end of a failed run; NaN for a sinusoid fit."""
        return float(np.mean([outcome.calls for outcome in run(family)]))

    @unit("share")
    def track_solved(self, family):
        return float(np.mean([outcome.solved for outcome in run(family)]))
