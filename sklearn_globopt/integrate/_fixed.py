"""The methods with a constant step, from chapter 4 of the thesis."""

import math
from abc import ABC, abstractmethod

import numpy as np

from .._core._checks import FloatArray, check_real
from . import _messages
from ._expansion import Expansion
from ._growth import GrowthWatch
from ._solver import Piece


class Grid:
    """The points t0 + i step, computed afresh so that rounding does not add up."""

    def __init__(self, t0: float, t_bound: float, step: float | None) -> None:
        self.step = check_real("step", step, above=0)
        self._t0, self._t_bound, self._count = t0, t_bound, 0
        self._signed_step = math.copysign(self.step, t_bound - t0)

    def next_point(self) -> float:
        self._count += 1
        t = self._t0 + self._count * self._signed_step
        rounding = 4 * math.ulp(max(abs(t), abs(self._t0))) / self.step
        steps_left = (self._t_bound - t) / self._signed_step
        return self._t_bound if steps_left < min(rounding + 1e-9, 0.5) else t


class FixedStepper(ABC):
    def __init__(self, expansion: Expansion, grid: Grid) -> None:
        self._expansion, self._grid = expansion, grid
        self._watch = GrowthWatch(expansion.fun)

    def advance(self, t: float, y: FloatArray) -> Piece | str:
        end = self._grid.next_point()
        if end == t:
            return _messages.STEP_TOO_SMALL
        try:
            with np.errstate(over="ignore", invalid="ignore"):
                coefficients = self._polynomial(t, y, end)
                # In the order of Horner's rule, so that dense output ends on y.
                last = _finite(np.cumsum(coefficients[::-1], axis=0)[-1].copy())
        except _NotFiniteError:
            return _messages.NOT_FINITE
        piece = Piece(end, last, coefficients, end - t)
        return self._watch.verdict(t, y, piece) or piece

    @abstractmethod
    def _polynomial(self, t: float, y: FloatArray, end: float) -> FloatArray:
        """Return the solution on the step, in ``(time - t) / (end - t)``."""


class TaylorStepper(FixedStepper):
    """Method 1.0; a single step of it is TIC."""

    def __init__(self, expansion: Expansion, grid: Grid, order: int) -> None:
        super().__init__(expansion, grid)
        self._order = order

    def _polynomial(self, t: float, y: FloatArray, end: float) -> FloatArray:
        return self._expansion.expand(t, y, end - t, self._order)


class CorrectingStepper(FixedStepper):
    """Predicts w by a step of order 2, and corrects it with the derivatives at w.

    A pair of derivatives is held as ``h y'`` and ``h**2 y'' / 2``, called f and g.
    """

    # The pair that the last step left for this one, and the h of that step.
    _carried: tuple[FloatArray, FloatArray, float] | None = None

    def _pair(self, t: float, y: FloatArray, h: float) -> tuple[FloatArray, FloatArray]:
        _, f, g = self._expansion.expand(t, _finite(y), h, 2)
        return f, g

    def _pair_before(
        self, t: float, y: FloatArray, h: float
    ) -> tuple[FloatArray, FloatArray]:
        """At the end of a step, take the side within it: fun may jump or end there."""
        f, g = self._pair(t, y, -h)
        return -f, g

    def _start(
        self, t: float, y: FloatArray, h: float
    ) -> tuple[FloatArray, FloatArray]:
        if self._carried is None:
            return self._pair(t, y, h)
        f, g, last_h = self._carried
        return f * (h / last_h), g * (h / last_h) ** 2


class BlendingStepper(CorrectingStepper):
    """Methods 1.1 to 1.4: the blend (4.12) of the parabolas at the two ends.

    Its constant term is y itself, or the tables and the orders do not come out.
    """

    def __init__(
        self,
        expansion: Expansion,
        grid: Grid,
        *,
        slope_weight: float,
        carries_derivatives: bool,
        follows_prediction: bool,
    ) -> None:
        super().__init__(expansion, grid)
        self._weight = slope_weight
        self._carries, self._follows = carries_derivatives, follows_prediction
        self._path: FloatArray | None = None

    def _polynomial(self, t: float, y: FloatArray, end: float) -> FloatArray:
        h = end - t
        f0, g0 = self._start(t, y, h)
        w = (y if self._path is None else self._path) + f0 + g0
        f1, g1 = self._pair_before(end, w, h)
        if self._carries:
            self._carried = f1, g1, h
        if self._follows:
            self._path = w
        rise = self._weight * f0 + (1 - self._weight) * (f1 - 2 * g1) + (g0 + g1) / 2
        return _hermite(y, rise, f0, f1)


class ObrechkoffStepper(CorrectingStepper):
    """(4.29) with one correction and (4.30) with three, both started from y0."""

    def __init__(self, expansion: Expansion, grid: Grid, n_corrections: int) -> None:
        super().__init__(expansion, grid)
        self._n_corrections = n_corrections

    def _polynomial(self, t: float, y: FloatArray, end: float) -> FloatArray:
        h = end - t
        f0, g0 = self._start(t, y, h)
        f1, g1 = self._pair_before(end, y + f0 + g0, h)
        known = f0 / 2 - (g1 - g0) / 6
        for _ in range(self._n_corrections - 1):
            f1 = h * self._expansion.fun.slope(end, _finite(y + known + f1 / 2))
        self._carried = f1, g1, h
        return _hermite(y, known + f1 / 2, f0, f1)


def _hermite(
    y: FloatArray, rise: FloatArray, f0: FloatArray, f1: FloatArray
) -> FloatArray:
    """The cubic through both ends with both slopes, whose error is of order 4."""
    return np.array([y, f0, 3 * rise - 2 * f0 - f1, f0 + f1 - 2 * rise])


class _NotFiniteError(Exception):
    """Ends a step before fun is called on such a point."""


def _finite(y: FloatArray) -> FloatArray:
    if not np.isfinite(y).all():
        raise _NotFiniteError
    return y
