"""Ends an adaptive run that would take for ever, and no other."""

import numpy as np

from .._core._checks import FloatArray
from . import _messages
from ._expansion import ExactExpansion
from ._solver import Piece

_STEPS_PER_PROBE = 128
# A run goes on if the rest takes at most this many times the steps of `patience`.
_GRACE = 10
_STEPS_FOR_A_TREND = 8000


class ProgressWatch:
    """Counts the steps that accuracy does not account for."""

    def __init__(
        self, expansion: ExactExpansion, t0: float, t_bound: float, atol: FloatArray
    ) -> None:
        self._expansion, self._t_bound, self._atol = expansion, t_bound, atol
        self._n_steps, self._n_idle, self._n_stiff = 0, 0.0, 0
        self._last_probe = t0
        # The times after 1, 2, 4, ... probes.
        self._doublings: list[float] = []

    def verdict(self, piece: Piece, was_idle: bool) -> str | None:
        """Take note of a step; return a message if the run should end."""
        self._n_steps += 1
        self._n_idle = self._n_idle + 1 if was_idle else max(self._n_idle - 0.5, 0)
        if self._n_steps % _STEPS_PER_PROBE:
            return None
        step = abs(piece.t - self._last_probe) / _STEPS_PER_PROBE
        self._last_probe = piece.t
        remaining, patience = abs(self._t_bound - piece.t), self._patience()
        if self._n_steps.bit_count() == 1:
            self._doublings.append(piece.t)
            is_long = self._n_steps > max(patience, _STEPS_FOR_A_TREND)
            if is_long and self._reach() < remaining:
                return _messages.SHRINKING
        if remaining <= _GRACE * patience * step:
            return None
        if self._n_idle > patience / 10:
            return _messages.CHATTERING
        # A method of this degree is stable up to about here on the negative axis.
        stability_limit = 1.3 + 0.37 * (len(piece.coefficients) - 1)
        if step * self._fastest_rate(piece) > 0.7 * stability_limit:
            self._n_stiff += _STEPS_PER_PROBE
        else:
            self._n_stiff = max(self._n_stiff - _STEPS_PER_PROBE // 2, 0)
        return _messages.STIFF if self._n_stiff > patience else None

    def _patience(self) -> float:
        """The steps that may be wasted: fewer, where each costs more."""
        if self._expansion.recurrence is None:
            return 1000
        return min(max(1e7 / self._expansion.n_operations, 1000), 30_000)

    def _reach(self) -> float:
        """How far a thousand times the steps would go, if their trend is to shrink."""
        gains = np.abs(np.diff(self._doublings[-5:]))
        ratio = np.max(gains[1:] / gains[:-1])
        # With steps of a steady length the ratio is 2.
        if ratio > 1.2:
            return np.inf
        return float(gains[-1] * np.sum(ratio ** np.arange(1, 11)))

    def _fastest_rate(self, piece: Piece) -> float:
        """Estimate the Jacobian's spectral radius by power iteration.

        The last coefficient has been through that iteration already.
        """
        fun, t, y = self._expansion.fun, piece.t, piece.y
        unit = np.maximum(1e-7 * abs(y), self._atol) + np.finfo(float).tiny
        slope, rates = fun.probe(t, y), []
        with np.errstate(all="ignore"):
            direction = piece.coefficients[-1] / unit
            for _ in range(4):
                direction /= np.max(abs(direction))
                if not np.isfinite(direction).all():
                    return 0.0
                direction = (fun.probe(t, y + unit * direction) - slope) / unit
                rates.append(np.max(abs(direction)))
            # Over two iterations, the units of an oscillator's components cancel.
            return float(np.sqrt(rates[-1]) * np.sqrt(rates[-2]))
