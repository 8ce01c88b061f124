"""What all our solvers share: checks, the count of calls, and dense output."""

import math
import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import DenseOutput, OdeSolver

from .._core._checks import FloatArray, check_real
from ._function import Function, RightHandSide


class Piece(NamedTuple):
    """A step to (t, y), along a polynomial in ``(time - start) / scale``."""

    t: float
    y: FloatArray
    coefficients: FloatArray
    scale: float


class Stepper(Protocol):
    def advance(self, t: float, y: FloatArray) -> Piece | str:
        """Take a step from (t, y), or return the reason why there is none."""


class PolynomialOutput(DenseOutput):
    def __init__(self, t_old: float, piece: Piece) -> None:
        super().__init__(t_old, piece.t)
        self._piece = piece

    def _call_impl(self, t: FloatArray) -> Any:
        x = (t.astype(np.float64) - self.t_old) / self._piece.scale
        return np.polynomial.polynomial.polyval(x, self._piece.coefficients)


class PolynomialSolver(OdeSolver):
    """A subclass checks its options and sets `_stepper`."""

    _stepper: Stepper

    def __init__(
        self, fun: Function, t0: float, y0: ArrayLike, t_bound: float, vectorized: bool
    ) -> None:
        if not callable(fun):
            raise TypeError(f"fun must be callable; got {fun!r}.")
        if np.iscomplexobj(y0):
            raise ValueError(
                "y0 must be real. Integrate the real and imaginary parts of a complex "
                "problem as separate components."
            )
        t0 = check_real("t0", t0)
        if t_bound not in (-math.inf, math.inf):
            t_bound = check_real("t_bound", t_bound)
        start: Any = np.array(y0, order="C")
        super().__init__(fun, t0, start, t_bound, vectorized)
        self._function = RightHandSide(fun, self.n, vectorized)

    def _step_impl(self) -> tuple[bool, str | None]:
        piece = self._stepper.advance(self.t, np.ascontiguousarray(self.y, np.float64))
        self.nfev = self._function.n_calls
        if isinstance(piece, str):
            return False, piece
        self._piece, self.t, self.y = piece, piece.t, piece.y
        return True, None

    def _dense_output_impl(self) -> DenseOutput:
        assert self.t_old is not None
        return PolynomialOutput(self.t_old, self._piece)


def warn_of_unused(names: Iterable[str]) -> None:
    """Word it as SciPy does, so that the same filter applies."""
    if listed := ", ".join(f"`{name}`" for name in names):
        warnings.warn(
            f"The following arguments have no effect for a chosen solver: {listed}.",
            stacklevel=4,
        )
