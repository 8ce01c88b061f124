"""Taylor coefficients of a solution, by calling its equation on `Gross` numbers."""

import math
import traceback
from typing import Any

import numpy as np

from .._core._arithmetic._array import NumberArray
from .._core._checks import FloatArray
from .._trace._caught import SYMBOL_ERRORS
from ..grossone import Gross, TruncationError
from ._function import RightHandSide

_ADVICE = (
    "fun works on floats, but not on the numbers that give its derivatives. Write "
    "np.sin for math.sin and so on, leave out float(...) and dtype=float, and return a "
    "list or fill np.zeros_like(y), not np.zeros(n). If it must have floats (compiled "
    "code, interpolation, sparse matrices), give a second-order method a step and "
    "derivative='central'."
)


def expand_by_calls(
    fun: RightHandSide, t: float, y: FloatArray, scale: float, order: int
) -> FloatArray:
    """Return the rows ``y^(k)(t) * scale**k / k!``, with NaN where there is none.

    Term k of the slope gives term k + 1 of the solution. Differences of Euler steps,
    (3.11)-(3.14), take as many calls and lose digits.
    """
    rows = np.full((order + 1, len(y)), np.nan)
    rows[0] = y
    for k in range(order):
        try:
            terms = _slope_term(fun, t, rows[: k + 1], scale)
        except Exception as error:
            # An error that floats raise as well is the user's own.
            slope = fun.slope(t, y)
            if not _is_singularity(error):
                if isinstance(error, SYMBOL_ERRORS):
                    raise TypeError(f"{_ADVICE} It raised {error!r}.") from error
                error.add_note("fun was called on Gross numbers, just beside a point.")
                raise
            terms = slope.tolist() if k == 0 else [math.nan]
        rows[k + 1] = [scale * term / (k + 1) for term in terms]
        if not np.isfinite(rows[k + 1]).all():
            break
    return rows


def _slope_term(
    fun: RightHandSide, t: float, rows: FloatArray, scale: float
) -> list[float]:
    k = len(rows) - 1
    time = Gross({0: t, -1: scale}, remainder=-max(k + 1, 2))

    def call(remainder: float | None) -> list[float]:
        y = np.empty(fun.n, object)
        for i, column in enumerate(rows.T.tolist()):
            y[i] = Gross({-j: c for j, c in enumerate(column)}, remainder=remainder)
        with np.errstate(all="ignore"):
            slope = np.asarray(fun(time, y.view(NumberArray)), object)
        return [_term(component, k) for component in slope.flat]

    try:
        return call(-k - 1)
    except TruncationError:
        # A comparison is tied in all the terms so far; take the later ones as zero.
        return call(None)


def _term(value: Any, k: int) -> float:
    if isinstance(value, np.ndarray):
        value = value.item()
    if not isinstance(value, Gross):
        return float(value) if k == 0 else 0 * float(value)
    if any(power > 0 or (power > -k and power % 1) for power in value.terms):
        return math.nan
    return value.coefficient(-k)


def _is_singularity(error: Exception) -> bool:
    """Whether the arithmetic itself found no series, as for sqrt just below 0."""
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    is_ours = frame.f_globals.get("__name__", "").startswith("sklearn_globopt.")
    return isinstance(error, ArithmeticError) or (
        is_ours and isinstance(error, ValueError)
    )
