"""The first time at which a fitted signal, less its level, reaches zero."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._core._checks import FloatArray
from .._core._result import Status
from ..roots import first_root
from ._slope_bound import SlopeBound

Signal = Callable[[FloatArray], FloatArray]

# A call of predict costs about as much for many rows as for one, so a scan is cheap.
_GRID_SIZE = 2049
# Each trial is such a call.
_MAXFEV = 20_000
# Without a bound the scan has done most of the work.
_TOL_WITHOUT_BOUND = 1e-5
# Leaves room for the rounding of a prediction with a large offset.
_BOUND_MARGIN = 1.01


class Passage(NamedTuple):
    time: float
    """Of the passage or, if there is none, of the closest approach."""
    margin: float
    """The distance from the level there; 0 for a passage."""
    proven: bool
    doubt: str = ""


def monotone_passage(
    signal: Signal, nodes: FloatArray, start: float, end: float
) -> Passage:
    """For a signal that is monotone between `nodes`, which therefore tell all."""
    return _scan(signal, nodes, start, end, True)._replace(proven=True)


def general_passage(
    signal: Signal,
    samples: FloatArray,
    start: float,
    end: float,
    slope_bound: SlopeBound | None,
) -> Passage:
    """Scan, and then search all that lies before the scan's first passage."""
    grid = np.linspace(start, end, _GRID_SIZE)
    scanned = _scan(signal, np.concatenate([samples, grid]), start, end, False)
    if scanned.margin == 0:
        end = scanned.time
        if end == start:
            return scanned._replace(proven=True)
    lipschitz = None
    if slope_bound is None:
        if _is_staircase(signal, grid):
            return scanned
    else:
        # The floor stands in for the 0 of a constant signal.
        slope = max(_BOUND_MARGIN * slope_bound(start, end), 1e-200)
        lipschitz = slope if slope * (end - start) < math.inf else None
    result = first_root(
        _of_one_time(signal),
        (start, end),
        lipschitz=lipschitz,
        tol=_TOL_WITHOUT_BOUND if lipschitz is None else None,
        maxfev=_MAXFEV,
    )
    passages = [time for time in [result.root, *result.discontinuities] if time <= end]
    proven = bool(result.proven)
    if passages:
        passage = Passage(float(min(passages)), 0.0, proven)
    elif scanned.margin == 0 or not abs(result.fun) < scanned.margin:
        passage = scanned._replace(proven=proven and scanned.margin > 0)
    else:
        passage = Passage(result.x, abs(result.fun), proven)
    if result.status == Status.CONTRADICTED:
        doubt = "The predictions contradict the estimator's lipschitz_bound."
    elif result.status == Status.MAXFEV and not proven:
        doubt = (
            f"The search stopped after {_MAXFEV} predictions, and may have missed a "
            "brief passage; narrow `bounds`."
        )
    elif result.undefined.size:
        doubt = "The prediction is not finite in part of `bounds`."
    else:
        doubt = ""
    return passage._replace(doubt=doubt)


def _scan(
    signal: Signal, times: FloatArray, start: float, end: float, is_monotone: bool
) -> Passage:
    """Refine the first sign change among the times, or else return the closest."""
    times = np.unique(np.append(times[(start < times) & (times < end)], [start, end]))
    values = signal(times)
    signs = np.where(np.isfinite(values), np.sign(values), np.nan)
    reached = signs == 0
    reached[1:] |= signs[1:] * signs[:-1] < 0
    if not reached.any():
        distances = np.where(np.isfinite(values), np.abs(values), np.inf)
        closest = distances.argmin()
        return Passage(float(times[closest]), float(distances[closest]), False)
    index = int(reached.argmax())
    time = float(times[index])
    # An exact zero may lie within a flat stretch, unless the times are the nodes.
    if signs[index] != 0 or (index > 0 and not is_monotone):
        result = first_root(
            _of_one_time(signal), (times[index - 1], time), maxfev=_MAXFEV
        )
        time = min(t for t in [time, result.root, *result.discontinuities] if t <= time)
    return Passage(float(time), 0.0, False)


def _is_staircase(signal: Signal, grid: FloatArray) -> bool:
    """Whether the signal is flat almost everywhere, as a forest's prediction is.

    A search would trace each stair near the level, and learn nothing from it.
    """
    nudged = grid[:-1] + 1e-4 * np.diff(grid)
    if np.any(nudged == grid[:-1]):
        return False
    return bool(np.mean(signal(nudged) == signal(grid[:-1])) > 0.99)


def _of_one_time(signal: Signal) -> Callable[[float], float]:
    return lambda time: float(signal(np.array([time]))[0])
