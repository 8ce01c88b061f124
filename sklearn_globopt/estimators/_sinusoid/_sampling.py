"""What the sampling times allow: the clock, the frequency band and the decay rates.

Times are sorted and run from 0 to 1, so frequencies are in cycles per record and
growth rates in e-folds per record.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core._checks import FloatArray

MAX_CYCLES = 4_000_000
"""The top frequency of a search, unless there are more samples than this."""

_DEFAULT_CYCLES = 2**17
_MAX_GROWTH = 30.0
# At 0 and at the Nyquist frequency the sine vanishes, so the search keeps this far off.
_MARGIN = 1e-3
# A time this close to a tick, in ticks, is on the clock.
_JITTER = 0.02
# With gaps, the shortest step may be several ticks long.
_MAX_TICKS_IN_STEP = 4
# A decay must leave this many distinct times within as many e-folds.
_SUPPORT = 4


class Clock(NamedTuple):
    ticks: FloatArray
    """The whole number of ticks before each sample."""
    length: float
    """The number of ticks in the record."""
    jitter: float
    """The largest distance from a tick, as a share of the record."""


class Band(NamedTuple):
    low: float
    high: float
    inner_low: float
    inner_high: float
    """The inner pair bounds a fitted frequency."""
    is_guess: bool
    """Whether `high` is neither the user's nor a Nyquist frequency."""
    is_cut_short: bool
    """Whether a guess stops below what the typical step could resolve."""
    loses_aliases: bool
    """Whether some of the user's range has no alias between `low` and `high`."""
    is_stretched: bool
    """Whether a default passes half the mean sampling rate, as with gaps."""


def find_clock(u: FloatArray, steps: FloatArray) -> Clock | None:
    """Return the regular clock that the times lie on, gaps and repeats allowed."""
    shortest = steps[steps > 1e-12].min()
    typical = steps[steps < 1.2 * shortest]
    step = typical.sum() / np.count_nonzero(typical > 1e-12)
    for division in range(1, _MAX_TICKS_IN_STEP + 1):
        counts = np.rint(steps * (division / step))
        ticks = np.zeros(u.size)
        counts.cumsum(out=ticks[1:])
        length = float(ticks[-1])
        error = float(np.abs(u * length - ticks).max())
        # A few random times lie near some finer clock by chance.
        if error <= (_JITTER if division == 1 else 1e-4):
            return Clock(ticks, length, error / length)
    return None


def choose_band(
    steps: FloatArray,
    clock: Clock | None,
    span: float,
    frequency_range: tuple[float, float] | None,
) -> Band:
    """Return the band to search; `frequency_range` is in the user's unit."""
    n_samples = steps.size + 1
    limit = max(MAX_CYCLES, n_samples)
    is_guess = is_cut_short = loses_aliases = False
    if frequency_range is not None:
        low, high = frequency_range[0] * span, frequency_range[1] * span
    elif clock is not None and clock.length / 2 <= limit:
        low, high = 0.0, clock.length / 2
    else:
        short, typical = np.quantile(steps[steps > 0], [0.1, 0.5]).tolist()
        low, high = 0.0, min(0.5 / short, max(_DEFAULT_CYCLES, n_samples))
        is_guess, is_cut_short = True, high < 0.5 / typical
    below, above = 0.0, math.inf
    if clock is not None and low <= limit:
        # Between two multiples of the Nyquist frequency, no tone has an alias.
        nyquist = clock.length / 2
        below = nyquist * math.floor(low / nyquist + 1e-6)
        above = below + nyquist
        loses_aliases = low > below + _MARGIN and high - above > above - low
        high = min(high, above)
    if high > limit:
        raise ValueError(
            f"frequency_range reaches {high:.3g} cycles over the record, and the limit "
            f"is {limit}: end it at or below {limit / span:.6g}, or fit a shorter "
            "record. Frequencies are in cycles per unit of time, or per second for "
            "datetimes."
        )
    margin = min(_MARGIN, (high - low) / 4)
    inner = max(low, below + margin), min(high, above - margin)
    is_stretched = frequency_range is None and high > n_samples / 2
    flags = is_guess, is_cut_short, loses_aliases, is_stretched
    return Band(low, high, min(inner), max(inner), *flags)


def growth_limits(times: FloatArray) -> tuple[float, float]:
    """Bound the growth rate, so that no tone collapses onto one of the `times`."""
    fastest = max(times.size - 1.0, _SUPPORT / times[min(_SUPPORT, times.size - 1)])
    return -float(fastest), min(_MAX_GROWTH, times.size - 1.0)


def growth_levels(times: FloatArray) -> list[float]:
    """Return the growth rates at which to scan; each catches those within about 2x."""
    levels = [0.0]
    if times.size > _SUPPORT:
        decay = 3.0
        while decay * times[_SUPPORT] <= _SUPPORT * 0.75:
            levels.append(-decay)
            decay *= 3
        if 9 * (1 - times[-1 - _SUPPORT]) <= _SUPPORT * 0.75:
            levels.append(9.0)
    return levels
