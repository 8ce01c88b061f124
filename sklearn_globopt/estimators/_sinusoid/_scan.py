"""Global searches over the frequency of one more tone.

Both take the present model as its `tones` and its `rows`: orthonormal vectors, and last
the residual.
"""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.fft import next_fast_len, rfft

from ..._core._checks import FloatArray
from ..._core._problem import Problem
from ...optimize import divide_the_best
from ...optimize._univariate._variants import VARIANTS, Characteristic
from ._record import Record
from ._spectrum import (
    FrequencyObjective,
    Grid,
    distinct_peaks,
    highest_peaks,
    make_envelope,
)

Peak = tuple[float, float, float]
"""The drop in the RSS, the frequency and the growth rate."""

MAX_DIRECT_WORK = 10**8
"""The most samples times cycles for a search without the FFT."""

_POINTS_PER_BIN = 4
# A periodogram P has exponential type 2 pi, so by Bernstein's inequality its curvature
# is at most 2 pi^2 max(P), and the grid point nearest its top keeps this share of it.
_KEPT_SHARE = math.cos(math.pi / (2 * _POINTS_PER_BIN)) ** 2
# An envelope is cut off after this many e-folds, and its grid is coarser to match.
_REACH = 10.0
# The most values that one call of the FFT takes, unless a single row is longer.
_CHUNK = 2**18
# A grid of at least this many points, and this many for each sample, is screened.
_SPARSE_GRID, _SPARSE_RATIO = 2**14, 64
_N_SCREENED = 60
# A named variant searches this many grid steps at a time, so that it reports several
# peaks and a deep one does not inflate the slope that it assumes everywhere.
_PIECE = 8 * _POINTS_PER_BIN


class Level(NamedTuple):
    """A growth rate, with the samples that it reaches and the spacing that it needs."""

    growth: float
    first: int
    envelope: FloatArray
    step: float


def make_level(record: Record, growth: float) -> Level:
    reach = _REACH / abs(growth) if growth else math.inf
    first, stop = 0, record.n
    if reach < 1 and growth < 0:
        stop = int(record.u.searchsorted(reach))
    elif reach < 1:
        first = int(record.u.searchsorted(1 - reach))
    envelope = make_envelope(record.u[first:stop], record.weight[first:stop], growth)
    return Level(growth, first, envelope, 1 / min(reach, _POINTS_PER_BIN))


class Spectrum:
    """The drop in the RSS over the band, on a grid, at one level."""

    def __init__(self, record: Record, level: Level) -> None:
        band, clock = record.band, record.clock
        on_clock = (
            clock is not None and clock.length / 2 >= band.high > clock.length / 8
        )
        if on_clock and clock is not None:
            size = 2 * next_fast_len(math.ceil(clock.length / level.step / 2) + 1, True)
            self.step, positions, scale = clock.length / size, clock.ticks, 1.0
        else:
            size = next_fast_len(4 * math.ceil(band.high / level.step) + 8, True)
            self.step, positions, scale = level.step, record.u, size * level.step
        low = math.floor(band.low / self.step)
        high = min(math.ceil(band.high / self.step), size // 2)
        self.start, self.level, self._record = low * self.step, level, record
        self._is_sparse = high - low > max(
            _SPARSE_GRID, _SPARSE_RATIO * level.envelope.size
        )
        self._grid = Grid(
            positions, scale, on_clock, level.first, level.envelope, size, low, high
        )

    def drops(self, rows: FloatArray) -> FloatArray:
        grid, end = self._grid, len(rows)
        sums = np.empty((3, grid.high - grid.low + 1))
        chunk = max(1, _CHUNK // grid.size)
        for start in range(-1, end, chunk):
            stop = min(start + chunk, end)
            spectra = rfft(grid.spread(rows, start, stop)).view(np.float32)
            grid.absorb(spectra, sums, start < 0, stop == end)
        drops: FloatArray = sums[0]
        return drops

    def peaks(self, rows: FloatArray, tones: FloatArray, count: int) -> list[Peak]:
        if self._is_sparse and len(tones):
            return self._screened_peaks(rows, tones)
        growth = self.level.growth
        return highest_peaks(self.drops(rows), self.start, self.step, growth, count)

    def _screened_peaks(self, rows: FloatArray, tones: FloatArray) -> list[Peak]:
        """Transform the residual alone, and take direct sums where it matters.

        With far more bins than samples, that is much cheaper than an FFT for each row.
        The plain periodogram is low beside the model's own terms, so the sums are
        taken there as well as at its peaks.
        """
        grid, level, band = self._grid, self.level, self._record.band
        sums = np.zeros((3, grid.high - grid.low + 1))
        sums[0] = 1.0
        spectrum = rfft(grid.spread(rows, len(rows) - 1, len(rows))).view(np.float32)
        grid.absorb(spectrum, sums, False, True)
        plain = highest_peaks(sums[0], self.start, self.step, level.growth, _N_SCREENED)
        centres = np.array([band.low, band.high, *tones[:, 0]])
        beside = centres[:, None] + self.step * np.arange(-5.5, 6)
        places = np.array([*(peak[1] for peak in plain), *beside.flat])
        places = places[(band.low <= places) & (places <= band.high)]
        objective = FrequencyObjective(
            self._record.u, level.first, level.envelope, rows
        )
        return [(objective.drop(f), f, level.growth) for f in places.tolist()]


def _search(
    record: Record, level: Level, rows: FloatArray, ends: list[float], **options: Any
) -> list[Peak]:
    """Return the top of each piece between `ends`, by the univariate global search."""
    objective = FrequencyObjective(record.u, level.first, level.envelope, rows)
    # A Problem is how a solver takes a compiled function; its answer is not known.
    box = [(ends[0], ends[-1])]
    problem = Problem(
        objective, name="tone", bounds=box, minimizers=math.nan, f_min=math.nan
    )
    results = [
        divide_the_best(problem, bounds=piece, **options) for piece in pairwise(ends)
    ]
    return [(-result.fun, result.x, level.growth) for result in results]


class FourierScan:
    """FFTs locate the peaks, and the univariate search climbs the highest."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._spectra = {
            growth: Spectrum(record, make_level(record, growth))
            for growth in record.growth_levels
        }

    def peaks(self, rows: FloatArray, tones: FloatArray, count: int) -> list[Peak]:
        found: list[Peak] = []
        for spectrum in self._spectra.values():
            found += spectrum.peaks(rows, tones, count)
        return distinct_peaks(found, count)

    def sharpen(self, rows: FloatArray, peaks: list[Peak]) -> list[Peak]:
        """Search around the peaks that the curvature bound leaves in doubt."""
        contenders = [peak for peak in peaks if peak[0] >= _KEPT_SHARE * peaks[0][0]]
        band, sharpened = self._record.band, []
        for peak in contenders:
            spectrum = self._spectra[peak[2]]
            low = max(peak[1] - spectrum.step, band.inner_low)
            high = min(peak[1] + spectrum.step, band.inner_high)
            if low < high:
                (peak,) = _search(
                    self._record, spectrum.level, rows, [low, high], tol=0.01, maxfev=8
                )
            sharpened.append(peak)
        return sorted(sharpened, reverse=True) + peaks[len(contenders) :]


class DirectScan:
    """A named univariate method searches the whole band, by direct sums."""

    def __init__(self, record: Record, variant: str) -> None:
        width = record.band.high - record.band.low
        if record.n * width > MAX_DIRECT_WORK:
            raise ValueError(
                f"method={variant!r} takes at most {MAX_DIRECT_WORK:.0e} samples times "
                f"cycles of frequency_range; got {record.n} times {width:.3g}. Narrow "
                "frequency_range, or use method='auto'."
            )
        self._record, self._variant = record, variant
        self._levels = [make_level(record, growth) for growth in record.growth_levels]

    def peaks(self, rows: FloatArray, tones: FloatArray, count: int) -> list[Peak]:
        band, parts = self._record.band, VARIANTS[self._variant]
        options: dict[str, Any] = {"variant": self._variant, "tol": 1e-3}
        rss = float(rows[-1] @ rows[-1])
        if not rss > 0:
            return []
        if parts.needs_constant:
            # Bernstein's bounds for a periodogram below rss. They hold only roughly
            # beside other tones, and the search drops a constant that it refutes.
            is_smooth = parts.characteristic == Characteristic.SMOOTH
            options["lipschitz"] = math.pi * (2 * math.pi if is_smooth else 1)
        # The variants have an absolute floor for slopes, so the values must be near 1.
        rows = np.vstack([rows[:-1], rows[-1] / math.sqrt(rss)])
        found: list[Peak] = []
        for level in self._levels:
            pieces = math.ceil((band.high - band.low) / (_PIECE * level.step))
            ends = np.linspace(band.inner_low, band.inner_high, pieces + 1).tolist()
            found += _search(self._record, level, rows, ends, **options)
        return distinct_peaks([(rss * drop, f, d) for drop, f, d in found], count)

    def sharpen(self, rows: FloatArray, peaks: list[Peak]) -> list[Peak]:
        """Return the peaks, which are the results of a search already."""
        return peaks
