"""Time and memory for each trial, as ratios within one run."""

import math
import resource
import sys

import numpy as np
from scipy.optimize import direct, dual_annealing

from sklearn_globopt import global_minimize
from sklearn_globopt.datasets import load_problems, make_gkls

from .common import least_seconds, unit

BOX = [(-1.0, 1.0)] * 5


def cheap(x):
    a, b, c, d, e = x.tolist()
    return (a - 0.3) ** 2 + (b + 0.2) ** 2 + abs(c - d) + (d * d - 0.5) ** 2 + e * a


def bowl(x):
    return sum([(t - 0.3) ** 2 for t in x.tolist()])


def rugged(x):
    return sum([t * t - math.cos(18 * t - 2) for t in x.tolist()])


def run_gosh(fun, maxfev):
    return global_minimize(fun, BOX, method="gosh", maxfev=maxfev)


def peak_bytes(job):
    """The rise in the peak; each benchmark has a process of its own."""
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    job()
    rise = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    return rise * (1 if sys.platform == "darwin" else 1024)


class GoshAgainstDirect:
    def setup_cache(self):
        """Seconds for each trial, less the own time of a Python objective."""
        points = list(np.random.default_rng(0).uniform(-1, 1, (10**5, 5)))
        problem = make_gkls(5, number=1)
        direct_trials = []

        def run_direct():
            # The unbiased form is the faster one; tolerances would end it early.
            res = direct(
                cheap,
                BOX,
                maxfun=10**5,
                maxiter=10**4,
                locally_biased=False,
                vol_tol=0,
                len_tol=0,
            )
            direct_trials.append(res.nfev)

        own, peer, short, long, compiled = least_seconds(
            lambda: list(map(cheap, points)),
            run_direct,
            lambda: run_gosh(cheap, 10**5),
            lambda: run_gosh(cheap, 10**6),
            lambda: run_gosh(problem, 10**5),
        )
        own /= 1e5
        return {
            "direct": peer / direct_trials[0] - own,
            "1e5": short / 1e5 - own,
            "1e6": long / 1e6 - own,
            "compiled": compiled / 1e5,
        }

    @unit("ratio")
    def track_overhead_over_direct(self, seconds):
        return seconds["1e5"] / seconds["direct"]

    @unit("ratio")
    def track_overhead_growth_1e5_to_1e6(self, seconds):
        return seconds["1e6"] / seconds["1e5"]

    @unit("ratio")
    def track_compiled_speed_over_direct(self, seconds):
        """Our time includes the objective's; that of direct does not."""
        return seconds["direct"] / seconds["compiled"]


class Gosh:
    def setup(self):
        self.problem = make_gkls(5, number=1)

    def time_compiled_1e5(self):
        run_gosh(self.problem, 10**5)

    @unit("bytes")
    def track_memory_per_trial(self):
        return peak_bytes(lambda: run_gosh(self.problem, 10**6)) / 1e6


class HybridAgainstAnnealing:
    """The terrain decides which parts run, and so what a trial costs."""

    params = ["bowl", "cheap", "rugged"]
    param_names = ["objective"]

    def setup_cache(self):
        return {
            fun.__name__: self.seconds_per_trial(fun) for fun in (bowl, cheap, rugged)
        }

    def seconds_per_trial(self, fun):
        points = list(np.random.default_rng(0).uniform(-1, 1, (10**4, 5)))
        peer_trials = []
        own, peer, short, long = least_seconds(
            lambda: list(map(fun, points)),
            lambda: peer_trials.append(dual_annealing(fun, BOX, seed=0).nfev),
            lambda: global_minimize(fun, BOX, maxfev=10**4),
            lambda: global_minimize(fun, BOX, maxfev=10**5),
        )
        own /= 1e4
        return {
            "peer": peer / peer_trials[0] - own,
            "1e4": short / 1e4 - own,
            "1e5": long / 1e5 - own,
        }

    @unit("ratio")
    def track_overhead_over_dual_annealing(self, seconds, objective):
        return seconds[objective]["1e4"] / seconds[objective]["peer"]

    @unit("ratio")
    def track_overhead_growth_1e4_to_1e5(self, seconds, objective):
        return seconds[objective]["1e5"] / seconds[objective]["1e4"]


class Hybrid:
    def setup(self):
        self.problem = make_gkls(5, number=1)
        self.run(100)

    def run(self, maxfev):
        global_minimize(self.problem, BOX, maxfev=maxfev)

    def time_compiled_1e5(self):
        self.run(10**5)

    def time_fifty_variables(self):
        global_minimize(rugged, [(-1, 1)] * 50, maxfev=10**4)

    @unit("bytes")
    def track_memory_per_trial_1e5(self):
        return peak_bytes(lambda: self.run(10**5)) / 1e5

    @unit("bytes")
    def track_memory_per_trial_1e6(self):
        return peak_bytes(lambda: self.run(10**6)) / 1e6


class GeomAL:
    def setup(self):
        self.problem = load_problems("univariate")[1]

    def run(self, maxfev):
        p = self.problem
        global_minimize(
            p, p.bounds, method="geom-al", lipschitz=p.lipschitz, tol=0, maxfev=maxfev
        )

    def time_compiled_1e5(self):
        self.run(10**5)

    @unit("ratio")
    def track_growth_1e3_to_1e6(self):
        """The cost of setting up a run is taken off, as it would flatter the ratio."""
        empty, short, long = least_seconds(
            lambda: [self.run(1) for _ in range(200)],
            lambda: [self.run(10**3) for _ in range(200)],
            lambda: self.run(10**6),
        )
        return (long / 1e6) / ((short - empty) / 200 / 1e3)
