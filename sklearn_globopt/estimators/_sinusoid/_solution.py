"""The parameters of a fit in the user's units, and their standard errors."""

import math
from typing import Any

import numpy as np

from ..._core._checks import FloatArray
from ._search import Fit, ToneSearch


class Solution:
    """A fit with its Jacobian's Gram matrix. It holds nothing of the record's length.

    Attributes
    ----------
    order : the tones as reported: the fixed ones, then the others by falling energy.
    energies : each tone's weighted sum of squares, in the units of the search.
    sizes : the peak of each tone's harmonics, in those units; a row for each tone.
    """

    # A pickle may lack it.
    _is_undetermined: Any = False

    def __init__(self, search: ToneSearch, fit: Fit) -> None:
        record, shape = search.record, search.shape
        self._tones, self._shape = fit.tones, shape
        self._span, self._trend = record.span, record.trend
        self._y_offset, self._y_scale = record.y_offset, record.y_scale
        self._base_map, self._is_undetermined = record.base_map, record.is_undetermined
        n_tones, n_fixed = len(fit.tones), shape.fixed.size
        freedom = search.freedom(n_tones)
        self._noise = math.sqrt(fit.rss / freedom) if freedom > 0 else math.inf

        coefficients, gram = np.empty(0), np.empty((1, 1))
        overlaps = np.empty((0, len(record.base)))
        if n_tones:
            coefficients, gram, overlaps = search.joint.linearization(fit.tones)
        self._gram, self._overlaps = gram[:-1, :-1], overlaps
        of_waves = overlaps[: coefficients.size]
        self._linear = record.base_map @ (record.base_shares - coefficients @ of_waves)
        self._sines, self._cosines = coefficients[::2], coefficients[1::2]
        self.sizes = np.hypot(self._sines, self._cosines).reshape(-1, shape.n_harmonics)
        squares = gram.diagonal()[: coefficients.size] + (of_waves**2).sum(axis=1)
        energies = (coefficients**2 * squares).reshape(-1, 2 * shape.n_harmonics)
        self.energies: list[float] = energies.sum(axis=1).tolist()
        free = sorted(range(n_fixed, n_tones), key=lambda tone: -self.energies[tone])
        self.order = [*range(n_fixed), *free]

    def values(self) -> dict[str, Any]:
        phases = np.arctan2(self._cosines, self._sines)
        phases[phases == -math.pi] = math.pi
        values = self._in_user_units(self._tones, self.sizes, phases, self._linear)
        values["intercept"] += self._y_offset
        # Unlike negation, this leaves no negative zero.
        values["decay_rates"] = 0.0 - values["decay_rates"]
        return values

    def standard_errors(self) -> dict[str, Any]:
        """Return errors from the Jacobian, with the noise level of the residual."""
        n_waves = 2 * self.sizes.size
        root, is_unknown = _inverse_root(self._gram)
        is_free = np.ones(self._tones.shape, bool)
        is_free[: self._shape.fixed.size, 0], is_free[:, 1] = False, self._shape.damped
        tones = np.zeros(is_free.shape)
        tones[is_free] = np.where(is_unknown, np.inf, _norms(root))[n_waves:]

        is_zero = self.sizes.ravel() == 0
        sizes = np.where(is_zero, 1.0, self.sizes.ravel())
        along, across = (self._sines / sizes)[:, None], (self._cosines / sizes)[:, None]
        of_sine, of_cosine = root[0:n_waves:2], root[1:n_waves:2]
        size_errors = _norms(along * of_sine + across * of_cosine)
        phase_errors = _norms(along * of_cosine - across * of_sine) / sizes
        # At frequency 0 or Nyquist the sine is absent, and the cosine is the amplitude.
        size_errors[is_zero | is_unknown[1:n_waves:2]] = np.inf
        phase_errors[np.isinf(size_errors) | is_unknown[0:n_waves:2]] = np.inf
        linear = np.hypot(
            _norms(self._base_map), _norms(self._base_map @ self._overlaps.T @ root)
        )
        linear[self._is_undetermined] = np.inf
        parts = tones, size_errors, phase_errors, linear
        for part in parts:
            np.multiply(part, self._noise, out=part, where=(part > 0) & (part < np.inf))
        return self._in_user_units(*parts)

    def _in_user_units(
        self,
        tones: FloatArray,
        sizes: FloatArray,
        phases: FloatArray,
        linear: FloatArray,
    ) -> dict[str, Any]:
        """Scale and order parameters, or their errors."""
        order, count = np.array(self.order, np.intp), self._shape.n_harmonics
        rates = tones[order] / self._span
        # The search scales a growing envelope to 1 at the end, not at the start.
        starts = self._y_scale * np.exp(-np.maximum(self._tones[:, 1:], 0))
        linear = linear * self._y_scale
        for power in range(1, 1 + self._trend):
            linear[power : 1 + self._trend] /= self._span
        return {
            "frequencies": (rates[:, :1] * np.arange(1, count + 1)).ravel(),
            "amplitudes": (sizes.reshape(-1, count) * starts)[order].ravel(),
            "decay_rates": rates[:, 1].repeat(count),
            "phases": phases.reshape(-1, count)[order].ravel(),
            "intercept": float(linear[0]),
            "trend_coef": linear[1 : 1 + self._trend],
            "coef": linear[1 + self._trend :],
        }


def _norms(rows: FloatArray) -> FloatArray:
    norms: FloatArray = np.hypot.reduce(rows, axis=1, initial=0.0)
    return norms


def _inverse_root(gram: FloatArray) -> tuple[FloatArray, Any]:
    """Return R with ``R @ R.T`` the pseudo-inverse, and the undetermined parameters."""
    scales = np.sqrt(gram.diagonal())
    scales[scales == 0] = 1.0
    values, vectors = np.linalg.eigh(gram / scales / scales[:, None])
    is_kept = values > 1e-14
    root = vectors[:, is_kept] / np.sqrt(values[is_kept]) / scales[:, None]
    return root, _norms(vectors[:, ~is_kept]) > 1e-3
