"""What speaks against a fit: rival frequencies, edges and degeneracy."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ..._core._checks import FloatArray
from ._record import Record
from ._scan import Peak
from ._search import MAX_AUTO_TONES, Fit, ToneSearch, is_same
from ._solution import Solution

_N_RUNNERS_UP = 5
# A tone with this many times the signal's energy exists only to be cancelled.
_CANCELLING = 100
# The end of a band holds a tone back if it is this close, in cycles per record.
_EDGE = 2e-3
# In variances of the noise: a rival within `_TIE` is at least a twentieth as likely as
# the fit, and no peak of noise has the energy `_CLEAR`.
_TIE, _CLEAR = 6.0, 100.0
# A scan cannot rank peaks that differ by this share, so it may have missed the best.
_SCAN_ERROR = 0.005


def runners_up(
    record: Record, fit: Fit, order: list[int]
) -> tuple[list[FloatArray], list[FloatArray]]:
    """Return for each tone its rivals' frequencies, and the RSS of each."""
    frequencies, errors = [], []
    for index in order:
        rivals = list(islice(_distinct_rivals(record, fit, index), _N_RUNNERS_UP))
        frequencies.append(np.array([rival[1] for rival in rivals]) / record.span)
        errors.append(np.array([record.to_rss(max(r[0], fit.rss)) for r in rivals]))
    return frequencies, errors


def _distinct_rivals(record: Record, fit: Fit, index: int) -> Iterator[Peak]:
    """Yield those that lie apart from the tones and from each other, best first."""
    taken = fit.tones[:, 0].tolist()
    for rss, frequency, growth in sorted(fit.rivals[index]):
        width = 0.5 + abs(growth) / (2 * math.pi)
        inside = record.band.low <= frequency <= record.band.high
        if inside and min([abs(frequency - other) for other in taken]) >= width:
            taken.append(frequency)
            yield rss, frequency, growth


def doubts(
    search: ToneSearch, fit: Fit, solution: Solution, *, is_auto: bool
) -> list[str]:
    """Return the messages of the warnings that a fit deserves."""
    record, n_fixed = search.record, search.shape.fixed.size
    messages = [
        f"The tone of frequency {fit.tones[index, 0] / record.span:.6g} {reason}"
        for index in solution.order
        if (reason := _doubt_about(search, fit, solution, index))
    ]
    if not fit.converged and not messages:
        messages.append(
            "The refinement did not converge, so the tones are probably degenerate. "
            "Lower n_components."
        )
    if is_auto and len(fit.tones) == n_fixed + MAX_AUTO_TONES:
        messages.append(
            f"n_components='auto' stopped at its limit of {MAX_AUTO_TONES} tones; the "
            "noise may be coloured or the trend too low. Set n_components."
        )
    has_searched = is_auto or len(fit.tones) > n_fixed
    if has_searched and (message := _doubt_about_range(search, fit)):
        messages.append(message)
    return messages


def _doubt_about_range(search: ToneSearch, fit: Fit) -> str:
    record, band = search.record, search.record.band
    if not (band.is_guess or band.loses_aliases):
        return ""
    is_empty = search.is_noise(fit) and not search.is_exact(fit)
    top = f"{band.high / record.span:.6g}"
    if band.is_guess:
        advice = (
            f"up to {top}, the default for these uneven times. If the signal may be "
            "faster, set frequency_range."
        )
        if band.is_cut_short:
            return f"The times resolve more than was searched, {advice}"
        return f"No tone stands out from the noise {advice}" if is_empty else ""
    # A range that starts near 0 and ends far out only means "as high as possible".
    if is_empty or band.low > band.high / 2:
        return (
            f"frequency_range was cut at {top}, a multiple of the Nyquist frequency, "
            "beyond which aliases fit equally well. If the signal is faster, start "
            "frequency_range there."
        )
    return ""


def _doubt_about(search: ToneSearch, fit: Fit, solution: Solution, index: int) -> str:
    record, band = search.record, search.record.band
    frequency, growth = fit.tones[index].tolist()
    energy, size = solution.energies[index], solution.sizes[index].max()
    if index >= search.shape.fixed.size:
        if energy <= 1e-22 * record.n:
            return "is degenerate: its amplitude is zero. Lower n_components."
        edge = min(_EDGE, (band.high - band.low) / 3)
        if not band.low + edge < frequency < band.high - edge:
            return (
                f"is at the edge of the range searched, {band.low / record.span:.6g} "
                f"to {band.high / record.span:.6g}, and its amplitude and phase may "
                "mean nothing. Widen frequency_range if the sampling allows it; near "
                "0, raise trend, or put 0 in fixed_frequencies for a plain exponential."
            )
    if search.shape.damped and growth in record.growth_limits:
        return (
            "is degenerate: it decays or grows as fast as is allowed, and may fit an "
            "outlier. Lower n_components, or set damped=False."
        )
    # The search scales the signal's range to about 1.
    if energy > _CANCELLING * record.energy > 0 or size > _CANCELLING:
        return (
            "is degenerate: its amplitude is far above the signal's, as the data "
            "hardly tell it from other terms. Lower n_components or trend."
        )
    return _doubt_about_alias(search, fit, index, energy) if band.is_stretched else ""


def _doubt_about_alias(search: ToneSearch, fit: Fit, index: int, energy: float) -> str:
    record = search.record
    variance = fit.rss / max(search.freedom(len(fit.tones)), 1)
    tied_rss = fit.rss + max(_TIE * variance, _SCAN_ERROR * energy)
    rival = next(_distinct_rivals(record, fit, index), None)
    if rival is None or rival[0] >= tied_rss or energy <= _CLEAR * variance:
        return ""
    if search.is_exact(fit):
        return ""
    # A rival's RSS is an estimate, and may date from a model with other tones.
    other = search.with_tone(fit, index, *rival[1:])
    frequency, growth = fit.tones[index].tolist()
    if other.rss >= tied_rss or any(is_same(t, frequency, growth) for t in other.tones):
        return ""
    return (
        f"may be an alias: {rival[1] / record.span:.6g} fits about as well. "
        "The default range for these times ends at "
        f"{record.band.high / record.span:.6g}; set frequency_range."
    )
