"""Ends a run with a constant step once its growth is not that of the solution."""

from contextlib import suppress

import numpy as np
from scipy.integrate import RK45

from .._core._checks import FloatArray
from . import _messages
from ._function import RightHandSide
from ._solver import Piece

# The factor by which the steps may outgrow the equation, over the whole run.
_MAX_EXCESS = 10
# The growth in one step of a solution that is setting out.
_SURGE = 2
_REFERENCE_TOLERANCE = 1e-4
# Enough to run into a pole, and a bound on the cost of a stiff step.
_REFERENCE_STEPS = 400


class GrowthWatch:
    """Repeats a doubtful step with an adaptive method on floats, and compares sizes.

    The terms of a step cannot tell instability from a coarse step on a solution that
    does grow. Sizes are those of the largest component, since one that is near 0 may
    be all error in a sound run.
    """

    def __init__(self, fun: RightHandSide) -> None:
        self._fun, self._peak, self._excess = fun, 0.0, 1.0

    def verdict(self, t: float, y: FloatArray, piece: Piece) -> str | None:
        """Take note of a step from (t, y); return a message if the run should end."""
        peak, size = self._peak or _size(y), _size(piece.y)
        self._peak = max(peak, size)
        if not _is_doubtful(piece.coefficients, size, peak):
            return None
        with np.errstate(all="ignore"):
            reached = self._true_size(t, y, piece, peak)
        if reached == np.inf:
            return _messages.POLE
        if reached:
            if reached > _SURGE * peak:
                # The earlier errors are small beside the new size.
                self._excess = 1.0
            self._excess *= max(size / reached, 1)
        return _messages.UNSTABLE if self._excess > _MAX_EXCESS else None

    def _true_size(
        self, t: float, y: FloatArray, piece: Piece, peak: float
    ) -> float | None:
        """Return the size that the equation accounts for, if it can be found."""
        length, scale = abs(piece.scale), peak or _size(piece.y)
        reference = RK45(
            self._slope,
            t,
            y,
            piece.t,
            first_step=length,
            rtol=_REFERENCE_TOLERANCE,
            atol=_REFERENCE_TOLERANCE * scale,
        )
        reached = peak
        for _ in range(_REFERENCE_STEPS):
            reference.step()
            reached = max(reached, _size(reference.y))
            if reference.status != "running":
                break
        rise = length * _size(self._slope(reference.t, reference.y))
        if reference.status == "failed":
            # A pole at the very end may lie on either side of it.
            is_inside = abs(reference.t - t) < 0.99 * length
            return np.inf if is_inside and rise > 1e3 * reached else None
        if reached > _SURGE * peak:
            # A solution like t**30 is small beside the error that its slope allows.
            return max(reached, rise)
        if reference.status == "running":
            # It is stiff, or slides along a jump, about which a sound step zigzags.
            return max(reached, min(rise, _MAX_EXCESS * reached))
        return reached

    def _slope(self, t: float, y: FloatArray) -> FloatArray:
        """NaN rejects a trial point, which may be far off the solution."""
        if np.isfinite(y).all():
            with suppress(ArithmeticError, ValueError):
                return self._fun.slope(t, y)
        return np.full_like(y, np.nan)


def _size(array: FloatArray) -> float:
    return float(np.abs(array).max())


def _is_doubtful(coefficients: FloatArray, size: float, peak: float) -> bool:
    """Whether the last terms count, as they do in every step that blows up."""
    degree, rise = len(coefficients) - 1, _size(coefficients[1])
    tail = _size(coefficients[degree if degree < 3 else degree - 1 :])
    # From 0, only the slope sets a scale.
    scale = peak or rise
    # Near a pole, a correction may be so large that it takes the growth back.
    return tail > rise / 10 and tail > (peak / 4 if size > scale else scale)
