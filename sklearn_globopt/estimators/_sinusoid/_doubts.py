"""What speaks against a fit: rival frequencies, edges and degeneracy."""

import math

import numpy as np

from ..._core._checks import FloatArray
from ._record import Record
from ._search import MAX_AUTO_TONES, Fit, ToneSearch
from ._solution import Solution

_N_RUNNERS_UP = 5
# A tone with this many times the signal's energy exists only to be cancelled.
_CANCELLING = 100
# The end of a band holds a tone back if it is this close, in cycles per record.
_EDGE = 2e-3


def runners_up(
    record: Record, fit: Fit, order: list[int]
) -> tuple[list[FloatArray], list[FloatArray]]:
    """Return for each tone its rivals' frequencies, and the RSS of each."""
    frequencies, errors = [], []
    for index in order:
        taken, kept = fit.tones[:, 0].tolist(), []
        for rss, frequency, growth in sorted(fit.rivals[index]):
            width = 0.5 + abs(growth) / (2 * math.pi)
            inside = record.band.low <= frequency <= record.band.high
            if inside and min([abs(frequency - other) for other in taken]) >= width:
                taken.append(frequency)
                kept.append(record.to_rss(max(rss, fit.rss)))
                if len(kept) == _N_RUNNERS_UP:
                    break
        frequencies.append(np.array(taken[len(order) :]) / record.span)
        errors.append(np.array(kept))
    return frequencies, errors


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
    return ""
