"""Sources of the Taylor coefficients of the solution through a point.

``expand(t, y, scale, order)`` returns the rows ``y^(k)(t) * scale**k / k!`` for k from
0 to `order`. At a kink they are those on the side to which `scale` points.
"""

import math

import numpy as np

from .._core._checks import FloatArray, check_choice, check_real
from .._trace._record import record
from .._trace._tape import MAX_STEPS
from ._function import RightHandSide
from ._infinitesimal import expand_by_calls
from ._program import make_program
from ._recurrence import Recurrence

_OPERATIONS_PER_COMPONENT = 50


class ExactExpansion:
    """Uses the record of the function where there is one, and `Gross` otherwise.

    At each point, one call on floats confirms that the record still holds.
    """

    def __init__(self, fun: RightHandSide) -> None:
        self.fun = fun
        self.recurrence: Recurrence | None = None
        self.n_operations = 0
        # The error that cut the latest series short, if one did.
        self.reason: str | None = None
        self._may_record = True

    def expand(self, t: float, y: FloatArray, scale: float, order: int) -> FloatArray:
        if self._may_record:
            slope = self.fun.slope(t, y)
            if self.recurrence is None or not self.recurrence.agrees(t, y, slope):
                self.fun.check_repeatable(t, y, slope)
                self.recurrence = self._record(t, y, slope)
                self._may_record = self.recurrence is not None
        if self.recurrence is None:
            rows, self.reason = expand_by_calls(self.fun, t, y, scale, order)
            return rows
        return self.recurrence.expand(t, y, scale, order)

    def _record(self, t: float, y: FloatArray, slope: FloatArray) -> Recurrence | None:
        fun, n = self.fun, len(y)
        limit = MAX_STEPS + _OPERATIONS_PER_COMPONENT * n
        try:
            tape = record(lambda x: fun(x[0], x[1:]), (n + 1,), n, limit)
        except Exception:
            # It has just worked on floats, so the symbols are the cause.
            return None
        program = make_program(tape)
        self.n_operations = len(program.tape.steps)
        recurrence = Recurrence(program)
        return recurrence if recurrence.agrees(t, y, slope) else None


class DifferenceExpansion:
    """Order 2 from floats alone: (4.25) or (4.26), along the direction of motion."""

    def __init__(self, fun: RightHandSide, delta: float, is_central: bool) -> None:
        self.fun, self._delta, self._is_central = fun, delta, is_central

    def expand(self, t: float, y: FloatArray, scale: float, order: int) -> FloatArray:
        slope = self.fun.slope(t, y)
        # The distance by which t really moves.
        delta = (t + math.copysign(max(self._delta, math.ulp(t)), scale)) - t
        ahead = self.fun.slope(t + delta, y + delta * slope)
        if self._is_central:
            change = (ahead - self.fun.slope(t - delta, y - delta * slope)) / 2
        else:
            change = ahead - slope
        return np.array([y, scale * slope, scale * change * (scale / delta) / 2])


Expansion = ExactExpansion | DifferenceExpansion

# The default delta, as a share of the step. It balances truncation against rounding
# where the solution changes over some hundred steps.
_DELTA_SHARES = {"exact": 0.0, "forward": 1e-6, "central": 1e-3}


def is_exact(derivative: str) -> bool:
    return not check_choice("derivative", derivative, _DELTA_SHARES)


def choose_expansion(
    fun: RightHandSide, step: float, derivative: str, delta: float | None
) -> Expansion:
    if is_exact(derivative):
        if delta is not None:
            raise ValueError("delta needs derivative='forward' or 'central'.")
        return ExactExpansion(fun)
    derivative = derivative.lower()
    if delta is None:
        delta = step * _DELTA_SHARES[derivative]
    delta = check_real("delta", delta, above=0)
    return DifferenceExpansion(fun, delta, is_central=derivative == "central")
