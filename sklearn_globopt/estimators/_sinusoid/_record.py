"""Training data in the units of the search."""

import math
from typing import TypeVar

import numpy as np

from ..._core._checks import FloatArray
from ._sampling import choose_band, find_clock, growth_levels, growth_limits

_Error = TypeVar("_Error", float, FloatArray)

_EPS = float(np.finfo(np.float64).eps)
_EPS_SINGLE = float(np.finfo(np.float32).eps)
# The relative accuracy to which a fit reproduces exact data.
_ACCURACY = 1e-12


class Record:
    """A signal sorted by time, scaled, and freed of the terms that enter linearly.

    Attributes
    ----------
    u : the times, from 0 to 1; the user's are ``t0 + span * u``.
    weight : square roots of the weights over `weight_scale`, their mean.
    base : orthonormal rows that span the weighted intercept, trend and other columns.
    base_map : takes coefficients of `base` to those of 1, u, u^2, ... and the columns.
    is_undetermined : for each of those, whether other terms can stand in for it.
    base_shares : the coefficients of `base` that fit ``(y - y_offset) / y_scale``.
    target : the weighted residual of that fit, and `energy` its sum of squares.
    """

    def __init__(
        self,
        time: FloatArray,
        others: FloatArray,
        y: FloatArray,
        sample_weight: FloatArray | None,
        *,
        trend: int,
        damped: bool,
        frequency_range: tuple[float, float] | None,
    ) -> None:
        if sample_weight is not None or (time[1:] < time[:-1]).any():
            order = np.argsort(time, kind="stable")
            if sample_weight is not None:
                order = order[sample_weight[order] > 0]
                sample_weight = sample_weight[order]
            time, others, y = time[order], others[order], y[order]
        self.n = time.size
        self.t0, self.span = float(time[0]), float(time[-1]) - float(time[0])
        if not 0 < self.span < math.inf:
            raise ValueError(
                "The time column of X must hold at least two different times of "
                f"positive weight, a finite distance apart; it spans {self.span}."
            )
        self.u = (time - self.t0) / self.span
        steps = self.u[1:] - self.u[:-1]
        self.clock = find_clock(self.u, steps)
        self.band = choose_band(steps, self.clock, self.span, frequency_range)
        times = self.u if steps.all() else np.unique(self.u)
        self.growth_limits = growth_limits(times)
        self.growth_levels = growth_levels(times) if damped else [0.0]
        self.n_times = times.size

        self.weight, self.weight_scale = np.ones(self.n), 1.0
        if sample_weight is not None:
            self.weight_scale = float(sample_weight.mean())
            self.weight = np.sqrt(sample_weight / self.weight_scale)
        self.trend = trend
        self._make_base(others)
        if float(y.max()) - float(y.min()) == math.inf:
            raise ValueError("The range of y must be finite in float64; rescale it.")
        self.y_offset = float(y[0])
        centred = y - self.y_offset
        self.y_scale = float(np.abs(centred).max()) or 1.0
        scaled = centred / self.y_scale * self.weight
        self.base_shares = self.base @ scaled
        self.target = scaled - self.base_shares @ self.base
        self.energy = float(self.target @ self.target)
        self._time, self._y = time, y

    def to_rss(self, error: _Error) -> _Error:
        """Return a sum of squares of the search in the user's units."""
        return error * self.weight_scale * self.y_scale * self.y_scale

    def rounding_error(self, top_frequency: float) -> float:
        """Return the RSS that rounding of the data can leave of an exact model."""
        time_error = _resolution(self._time) / self.span
        if self.clock is not None:
            time_error = min(time_error, self.clock.jitter + _EPS)
        value_error = max(_resolution(self._y) / self.y_scale, _ACCURACY)
        phase_error = 2 * math.pi * top_frequency * time_error
        return self.n * value_error**2 + self.energy * phase_error**2

    def _make_base(self, others: FloatArray) -> None:
        root = math.sqrt(self.n)
        self.base = self.weight[None] / root
        self.base_map = np.array([[1 / root]])
        self.is_undetermined = np.zeros(1 + self.trend + others.shape[1], bool)
        if not self.trend and not others.shape[1]:
            return
        powers = self.u[:, None] ** np.arange(1, self.trend + 1)
        columns = np.hstack([powers, others])
        origin = columns[0].copy()
        columns -= origin
        scales = np.abs(columns).max(axis=0)
        scales[scales == 0] = 1.0
        columns /= scales
        means = self.weight**2 @ columns / self.n
        columns = (columns - means) * self.weight[:, None]
        left, values, right = np.linalg.svd(columns, full_matrices=False)
        rank = np.count_nonzero(values > 1e-11 * values[0])
        slopes = right[:rank].T / values[:rank] / scales[:, None]
        self.base = np.ascontiguousarray(np.vstack([self.base, left[:, :rank].T]))
        self.base_map = np.zeros((1 + scales.size, 1 + rank))
        centres = origin + means * scales
        self.base_map[0] = [1 / root, *(-centres @ slopes)]
        self.base_map[1:, 1:] = slopes
        if rank < scales.size:
            # The intercept and each slope, as combinations of the scaled slopes.
            terms = np.vstack([centres / scales, np.eye(scales.size)])
            unseen = terms - terms @ right[:rank].T @ right[:rank]
            sizes = np.maximum(np.abs(terms).max(axis=1), 1)
            self.is_undetermined[:] = np.abs(unseen).max(axis=1) > 1e-8 * sizes


def _resolution(values: FloatArray) -> float:
    """Return the rounding error of `values`, which may once have been float32."""
    size = float(np.abs(values).max())
    was_single = (
        size < 1e38
        and (values.astype(np.float32) == values).all()
        and (np.rint(values) != values).any()
    )
    return size * (_EPS_SINGLE if was_single else _EPS) / 2
