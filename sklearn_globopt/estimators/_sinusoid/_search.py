"""Add tones one at a time, and search for each again beside the others."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from ..._core._checks import FloatArray
from ._joint import JointFit
from ._record import Record
from ._sampling import Band
from ._scan import DirectScan, FourierScan, Peak

MAX_AUTO_TONES = 20

_N_PEAKS = 10
# Peaks under this share of the highest are not refined. It allows for the grid, for
# the distance between levels, and for the other tones' freedom to move.
_RIVAL_SHARE = 0.5
_N_RIVALS = 5
# Each pair is a tolerance and a number of steps.
_BRIEF, _CLOSE, _FINAL = (1e-3, 12), (1e-7, 100), (1e-15, 500)
_LEAST_GAIN = 1e-6
_MAX_ROUNDS = 8
_FALSE_ALARM = 0.003
# A tone with less evidence than this may be noise that hides a better choice.
_WEAK = 2.0
_MAX_SPLITS = 3
# The search starts again from peaks that gained this share of what the winner did.
_FORK_SHARE = 0.5
_MAX_FORKS = 8
# The budget for starting again. One start costs the samples and bins times tones cubed.
_FORK_WORK = 2e6


class Shape(NamedTuple):
    """The form of the model; `fixed` is in cycles per record."""

    damped: bool
    n_harmonics: int
    fixed: FloatArray

    def n_parameters(self, n_tones: int) -> int:
        return n_tones * (2 * self.n_harmonics + self.damped + 1) - self.fixed.size

    def n_times_needed(self, n_tones: int, trend: int) -> int:
        """Count the parameters in time, which repeats of a time cannot determine."""
        return max(self.n_parameters(n_tones) + 1, 2) + trend


class Fit(NamedTuple):
    rss: float
    tones: FloatArray
    """Rows of (frequency, growth), the fixed frequencies first."""
    rivals: tuple[list[Peak], ...]
    """For each tone, the peaks of its last scan, each with the RSS that it leaves."""
    converged: bool = True


class Fork(NamedTuple):
    """A start that the greedy search passed over."""

    share: float
    """Of the winner's gain."""
    tones: FloatArray


def make_joint_fit(record: Record, shape: Shape) -> JointFit:
    band = record.band
    return JointFit(
        record.u,
        record.weight,
        record.target,
        record.base,
        shape.n_harmonics,
        shape.fixed.size,
        shape.damped,
        ((band.inner_low, band.inner_high), record.growth_limits),
    )


def model_rows(record: Record, joint: JointFit, tones: FloatArray) -> FloatArray:
    """Return what a scan needs to know of a model with these tones."""
    if len(tones):
        return joint.basis(tones)
    return np.concatenate([record.base, record.target[None]])


class ToneSearch:
    """The least-squares tones of one record."""

    def __init__(self, record: Record, shape: Shape, method: str) -> None:
        self.record, self.shape = record, shape
        self._scan = (
            FourierScan(record) if method == "auto" else DirectScan(record, method)
        )
        self.joint = make_joint_fit(record, shape)
        # The number of independent places where white noise could imitate a tone.
        places = 4 * (record.band.high - record.band.low + 1) * shape.n_harmonics
        places *= 3 if shape.damped else 1
        self._threshold = float(chdtri(2 * shape.n_harmonics, _FALSE_ALARM / places))

    def fit(self, n_tones: int) -> Fit:
        path = self._grow(self._fixed_tones(), n_tones)
        return self._refine(self._backtrack(self._revise(path[-1]), path), _FINAL)

    def fit_significant(self) -> Fit:
        """Add tones for as long as noise cannot explain what they gain."""
        best = fit = self._fixed_tones()
        path = [fit]
        limit = self.shape.fixed.size + MAX_AUTO_TONES
        while len(fit.tones) < limit and not self.is_exact(fit):
            needed = self.shape.n_times_needed(len(fit.tones) + 1, self.record.trend)
            if self.freedom(len(fit.tones) + 1) < 1 or self.record.n_times < needed:
                break
            last, fit = fit, self._add(fit)
            path.append(fit)
            evidence = self._evidence(last.rss, fit)
            # Close to the threshold, a revision of the earlier tones may decide.
            if 0.7 < evidence < _WEAK:
                fit = self._revise(fit)
            if self._evidence(best.rss, fit) > len(fit.tones) - len(best.tones):
                best = fit
            elif last is not best or evidence < 0.5 or fit.rss > 0.9 * last.rss:
                # Otherwise a second tone, counted as noise, may have masked this one.
                break
        best = self._prune(self._revise(best))
        other = self._backtrack(best, path[: len(best.tones) - len(path[0].tones) + 1])
        return self._refine(best if other is best else self._prune(other), _FINAL)

    def is_exact(self, fit: Fit) -> bool:
        """Whether nothing but rounding error is left."""
        if fit.rss > 1e-4 * self.record.energy > 1e-10 * self.record.n:
            return False
        top = fit.tones[:, 0].max(initial=0.0) * self.shape.n_harmonics
        return fit.rss <= self.record.rounding_error(top)

    def is_noise(self, fit: Fit) -> bool:
        """Whether noise could explain all that the free tones gain."""
        return self._evidence(self._fixed_tones().rss, fit) < 1

    def with_tone(self, fit: Fit, index: int, frequency: float, growth: float) -> Fit:
        """Refine briefly, with tone `index` started from elsewhere."""
        tones = fit.tones.copy()
        tones[index] = frequency, growth
        return self._refine(fit._replace(tones=tones), _BRIEF)

    def freedom(self, n_tones: int) -> int:
        return self.record.n - len(self.record.base) - self.shape.n_parameters(n_tones)

    def _evidence(self, rss_before: float, fit: Fit) -> float:
        """Return the likelihood-ratio statistic over its threshold for one tone."""
        gain = math.log(max(rss_before, 1e-300)) - math.log(max(fit.rss, 1e-300))
        return self.freedom(len(fit.tones)) * gain / self._threshold

    def _refine(self, fit: Fit, effort: tuple[float, int]) -> Fit:
        if not len(fit.tones):
            return fit._replace(rss=self.record.energy)
        tones = fit.tones.copy()
        rss, converged = self.joint.refine(tones, *effort)
        return Fit(rss, tones, fit.rivals, converged)

    def _fixed_tones(self) -> Fit:
        tones = np.zeros((self.shape.fixed.size, 2))
        tones[:, 0] = self.shape.fixed
        fit = self._refine(Fit(math.inf, tones, ([],) * len(tones)), _CLOSE)
        for index in range(len(tones)):
            fit = self._redamp(fit, index)
        return fit

    def _redamp(self, fit: Fit, index: int) -> Fit:
        """Start the tone of a fixed frequency from each level."""
        best = fit
        for growth in self.record.growth_levels if self.shape.damped else ():
            trial = self.with_tone(fit, index, fit.tones.item(index, 0), growth)
            if trial.rss < (1 - _LEAST_GAIN) * best.rss:
                best = self._refine(trial, _CLOSE)
        return best

    def _grow(self, fit: Fit, n_tones: int) -> list[Fit]:
        """Return `fit`, and the fit after each tone that is added."""
        path = [fit]
        while len(path[-1].tones) < n_tones:
            path.append(self._add(path[-1]))
        return path

    def _add(self, fit: Fit) -> Fit:
        rows = model_rows(self.record, self.joint, fit.tones)
        peaks = self._scan.peaks(rows, fit.tones, _N_PEAKS)
        # Beside other free tones the objective is only a linearization, which is not
        # worth a finer search.
        if len(fit.tones) == self.shape.fixed.size:
            peaks = self._scan.sharpen(rows, peaks)
        tones = np.concatenate([fit.tones, [[self.record.band.inner_low, 0.0]]])
        start = Fit(math.inf, tones, (*fit.rivals, []))
        best = self._try_peaks(start, len(fit.tones), rows, peaks)
        if self._evidence(fit.rss, best) < _WEAK:
            best = self._try_splits(fit, best)
        return self._refine(best, _CLOSE)

    def _try_splits(self, fit: Fit, best: Fit) -> Fit:
        """Split each of the broadest tones of `fit`; return the best, or `best`.

        One broad tone can stand for two so well that no scan sees the second.
        """
        band, free = self.record.band, range(self.shape.fixed.size, len(fit.tones))
        for index in sorted(free, key=lambda i: -abs(fit.tones[i, 1]))[:_MAX_SPLITS]:
            frequency, growth = fit.tones[index].tolist()
            offset = 0.3 + abs(growth) / 10
            tones = np.concatenate([fit.tones, fit.tones[index : index + 1]])
            tones[index] = max(frequency - offset, band.inner_low), 0.7 * growth
            tones[-1] = min(frequency + offset, band.inner_high), 0.7 * growth
            trial = self._refine(best._replace(tones=tones), _BRIEF)
            if trial.rss < best.rss:
                best = trial
        return best

    def _backtrack(self, fit: Fit, path: list[Fit]) -> Fit:
        """Build the model again from the close seconds of the choices on `path`.

        With gaps or few samples, several tones can sit on aliases together, and then
        none gains by moving alone.
        """
        count, band = len(fit.tones), self.record.band
        if count < self.shape.fixed.size + 2 or self.is_exact(fit):
            return fit
        size = self.record.n + band.high
        budget = min(_MAX_FORKS, int(_FORK_WORK / (size * count**3)))
        for _, tones in _forks(path, band):
            if budget == 0:
                break
            if any(is_same(tone, *tones[-1].tolist()) for tone in fit.tones):
                continue
            budget -= 1
            start = self._refine(Fit(math.inf, tones, ([],) * len(tones)), _BRIEF)
            trial = self._revise(self._grow(start, count)[-1])
            if trial.rss < (1 - _LEAST_GAIN) * fit.rss:
                # Every tone is searched for again, so that each has its rivals.
                fit = self._revise(trial, settled=0)
        return fit

    def _revise(self, fit: Fit, settled: int = 1) -> Fit:
        """Search again for each tone, until all have kept their place in a row.

        By default the newest has just been searched for beside the others.
        """
        count = len(fit.tones)
        for turn in range(_MAX_ROUNDS * count):
            if settled >= count:
                break
            index = turn % count
            if index < self.shape.fixed.size:
                trial = self._redamp(fit, index)
            else:
                others = np.delete(fit.tones, index, axis=0)
                rows = model_rows(self.record, self.joint, others)
                peaks = self._scan.peaks(rows, others, _N_PEAKS)
                trial = self._try_peaks(fit, index, rows, peaks)
            if trial.rss < (1 - _LEAST_GAIN) * fit.rss and not self.is_exact(fit):
                fit, settled = self._refine(trial, _CLOSE), 1
            else:
                fit, settled = (trial if trial.rss == fit.rss else fit), settled + 1
        return fit

    def _try_peaks(
        self, fit: Fit, index: int, rows: FloatArray, peaks: list[Peak]
    ) -> Fit:
        """Start tone `index` from each promising peak; return the best, or `fit`."""
        band, n_harmonics = self.record.band, self.shape.n_harmonics
        rss = float(rows[-1] @ rows[-1])
        # The error is symmetric about 0 and the Nyquist frequency: a start there stays.
        inset = min(0.1, (band.inner_high - band.inner_low) / 4)
        best, rivals = fit, []
        for rank, (drop, frequency, growth) in enumerate(peaks):
            # A scan sees one sinusoid, which may be any harmonic, however weak.
            is_promising = n_harmonics > 1 or (
                rank < _N_RIVALS and drop >= _RIVAL_SHARE * peaks[0][0]
            )
            if not is_promising:
                rivals.append((rss - drop, frequency, growth))
                continue
            for harmonic in range(1, n_harmonics + 1):
                start = frequency / harmonic
                if harmonic > 1 and start < band.low:
                    break
                start = min(max(start, band.inner_low + inset), band.inner_high - inset)
                if fit.rss < math.inf and is_same(fit.tones[index], start, growth):
                    continue
                tones = fit.tones.copy()
                tones[index] = start, growth
                trial_rss, _ = self.joint.refine(tones, *_BRIEF)
                rivals.append((trial_rss, tones.item(index, 0), tones.item(index, 1)))
                if trial_rss < best.rss:
                    trial = Fit(trial_rss, tones, fit.rivals)
                    # Of an exact fit and its subharmonic, keep the first.
                    if harmonic == 1 or not self.is_exact(best):
                        best = trial
        return best._replace(
            rivals=(*fit.rivals[:index], rivals, *fit.rivals[index + 1 :])
        )

    def _prune(self, fit: Fit) -> Fit:
        """Drop the tones that later ones have made needless."""
        while len(fit.tones) > self.shape.fixed.size + 1:
            trials = []
            for index in range(self.shape.fixed.size, len(fit.tones)):
                tones = np.delete(fit.tones, index, axis=0)
                rivals = fit.rivals[:index] + fit.rivals[index + 1 :]
                trials.append(self._refine(Fit(math.inf, tones, rivals), _BRIEF))
            smaller = self._refine(min(trials, key=lambda trial: trial.rss), _CLOSE)
            if self._evidence(smaller.rss, fit) > 1 and not self.is_exact(smaller):
                break
            fit = smaller
        return fit


def _forks(path: list[Fit], band: Band) -> list[Fork]:
    """Return the close seconds of each step of `path`, the closest first."""
    forks = []
    for before, after in pairwise(path):
        gain = before.rss - after.rss
        for rss, frequency, growth in after.rivals[-1]:
            if before.rss - rss > _FORK_SHARE * gain > 0:
                tone = min(max(frequency, band.inner_low), band.inner_high), growth
                tones = np.concatenate([before.tones, [tone]])
                forks.append(Fork((before.rss - rss) / gain, tones))
    return sorted(forks, key=lambda fork: -fork.share)


def is_same(tone: FloatArray, frequency: float, growth: float) -> bool:
    """Whether a refinement from this frequency and growth would return to `tone`."""
    own_frequency, own_growth = tone.tolist()
    slower = min(abs(growth), abs(own_growth))
    return bool(
        abs(frequency - own_frequency) < 0.25 + slower / (4 * math.pi)
        and abs(growth - own_growth) < 3 + 2 * slower
    )
