"""Matches told points to asked ones, and warns where they differ too much."""

import math
from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from .._core._box import Box
from .._core._checks import FloatArray
from .._core._options import warn_caller
from .._core._outcome import Point

# A told point answers an asked one within this share of each side, as after rounding.
_ROUNDING = 1e-4
# The tree squares distances, which must not overflow.
_MAX_SHARE = 1e100
# A descent's differences need points this much more exact than tol.
_TOL_IN_BLURS = 10
_STRAY_ROUNDS_TO_WARN = 8


class Matcher:
    """`pending` is the desk's own collection. Call `reindex` when it gains points."""

    def __init__(self, box: Box, tol: float, pending: Collection[Point]) -> None:
        self._lower, self._tol, self._pending = box.lower, tol, pending
        # An integer or a fixed variable keeps its unit, so its values stay apart.
        sides = np.where(box.is_integer, 0, box.upper - box.lower)
        self._units = np.where(sides > 0, sides, 1)
        self._index: tuple[list[Point], KDTree] | None = None
        self._blur = 0.0
        """The furthest that a told point lay from the asked one, in shares."""
        self._rounded: set[Point] = set()
        self._has_stray, self._n_left_pending, self._n_stray_rounds = False, 0, 0
        self._has_warned_of_rounding = self._has_warned_of_strays = False

    @property
    def is_blurred(self) -> bool:
        """Whether the rounding is too coarse for the search to reach `tol`."""
        return self._tol < _TOL_IN_BLURS * self._blur

    def reindex(self) -> None:
        self._index = None

    def match(self, point: Point) -> Point | None:
        """Return the pending point that a told one stands for, if any."""
        if point in self._pending:
            return point
        if not self._pending:
            return None
        place = self._to_shares(point)
        if not np.abs(place).max() < _MAX_SHARE:
            return None
        if self._index is None:
            points = list(self._pending)
            self._index = points, KDTree(self._to_shares(points))
        points, tree = self._index
        near = tree.query_ball_point(place, _ROUNDING, p=math.inf)
        return min(
            (points[row] for row in sorted(near) if points[row] in self._pending),
            key=lambda asked: math.dist(self._to_shares(asked), place),
            default=None,
        )

    def note_answer(self, asked: Point | None, told: Point) -> None:
        """Warn if rounding makes the points repeat."""
        if asked is None:
            self._has_stray = True
            return
        if asked == told:
            return
        offsets = self._to_shares(asked) - self._to_shares(told)
        self._blur = max(self._blur, float(np.abs(offsets).max()))
        is_repeated = told in self._rounded
        self._rounded.add(told)
        if is_repeated and self.is_blurred and not self._has_warned_of_rounding:
            self._has_warned_of_rounding = True
            least_tol = _TOL_IN_BLURS * self._blur
            warn_caller(
                "The told points are rounded, and the search's steps are now smaller "
                f"than the rounding, so points repeat. Pass tol={2 * least_tol:.0e}."
            )

    def begin_round(self) -> None:
        """Warn if, round after round, other points are told than were asked."""
        is_astray = self._has_stray and len(self._pending) > self._n_left_pending
        self._n_stray_rounds = self._n_stray_rounds + 1 if is_astray else 0
        self._has_stray, self._n_left_pending = False, len(self._pending)
        is_habit = self._n_stray_rounds == _STRAY_ROUNDS_TO_WARN
        if is_habit and not self._has_warned_of_strays:
            self._has_warned_of_strays = True
            warn_caller(
                "Asked points stay pending while others are told, so the search learns "
                "little. Tell each value with the point as it was asked; for settings "
                "on a coarse grid, use integrality."
            )

    def _to_shares(self, points: ArrayLike) -> FloatArray:
        return np.asarray(np.subtract(points, self._lower) / self._units)
