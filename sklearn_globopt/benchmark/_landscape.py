"""A function and its constraints on a grid of one or two free variables."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._core._box import Box
from .._core._checks import FloatArray
from .._core._constraints import Constraints
from .._core._objective import Objective
from ._survey import TOLERANCE, excesses_at, values_at


@dataclass(frozen=True)
class Landscape:
    ticks: list[FloatArray]
    """The grid along each free variable. The arrays below have the last one first."""
    values: FloatArray
    excess: FloatArray | None
    """The largest inequality, which is positive where one fails."""
    equalities: list[FloatArray]


def survey(
    objective: Objective,
    constraints: Constraints | None,
    box: Box,
    resolution: int,
    *,
    spares: bool,
) -> Landscape:
    """If `spares`, the objective is not called where an inequality fails."""
    free = np.flatnonzero(box.upper > box.lower)
    ticks = [np.linspace(box.lower[j], box.upper[j], resolution) for j in free]
    shape = (resolution,) * free.size
    points = np.tile(box.lower, (resolution**free.size, 1))
    points[:, free] = np.column_stack([axis.ravel() for axis in np.meshgrid(*ticks)])
    is_called = np.ones(len(points), bool)
    excess, equalities = None, []
    if constraints is not None:
        zeros, inequalities = excesses_at(constraints, points)
        equalities = [column.reshape(shape) for column in zeros.T]
        if inequalities.size:
            # An undefined constraint fails, and contours need finite heights.
            largest = np.nan_to_num(
                inequalities.max(axis=1), nan=1, posinf=1, neginf=-1
            )
            excess = largest.reshape(shape)
            if spares:
                is_called = largest <= 0
    values = np.full(len(points), np.nan)
    values[is_called] = values_at(objective, points[is_called])
    values[np.isinf(values)] = np.nan
    return Landscape(ticks, values.reshape(shape), excess, equalities)


def is_feasible(constraints: Constraints, points: FloatArray) -> NDArray[np.bool_]:
    zeros, inequalities = excesses_at(constraints, points)
    excesses = np.hstack([np.abs(zeros), inequalities])
    return np.asarray(np.all(excesses <= TOLERANCE, axis=1))
