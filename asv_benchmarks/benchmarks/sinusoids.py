"""`DampedSinusoidRegressor` beside periodogram recipes, and on long records."""

import runpy
import tracemalloc
import warnings
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from sklearn_globopt import DampedSinusoidRegressor
from sklearn_globopt.datasets import make_damped_sinusoids

from .common import least_seconds, unit
from .sinusoid_peers import fft_peak, fit_greedily, lomb_scargle_peak

SUITE = Path(__file__).resolve().parents[3] / "shared/reference/sinusoid_suite.py"


def load_suite():
    if not SUITE.is_file():
        raise NotImplementedError("the folder ../shared is absent")
    return runpy.run_path(str(SUITE))


def fit_quietly(model, X, y):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        return model.fit(X, y)


def fit_regressor(case, n_components):
    model = DampedSinusoidRegressor(
        n_components, damped=case["damped"], frequency_range=(0, case["f_max"])
    )
    return fit_quietly(model, case["t"][:, None], case["y"])


def fit_case(case):
    """Return the RSS that the regressor reaches on a case of the suite."""
    return fit_regressor(case, case["n_components"]).rss_


FITTERS = {
    "regressor": fit_case,
    "fft": partial(fit_greedily, fft_peak),
    "lomb-scargle": partial(fit_greedily, lomb_scargle_peak),
}


def find_fitter(name):
    if name == "lomb-scargle" and find_spec("astropy") is None:
        raise NotImplementedError("astropy is absent")
    return FITTERS[name]


def count_solved(suite, fitter, seeds, hard):
    return sum(
        suite["success"](fitter(case), suite["reference_rss"](case))
        for seed in seeds
        for case in suite["cases"](seed, hard)
    )


class Solved:
    """Seeds 1 to 3 of the suite: 360 cases in each tier."""

    params = ["standard", "hard"]
    param_names = ["tier"]

    def setup(self, tier):
        self.suite = load_suite()

    @unit("cases of 360")
    def track_solved(self, tier):
        return count_solved(self.suite, fit_case, (1, 2, 3), tier == "hard")


class Speed:
    """The peer's median time over the regressor's, on seed 1 of the standard tier."""

    params = ["fft", "lomb-scargle"]
    param_names = ["peer"]
    seeds = (1,)

    def setup(self, peer):
        self.suite, self.peer = load_suite(), find_fitter(peer)

    @unit("ratio")
    def track_speedup(self, peer):
        seconds = [
            least_seconds(partial(fit_case, case), partial(self.peer, case), rounds=2)
            for seed in self.seeds
            for case in self.suite["cases"](seed)
        ]
        own, other = np.median(seconds, axis=0)
        return float(other / own)


class Growth:
    """One damped tone up to half the mean sampling rate, at two lengths 10 apart."""

    params = ["even", "uneven"]
    param_names = ["sampling"]
    sizes = (20_000, 200_000)

    def setup(self, sampling):
        model = DampedSinusoidRegressor(1, frequency_range=(0, 0.5))
        records = [
            make_damped_sinusoids(n, noise=1.0, sampling=sampling, random_state=0)
            for n in self.sizes
        ]
        self.jobs = [partial(model.fit, X, y) for X, y in records]

    @unit("ratio")
    def track_time(self, sampling):
        short, long = least_seconds(*self.jobs, rounds=3)
        return float(long / short)

    @unit("ratio")
    def track_memory(self, sampling):
        """The peak of the arrays; the FFT's own workspace is not traced."""
        peaks = []
        for job in self.jobs:
            tracemalloc.start()
            job()
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        return peaks[1] / peaks[0]
