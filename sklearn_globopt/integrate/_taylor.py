"""The Taylor method, adaptive or with a constant step."""

from typing import Any

from numpy.typing import ArrayLike

from .._core._checks import check_integer
from ._adaptive import DEFAULT_ORDER, AdaptiveStepper
from ._expansion import choose_expansion, is_exact
from ._fixed import Grid, TaylorStepper
from ._function import Function
from ._solver import PolynomialSolver, warn_of_unused

_MAX_ORDER = 100
_ADAPTIVE_OPTIONS = ("rtol", "atol", "first_step", "max_step")


class Taylor(PolynomialSolver):
    """Follow the Taylor series of the solution, whose terms come from `fun` itself.

    Pass the class as `method` to `scipy.integrate.solve_ivp`, and the options by
    keyword. It suits non-stiff problems, above all at tight tolerances.

    Parameters
    ----------
    fun : callable
        ``fun(t, y)``, written with NumPy's arithmetic and elementary functions. It is
        also called on objects that stand for numbers, so it must not convert them to
        floats, and must depend on `t` and `y` alone.
    t0 : float
        The initial time.
    y0 : array_like of shape (n,)
        The initial state, which is real.
    t_bound : float
        The final time, on either side of `t0`. It may be infinite.
    vectorized : bool, default=False
        Whether `fun` takes `y` of shape (n, k). It is called with k = 1.
    step : float, optional
        A constant step, without control of the error; the last one may be shorter.
        By default each step is chosen from `rtol` and `atol`.
    order : int, optional
        The degree of the series, from 1 to 100. By default it follows from `rtol`.
        With `step` the default is 8, or 2 for a difference formula.
    derivative : {"exact", "forward", "central"}, default="exact"
        A difference formula gives y'' for a `fun` that takes floats only. It needs
        `step`, and the order is 2.
    delta : float, optional
        The increment of the difference formula, in units of `t`: by default 1e-6
        (forward) or 1e-3 (central) times `step`.
    **options
        Without `step`, the following. Any other option gives a warning.

        rtol, atol : float or array_like of shape (n,), default=1e-3, 1e-6
            The error of each step stays below ``atol + rtol * abs(y)`` in every
            component. `rtol` may be as small as the machine epsilon.
        first_step, max_step : float, optional
            Upper limits on the first step and on every step. By default the first is
            short, so that an early event is not stepped over.

    Attributes
    ----------
    nfev : int
        The calls of `fun`, of every kind. The other attributes are those of
        `scipy.integrate.OdeSolver`.

    See Also
    --------
    CorrectedTaylor, TaylorObrechkoff : Orders 3 and 4 from two derivatives.

    Notes
    -----
    `fun` is recorded once, and compiled recurrences give the series from the record.
    One call in each step confirms that it still holds. A function that cannot be
    recorded, such as one with an ``if`` on `t` or `y`, is called on
    `~sklearn_globopt.grossone.Gross` numbers instead, once for each term.

    Adaptive steps stop at kinks and jumps. A blow-up, a very stiff problem or a
    solution that slides along a jump ends the run with a message. So does a constant
    step that runs into a pole, or grows tenfold where the solution does not.

    With `step`, this is Method 1.0 of Mukhametzhanov's thesis (section 4.1), and a
    single step is its method TIC.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy.integrate import solve_ivp
    >>> from sklearn_globopt.integrate import Taylor
    >>> def fun(t, y):
    ...     return np.cos(t) * y
    >>> sol = solve_ivp(fun, (0, 10), [1], method=Taylor, rtol=1e-14, atol=1e-14)
    >>> print(f"{sol.y[0, -1]:.12f} {np.exp(np.sin(10)):.12f}")
    0.580409662047 0.580409662047
    """

    def __init__(
        self,
        fun: Function,
        t0: float,
        y0: ArrayLike,
        t_bound: float,
        vectorized: bool = False,
        *,
        step: float | None = None,
        order: int | None = None,
        derivative: str = "exact",
        delta: float | None = None,
        **options: Any,
    ) -> None:
        super().__init__(fun, t0, y0, t_bound, vectorized)
        if order is not None:
            order = check_integer("order", order, at_least=1, at_most=_MAX_ORDER)
        if not is_exact(derivative):
            if step is None or order not in (None, 2):
                raise ValueError(
                    f"derivative={derivative!r} needs a step and order 2; got "
                    f"step={step!r} and order={order!r}."
                )
            order = 2
        if step is None:
            if delta is not None:
                options["delta"] = delta
            own = {key: options.pop(key) for key in _ADAPTIVE_OPTIONS if key in options}
            self._stepper = AdaptiveStepper(
                self._function, self.t, self.t_bound, order, **own
            )
        else:
            grid = Grid(self.t, self.t_bound, step)
            expansion = choose_expansion(self._function, grid.step, derivative, delta)
            self._stepper = TaylorStepper(expansion, grid, order or DEFAULT_ORDER)
        warn_of_unused(options)
