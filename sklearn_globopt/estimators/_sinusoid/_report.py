"""Turn a fit into the user's units, with its errors and the reasons to doubt it."""

import math
from typing import Any

import numpy as np

from ..._core._checks import FloatArray
from ._record import Record
from ._search import MAX_AUTO_TONES, N_RUNNERS_UP, Fit, ToneSearch

# A tone with this many times the signal's energy exists only to be cancelled.
_CANCELLING = 1e3
# The limits of a band hold a tone back if it is this close, in cycles per record.
_EDGE = 2e-3


class Report:
    """The fitted attributes, and the messages of the warnings that go with them."""

    def __init__(self, search: ToneSearch, fit: Fit) -> None:
        self._search, self._fit = search, fit
        record, shape = search.record, search.shape
        n_tones, n_waves = len(fit.tones), 2 * len(fit.tones) * shape.n_harmonics
        coefficients, gram = np.empty(0), np.empty((1, 1))
        overlaps = np.empty((0, len(record.base)))
        if n_tones:
            coefficients, gram, overlaps = search.joint.linearization(fit.tones)
        pairs = coefficients.reshape(-1, 2)
        self._sizes = np.hypot(pairs[:, 0], pairs[:, 1])
        self._energies = (
            coefficients**2 * gram.diagonal()[:n_waves]
            + ((coefficients[:, None] * overlaps[:n_waves]) ** 2).sum(axis=1)
        ).reshape(n_tones, 2 * shape.n_harmonics).sum(axis=1)

        # The strongest free tone comes first, after the fixed ones.
        n_fixed = shape.fixed.size
        self._order = np.arange(n_tones)
        self._order[n_fixed:] = n_fixed + np.argsort(-self._energies[n_fixed:])
        self._owner = np.arange(n_tones).repeat(shape.n_harmonics)
        self._multiples = np.arange(self._owner.size) % shape.n_harmonics + 1
        self._places = self._order[self._owner] * shape.n_harmonics + self._multiples - 1

        linear = record.base_map @ (
            record.base_shares - coefficients @ overlaps[:n_waves]
        )
        phases = np.arctan2(pairs[:, 1], pairs[:, 0])
        phases[phases == -math.pi] = math.pi
        values = self._in_user_units(fit.tones, self._sizes, phases, linear)
        values["intercept"] += record.y_offset
        values["decay_rates"] = 0.0 - values["decay_rates"]
        self.values = values
        self.freedom = record.n - len(record.base) - shape.n_parameters(n_tones)
        self.errors = self._standard_errors(pairs, gram[:-1, :-1], overlaps)

    def runners_up(self) -> tuple[list[FloatArray], list[FloatArray]]:
        """Return for each tone its rivals' frequencies, and the RSS of each."""
        record, tones = self._search.record, self._fit.tones
        frequencies, errors = [], []
        for index in self._order.tolist():
            taken, kept = tones[:, 0].tolist(), []
            for rss, frequency, growth in sorted(self._fit.rivals[index]):
                width = 0.5 + abs(growth) / (2 * math.pi)
                inside = record.band.low <= frequency <= record.band.high
                if inside and all(abs(frequency - other) >= width for other in taken):
                    taken.append(frequency)
                    kept.append((frequency, max(rss, self._fit.rss)))
                    if len(kept) == N_RUNNERS_UP:
                        break
            table = np.array(kept).reshape(-1, 2)
            frequencies.append(table[:, 0] / record.span)
            errors.append(record.to_rss(table[:, 1]))
        return frequencies, errors

    def doubts(self, *, is_auto: bool) -> list[str]:
        search, fit = self._search, self._fit
        record, n_fixed = search.record, search.shape.fixed.size
        messages = []
        for number, index in enumerate(self._order.tolist()):
            reason = self._doubt_about(index, number * search.shape.n_harmonics)
            if reason:
                frequency = fit.tones[index, 0] / record.span
                messages.append(f"The tone of frequency {frequency:.6g} {reason}")
        if not fit.converged and not messages:
            messages.append(
                "The refinement did not converge, so the tones are probably "
                "degenerate. Try a smaller n_components."
            )
        if is_auto and len(fit.tones) == n_fixed + MAX_AUTO_TONES:
            messages.append(
                f"n_components='auto' stopped at its limit of {MAX_AUTO_TONES} tones; "
                "the noise may be coloured or the trend too low. Set n_components."
            )
        if record.band.is_guess and (is_auto or len(fit.tones) > n_fixed):
            advice = (
                f"up to {record.band.high / record.span:.6g}, the default for these "
                "uneven times. If the signal may be faster, set frequency_range."
            )
            if record.band.is_cut_short:
                messages.append(f"The times resolve more than was searched: {advice}")
            elif search.is_noise(fit) and not search.is_exact(fit):
                messages.append(f"No tone stands out from the noise {advice}")
        return messages

    def _doubt_about(self, index: int, place: int) -> str:
        record, shape = self._search.record, self._search.shape
        frequency, growth = self._fit.tones[index].tolist()
        band, is_free = record.band, index >= shape.fixed.size
        if is_free and self._energies[index] <= 1e-22 * record.n:
            return "is degenerate: its amplitude is zero. Lower n_components."
        edge = min(_EDGE, (band.high - band.low) / 3)
        if is_free and not band.low + edge < frequency < band.high - edge:
            return (
                f"is at the edge of the range searched, {band.low / record.span:.6g} "
                f"to {band.high / record.span:.6g}, and its amplitude and phase may "
                "mean nothing. Widen frequency_range if the sampling allows it; near "
                "0, raise trend, or put 0 in fixed_frequencies for a plain exponential."
            )
        if shape.damped and growth in record.growth_limits:
            return (
                "is degenerate: it decays or grows as fast as is allowed, and may fit "
                "an outlier. Lower n_components, or set damped=False."
            )
        size = self._sizes[self._places[place]]
        is_undetermined = is_free and math.isinf(self.errors["frequencies"][place])
        if (
            self._energies[index] > _CANCELLING * record.energy > 0
            or size**2 > _CANCELLING**2 * record.energy > 0
            or is_undetermined
        ):
            return (
                "is degenerate: the data do not tell it from another term. Lower "
                "n_components or trend."
            )
        return ""

    def _in_user_units(
        self,
        tones: FloatArray,
        sizes: FloatArray,
        phases: FloatArray,
        linear: FloatArray,
    ) -> dict[str, Any]:
        """Scale and order parameters, or their errors."""
        record, places = self._search.record, self._places
        owners = self._owner[places]
        peaks = np.maximum(self._fit.tones[owners, 1], 0)
        linear = linear * record.y_scale
        return {
            "frequencies": tones[owners, 0] * self._multiples / record.span,
            "decay_rates": tones[owners, 1] / record.span,
            "amplitudes": sizes[places] * np.exp(-peaks) * record.y_scale,
            "phases": phases[places],
            "intercept": float(linear[0]),
            "trend_coef": _per_power(linear[1 : 1 + record.trend], record),
            "coef": linear[1 + record.trend :],
        }

    def _standard_errors(
        self, pairs: FloatArray, gram: FloatArray, overlaps: FloatArray
    ) -> dict[str, Any]:
        """Return errors from the Jacobian, with the noise level of the residual."""
        record, shape = self._search.record, self._search.shape
        n_waves = pairs.size
        root, is_unknown = _inverse_root(gram)
        is_free = np.ones((len(self._fit.tones), 2), bool)
        is_free[: shape.fixed.size, 0], is_free[:, 1] = False, shape.damped
        tones = np.zeros(is_free.shape)
        tones[is_free] = np.where(is_unknown, np.inf, _norms(root))[n_waves:]

        has_size = self._sizes > 0
        sizes = np.where(has_size, self._sizes, 1.0)
        along, across = (pairs / sizes[:, None]).T[:, :, None]
        of_sine, of_cosine = root[0:n_waves:2], root[1:n_waves:2]
        is_lost = ~has_size | is_unknown[0:n_waves:2] | is_unknown[1:n_waves:2]
        size_errors = _norms(along * of_sine + across * of_cosine)
        phase_errors = _norms(along * of_cosine - across * of_sine) / sizes
        phase_errors[is_lost] = np.inf
        # At frequency 0 or Nyquist the sine is absent, and the cosine is the amplitude.
        size_errors[~has_size | is_unknown[1:n_waves:2]] = np.inf
        linear = np.hypot(
            _norms(record.base_map), _norms(record.base_map @ overlaps.T @ root)
        )
        noise = math.sqrt(self._fit.rss / self.freedom) if self.freedom > 0 else math.inf
        parts = tones, size_errors, phase_errors, linear
        for part in parts:
            np.multiply(part, noise, out=part, where=(part > 0) & (part < np.inf))
        return self._in_user_units(*parts)


def _per_power(coefficients: FloatArray, record: Record) -> FloatArray:
    """Turn coefficients of u, u^2, ... into those of s, s^2, ..."""
    for first in range(coefficients.size):
        coefficients[first:] /= record.span
    return coefficients


def _norms(rows: FloatArray) -> FloatArray:
    norms: FloatArray = np.sqrt((rows * rows).sum(axis=1))
    return norms


def _inverse_root(gram: FloatArray) -> tuple[FloatArray, Any]:
    """Return R with ``R @ R.T`` the pseudo-inverse, and the undetermined parameters."""
    scales = np.sqrt(gram.diagonal())
    scales[scales == 0] = 1.0
    values, vectors = np.linalg.eigh(gram / scales / scales[:, None])
    is_kept = values > 1e-14
    root = vectors[:, is_kept] / np.sqrt(values[is_kept]) / scales[:, None]
    return root, _norms(vectors[:, ~is_kept]) > 1e-3
