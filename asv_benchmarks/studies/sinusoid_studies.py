"""Slow measurements of `DampedSinusoidRegressor`, which docs/signals.md reports."""

import sys
import warnings
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from scipy.fft import next_fast_len, rfft
from sklearn.exceptions import ConvergenceWarning

from sklearn_globopt import DampedSinusoidRegressor
from sklearn_globopt.datasets import make_damped_sinusoids
from sklearn_globopt.estimators._sinusoid._spectrum import Grid

# asv imports one benchmark package, and these studies build on the other.
sys.path.append(str(Path(__file__).resolve().parents[1]))

from benchmarks import sinusoids as quick
from benchmarks.common import unit


class Peers:
    params = (list(quick.FITTERS), ["standard", "hard"])
    param_names = ["fitter", "tier"]

    def setup(self, fitter, tier):
        self.suite, self.fitter = quick.load_suite(), quick.find_fitter(fitter)

    @unit("cases of 360")
    def track_solved(self, fitter, tier):
        return quick.count_solved(self.suite, self.fitter, (1, 2, 3), tier == "hard")


class HeldOut:
    """Seeds on which no constant of the search was chosen."""

    params = ["standard", "hard"]
    param_names = ["tier"]

    def setup(self, tier):
        self.suite = quick.load_suite()

    @unit("cases of 2400")
    def track_solved(self, tier):
        seeds = range(101, 121)
        return quick.count_solved(self.suite, quick.fit_case, seeds, tier == "hard")


class Speed(quick.Speed):
    seeds = (1, 2, 3)


class Growth(quick.Growth):
    sizes = (10**5, 10**6)


class FalseTones:
    """Runs on white noise in which the defaults find a tone."""

    params = (["even", "uneven"], [10, 100, 1000])
    param_names = ["sampling", "n_samples"]

    @unit("runs of 1000")
    def track_false_tones(self, sampling, n_samples):
        count = 0
        for seed in range(1000):
            X, y = make_damped_sinusoids(
                n_samples, 0, noise=1.0, sampling=sampling, random_state=seed
            )
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ConvergenceWarning)
                count += DampedSinusoidRegressor().fit(X, y).n_components_ > 0
        return count


class Coverage:
    """The share of 1000 signals in which 1.96 standard errors reach the truth."""

    params = (
        ["even", "uneven"],
        ["frequencies", "amplitudes", "decay_rates", "phases", "intercept"],
    )
    param_names = ["sampling", "parameter"]

    def setup_cache(self):
        return {sampling: self._measure(sampling) for sampling in self.params[0]}

    @unit("share")
    def track_coverage(self, shares, sampling, parameter):
        return shares[sampling][parameter]

    def _measure(self, sampling):
        hits = {name: [] for name in self.params[1]}
        for seed in range(1000):
            X, y, true = make_damped_sinusoids(
                200, 2, noise=0.2, sampling=sampling, return_params=True,
                random_state=seed,
            )
            model = DampedSinusoidRegressor(2, frequency_range=(0, 0.5)).fit(X, y)
            # Noise can swap two tones of nearly equal energy.
            order = model.frequencies_.argsort()[true.frequencies.argsort().argsort()]
            for name, errors in model.standard_errors_.items():
                if name not in hits:
                    continue
                found = getattr(model, name + "_")
                if name != "intercept":
                    found, errors = found[order], errors[order]
                miss = found - true[name]
                if name == "phases":
                    miss = np.angle(np.exp(1j * miss))
                hits[name].append(np.abs(miss) <= 1.96 * errors)
        return {name: float(np.mean(values)) for name, values in hits.items()}


class Finufft:
    """The time of finufft over that of the scan's spreading, for the same sums.

    Three rows are transformed, at four points a cycle up to n / 2 cycles. finufft
    has one thread and the accuracy of the spreading. Setting up its plan is timed
    for a first scan, and not for a later one.
    """

    params = ([100, 1000, 10**4, 10**5, 10**6], ["first", "later"])
    param_names = ["n_samples", "scan"]

    def setup(self, n, scan):
        if find_spec("finufft") is None:
            raise NotImplementedError("finufft is absent")
        rng = np.random.default_rng(0)
        self.u, self.rows = np.sort(rng.uniform(size=n)), rng.normal(size=(3, n))

    @unit("ratio")
    def track_time(self, n, scan):
        import finufft

        n_bins, angles = 2 * n, np.pi / 2 * self.u
        size = next_fast_len(4 * n_bins + 8, True)

        def spread():
            grid = Grid(self.u, size / 4, False, 0, np.ones(n), size, 0, n_bins - 1)
            sums = rfft(grid.spread(self.rows, 0, 3))[:, :n_bins]
            return sums / np.sinc(np.arange(n_bins) / size) ** 8

        def make_plan():
            plan = finufft.Plan(1, (n_bins,), 3, eps=1e-4, isign=-1, nthreads=1)
            plan.setpts(angles)
            # Its modes are centred on 0, and only the positive ones are wanted.
            return plan, np.exp(-1j * n * angles)

        def transform(planned=None):
            plan, shift = planned or make_plan()
            return plan.execute(self.rows * shift)

        peer = partial(transform, make_plan() if scan == "later" else None)
        expected = peer()
        np.testing.assert_allclose(spread(), expected, atol=1e-3 * abs(expected).max())
        own, other = quick.least_cpu_seconds(spread, peer, rounds=3 if n > 10**4 else 30)
        return float(other / own)
