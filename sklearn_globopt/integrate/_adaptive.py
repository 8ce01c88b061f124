"""The Taylor method with its own order and steps."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from .._core._checks import FloatArray, check_real, check_real_array
from ._expansion import ExactExpansion
from ._function import RightHandSide
from ._progress import ProgressWatch
from ._solver import Piece
from ._step_control import StepControl

_EPSILON = float(np.finfo(float).eps)
# The order for the default rtol, which also serves a constant step.
DEFAULT_ORDER = 8


class AdaptiveStepper:
    def __init__(
        self,
        fun: RightHandSide,
        t0: float,
        t_bound: float,
        order: int | None,
        *,
        rtol: ArrayLike = 1e-3,
        atol: ArrayLike = 1e-6,
        first_step: float | None = None,
        max_step: float = math.inf,
    ) -> None:
        rtol = _check_tolerance("rtol", rtol, fun.n)
        atol = _check_tolerance("atol", atol, fun.n)
        if first_step is not None:
            span = abs(t_bound - t0)
            first_step = check_real("first_step", first_step, above=0, at_most=span)
        if not np.array_equal(max_step, math.inf):
            max_step = check_real("max_step", max_step, above=0)
        if np.any(rtol < _EPSILON):
            warnings.warn(
                f"At least one element of `rtol` is too small. Using {_EPSILON}.",
                stacklevel=4,
            )
            rtol = np.maximum(rtol, _EPSILON)
        expansion = ExactExpansion(fun)
        self._control = StepControl(
            expansion,
            t0,
            t_bound,
            order or _order_for(np.min(rtol, initial=1)),
            rtol,
            atol,
            first_step or math.inf,
            max_step,
        )
        self._watch = ProgressWatch(expansion, t0, t_bound, atol)

    def advance(self, t: float, y: FloatArray) -> Piece | str:
        control = self._control
        if failure := control.advance(t, y):
            return failure
        piece = Piece(control.t, control.y, control.coefficients, control.scale)
        return self._watch.verdict(piece, control.was_idle) or piece


def _order_for(rtol: float) -> int:
    """Work of order**2 in a step of rtol**(1 / order) is least at -log(rtol) / 2.

    The cost of a step that does not grow with the order calls for somewhat more.
    """
    return max(math.ceil(3 - 0.6 * math.log(rtol)), DEFAULT_ORDER)


def _check_tolerance(name: str, value: ArrayLike, n: int) -> FloatArray:
    array = check_real_array(name, value)
    if array.shape not in ((), (n,)) or not np.all(array >= 0):
        raise ValueError(
            f"{name} must be a non-negative number, or one for each of the {n} "
            f"components of y0; got {value!r}."
        )
    return np.full(n, np.minimum(array, np.finfo(float).max))
