"""Slow measurements of `DampedSinusoidRegressor`."""

from functools import partial
from importlib.util import find_spec
from unittest import mock

import numpy as np
from benchmarks import sinusoids as quick
from benchmarks.common import least_seconds, unit

from sklearn_globopt import DampedSinusoidRegressor
from sklearn_globopt.datasets import make_damped_sinusoids
from sklearn_globopt.estimators._sinusoid import _scan
from sklearn_globopt.estimators._sinusoid._spectrum import Grid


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


class Count:
    """Cases of seeds 1 to 3 in which ``"auto"`` chooses the true number of tones."""

    params = ["standard", "hard"]
    param_names = ["tier"]

    def setup(self, tier):
        suite = quick.load_suite()
        self.cases = [c for s in (1, 2, 3) for c in suite["cases"](s, tier == "hard")]

    @unit("cases of 360")
    def track_right(self, tier):
        return sum(
            quick.fit_regressor(case, "auto").n_components_ == case["n_components"]
            for case in self.cases
        )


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
            model = quick.fit_quietly(DampedSinusoidRegressor(), X, y)
            count += model.n_components_ > 0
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
                200,
                2,
                noise=0.2,
                sampling=sampling,
                return_params=True,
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


class FinufftSpectrum(_scan.Spectrum):
    """The scan's sums by finufft, on one thread and as accurate as the spreading."""

    def __init__(self, record, level):
        import finufft

        super().__init__(record, level)
        count = self._grid.high - self._grid.low + 1
        self._reached = slice(level.first, level.first + level.envelope.size)
        self._plans = []
        for multiple in (1, 2):
            angles = 2 * np.pi * multiple * self.step * record.u[self._reached]
            plan = finufft.Plan(1, (count,), eps=1e-4, isign=-1, nthreads=1)
            plan.setpts(angles)
            # Its modes are centred on 0.
            shift = np.exp(-1j * (self._grid.low + count // 2) * angles)
            self._plans.append((plan, level.envelope * shift))
        # On a clock, a grid takes sums in as they are.
        self._sink = Grid(record.u, 1.0, True, 0, level.envelope, count, 0, count - 1)

    def drops(self, rows):
        sums = np.empty((3, self._sink.size))
        for index, row in enumerate([self.level.envelope, *rows[:, self._reached]]):
            plan, factors = self._plans[index == 0]
            spectrum = plan.execute(row * factors).astype(np.complex64)
            reals = spectrum.view(np.float32)[None]
            self._sink.absorb(reals, sums, index == 0, index == len(rows))
        return sums[0]


class Finufft:
    """The time of a fit with finufft over that with spreading, at uneven times."""

    params = ([100, 1000, 10**4, 10**5, 10**6], [1, 3])
    param_names = ["n_samples", "n_components"]

    def setup(self, n_samples, n_components):
        if find_spec("finufft") is None:
            raise NotImplementedError("finufft is absent")
        self.X, self.y = make_damped_sinusoids(
            n_samples, n_components, noise=0.2, sampling="uneven", random_state=0
        )

    @unit("ratio")
    def track_time(self, n_samples, n_components):
        model = DampedSinusoidRegressor(n_components, frequency_range=(0, 0.5))
        errors = []

        def fit(spectrum):
            with mock.patch.object(_scan, "Spectrum", spectrum):
                errors.append(model.fit(self.X, self.y).rss_)

        own, other = least_seconds(
            partial(fit, _scan.Spectrum),
            partial(fit, FinufftSpectrum),
            rounds=min(max(300_000 // n_samples, 1), 20),
        )
        np.testing.assert_allclose(errors, errors[0], rtol=1e-6)
        return float(other / own)
