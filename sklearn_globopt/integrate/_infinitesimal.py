"""Taylor coefficients of a solution, by calling its equation on `Gross` numbers."""

import math
import traceback
from typing import Any

import numpy as np

from .._core._arithmetic._array import NumberArray
from .._core._arithmetic._stand_ins import NEEDS_FLOATS
from .._core._checks import FloatArray
from ..grossone import Gross, TruncationError
from ._function import RightHandSide
from ._lenient import Lenient

_ADVICE = (
    "fun works on floats, but not on the numbers that give its derivatives. Write "
    "np.sin for math.sin and so on, leave out float(...) and dtype=float, and return a "
    "list or fill np.zeros_like(y), not np.zeros(n). If it must have floats (compiled "
    "code, interpolation, sparse matrices), give a second-order method a step and "
    "derivative='central'."
)


def expand_by_calls(
    fun: RightHandSide, t: float, y: FloatArray, scale: float, order: int
) -> tuple[FloatArray, str | None]:
    """Return the rows ``y^(k)(t) * scale**k / k!``, with NaN where there is none.

    The error that ended the series, if one did, is quoted beside them.

    Term k of the slope gives term k + 1 of the solution. Differences of Euler steps,
    (3.11)-(3.14), take as many calls and lose digits.
    """
    rows = np.full((order + 1, len(y)), np.nan)
    rows[0] = y
    is_lenient, reason = False, None
    for k in range(order):
        try:
            try:
                terms = _slope_term(fun, t, rows[: k + 1], scale, is_lenient)
            except (ArithmeticError, ValueError) as error:
                if is_lenient or not _is_singularity(error):
                    raise
                # The slope may not need the value that failed. Plain numbers come
                # first because they are faster.
                is_lenient = True
                terms = _slope_term(fun, t, rows[: k + 1], scale, is_lenient)
        except Exception as error:
            # An error that floats raise as well is the user's own.
            slope = fun.slope(t, y)
            if not _is_singularity(error):
                if isinstance(error, NEEDS_FLOATS):
                    raise TypeError(f"{_ADVICE} It raised {error!r}.") from error
                error.add_note("fun was called on Gross numbers, just beside a point.")
                raise
            terms = slope.tolist() if k == 0 else [math.nan]
            reason = str(error) if isinstance(error, _NoSeriesError) else repr(error)
        rows[k + 1] = [scale * term / (k + 1) for term in terms]
        if not np.isfinite(rows[k + 1]).all():
            break
    return rows, reason


class _NoSeriesError(ArithmeticError):
    """The slope depends on a value without a series."""


def _slope_term(
    fun: RightHandSide, t: float, rows: FloatArray, scale: float, is_lenient: bool
) -> list[float]:
    k = len(rows) - 1

    def number(terms: dict[float, float], remainder: float | None) -> Gross | Lenient:
        value = Gross(terms, remainder=remainder)
        return Lenient(value) if is_lenient else value

    time = number({0: t, -1: scale}, -max(k + 1, 2))

    def call(remainder: float | None) -> list[float]:
        y = np.empty(fun.n, object)
        for i, column in enumerate(rows.T.tolist()):
            y[i] = number({-j: c for j, c in enumerate(column)}, remainder)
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
    if isinstance(value, Lenient):
        if value.reason:
            raise _NoSeriesError(value.reason)
        value = value.value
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
