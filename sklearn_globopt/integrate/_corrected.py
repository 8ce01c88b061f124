"""The methods that correct a Taylor step of order 2 with the derivatives at its end."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from .._core._checks import check_choice
from ._expansion import Expansion, choose_expansion
from ._fixed import BlendingStepper, Grid, ObrechkoffStepper
from ._function import Function
from ._solver import PolynomialSolver, Stepper, warn_of_unused

_Variant = Callable[[Expansion, Grid], Stepper]


def _blend(weight: float, carries: bool, follows: bool) -> _Variant:
    return partial(
        BlendingStepper,
        slope_weight=weight,
        carries_derivatives=carries,
        follows_prediction=follows,
    )


# 5 / 6 is from (4.16).
_BLENDS = {
    "1.1": _blend(1 / 2, carries=True, follows=True),
    "1.2": _blend(5 / 6, carries=True, follows=True),
    "1.3": _blend(5 / 6, carries=False, follows=False),
    "1.4": _blend(5 / 6, carries=True, follows=False),
}
_CORRECTORS = {
    "TEO": partial(ObrechkoffStepper, n_corrections=1),
    "TE2(E1O)3": partial(ObrechkoffStepper, n_corrections=3),
}


class _CorrectingSolver(PolynomialSolver):
    def _choose(
        self,
        variants: Mapping[str, _Variant],
        variant: str,
        step: float | None,
        derivative: str,
        delta: float | None,
    ) -> None:
        make_stepper = check_choice("variant", variant, variants)
        grid = Grid(self.t, self.t_bound, step)
        expansion = choose_expansion(self._function, grid.step, derivative, delta)
        self._stepper = make_stepper(expansion, grid)


class CorrectedTaylor(_CorrectingSolver):
    """Blend the parabolas at both ends of a constant step, for up to order 4.

    Pass the class as `method` to `scipy.integrate.solve_ivp`, and the options by
    keyword. The error is not controlled.

    Parameters
    ----------
    fun, t0, y0, t_bound, vectorized
        As for `Taylor`.
    step : float
        The length of the steps; the last one may be shorter.
    variant : {"1.1", "1.2", "1.3", "1.4"}, default="1.4"
        The method, as numbered in Mukhametzhanov's thesis (section 4.1):

        - "1.2" follows the Taylor method of order 2, and adds up the corrections in
          its output only. It has order 2, as has "1.1", its case with equal weights.
        - "1.3" goes on from the corrected point, at twice the cost. It has order 3,
          and 4 for linear equations with constant coefficients.
        - "1.4" goes on from the corrected point with the derivatives at the predicted
          one. It has order 3, at the cost of order 2.
    derivative : {"exact", "forward", "central"}, default="exact"
        How y'' is found. The difference formulas call `fun` on floats only.
    delta : float, optional
        Their increment, as for `Taylor`.
    **options
        Have no effect, and give a warning.

    See Also
    --------
    Taylor : Any order, with adaptive steps.

    Examples
    --------
    >>> from scipy.integrate import solve_ivp
    >>> from sklearn_globopt.integrate import CorrectedTaylor
    >>> sol = solve_ivp(
    ...     lambda t, y: y, (0, 1), [1], method=CorrectedTaylor, step=0.2, variant="1.3"
    ... )
    >>> print(f"{sol.y[0, -1]:.5f}")
    2.71825
    """

    def __init__(
        self,
        fun: Function,
        t0: float,
        y0: ArrayLike,
        t_bound: float,
        vectorized: bool = False,
        *,
        step: float,
        variant: str = "1.4",
        derivative: str = "exact",
        delta: float | None = None,
        **options: Any,
    ) -> None:
        super().__init__(fun, t0, y0, t_bound, vectorized)
        self._choose(_BLENDS, variant, step, derivative, delta)
        warn_of_unused(options)


class TaylorObrechkoff(_CorrectingSolver):
    """Correct a constant Taylor step of order 2 by Obrechkoff's formula of order 4.

    Pass the class as `method` to `scipy.integrate.solve_ivp`, and the options by
    keyword. The error is not controlled, and the method is explicit.

    Parameters
    ----------
    fun, t0, y0, t_bound, vectorized
        As for `Taylor`.
    step : float
        The length of the steps; the last one may be shorter.
    variant : {"TEO", "TE2(E1O)3"}, default="TE2(E1O)3"
        The method, as named in Mukhametzhanov's thesis (section 4.3). "TEO" corrects
        once, and has order 3. "TE2(E1O)3" corrects three times, with two more calls of
        `fun` in each step, and has order 4.
    derivative : {"exact", "forward", "central"}, default="exact"
        How y'' is found. The difference formulas call `fun` on floats only.
    delta : float, optional
        Their increment, as for `Taylor`.
    **options
        Have no effect, and give a warning.

    See Also
    --------
    Taylor : Any order, with adaptive steps.

    Examples
    --------
    >>> import math
    >>> from scipy.integrate import solve_ivp
    >>> from sklearn_globopt.integrate import TaylorObrechkoff
    >>> def fun(t, y):
    ...     return [math.cos(t) * y[0]]
    >>> sol = solve_ivp(
    ...     fun, (0, 1), [1], method=TaylorObrechkoff, step=0.01, derivative="central"
    ... )
    >>> print(f"{sol.y[0, -1]:.8f} {math.exp(math.sin(1)):.8f}")
    2.31977682 2.31977682
    """

    def __init__(
        self,
        fun: Function,
        t0: float,
        y0: ArrayLike,
        t_bound: float,
        vectorized: bool = False,
        *,
        step: float,
        variant: str = "TE2(E1O)3",
        derivative: str = "exact",
        delta: float | None = None,
        **options: Any,
    ) -> None:
        super().__init__(fun, t0, y0, t_bound, vectorized)
        self._choose(_CORRECTORS, variant, step, derivative, delta)
        warn_of_unused(options)
