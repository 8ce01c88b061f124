"""`root_on_curve`."""

import math
from typing import Any, Unpack, cast

import numpy as np
from scipy import LowLevelCallable
from scipy.optimize import OptimizeResult

from .._core._box import BoundsLike
from .._core._callables import Function
from .._core._checks import check_real
from .._core._options import MAXFEV_WITH_OWN_RULE, CommonOptions
from .._core._problem import Problem
from .._core._returns import as_numbers
from .._core._search import SinglePoint
from .._core._task import Task
from ..optimize._bolzano._slope import SlopeBound
from ..optimize._curves._choice import check_curve
from ..optimize._curves._walks import Walk
from ._curve_sweep import CurveSweep, least_tol
from ._mapped import Magnitude
from ._options import RunOptions, check_f

# Shares of lipschitz * diagonal, the most by which the norm can vary in the box.
_DEFAULT_TOL = 1e-9
_LOOSEST_DEFAULT_TOL = 1e-4


def root_on_curve(
    f: Function,
    bounds: BoundsLike,
    *,
    lipschitz: float,
    args: tuple[object, ...] = (),
    curve: str = "hilbert",
    tol: float | None = None,
    **options: Unpack[RunOptions],
) -> OptimizeResult:
    """Find a root of an equation or a system in a box, or prove that there is none.

    The search follows a curve through the box, by steps that `lipschitz` shows to
    be too short to pass a root [1]_. It needs no guess, derivative or sign change,
    and the number of equations is free. It suits up to three or four variables.

    Parameters
    ----------
    f : callable, LowLevelCallable or Problem
        ``f(x, *args)``, which returns a number or an array of them. A
        `LowLevelCallable` returns one number: for a system, its norm.
    bounds : (float, float), sequence of pairs, or Bounds
        Finite bounds. With a bare pair `x` is a float, and otherwise an array.
    lipschitz : float
        A bound on ``|f(x) - f(y)| / |x - y|`` in the box, in Euclidean norms. If the
        trials contradict it, as any that is not finite does, the search goes on but
        may pass a root, `status` is 7, and nothing is proven.
    args : tuple, default=()
        Extra arguments of `f`.
    curve : {"hilbert", "cherruault"}, default="hilbert"
        The curve. The cost of ``"cherruault"`` grows as ``1 / tol`` or faster at
        an isolated root, so it suits a single equation or a loose `tol`.
    tol : float, optional
        A point is a root if the norm of `f` is at most this. The default is 1e-9 of
        `lipschitz` times the box's diagonal, or up to 1e-4 of it if the curve can
        resolve no less. One that it cannot resolve raises ``ValueError``.
    **options
        `maxfev` (1e6 by default), `maxiter`, `maxtime`, `callback`, `history`,
        `disp`, `progress` and `checkpoint`, as for `sklearn_globopt.global_minimize`.
        Each trial is an iteration, and each value is a norm.

    Returns
    -------
    OptimizeResult
        ``root``
            The first root met along the curve; filled with NaN if none was found.
        ``success``, ``status``, ``message``
            `success` is true, and `status` 0, if the search finished, with or
            without a root. Other values of `status` are as for `first_root`.
        ``proven``
            Whether `lipschitz`, if valid, excludes any root in the whole box.
        ``lower_bound``
            If `proven`, a positive bound on the norm of `f`; else -inf.
        ``x``, ``fun``
            The trial of least norm, and that norm.
        ``nfev``, ``nit``, ``x_iters``, ``func_vals``
            As for `sklearn_globopt.global_minimize`.

    See Also
    --------
    first_root : Faster in one variable, and needs no constant.
    sklearn_globopt.optimize.bolzano : Minimizes by this iteration.

    References
    ----------
    .. [1] J. Abaffy and A. Galántai, "An always convergent algorithm for global
       minimization of multivariable continuous functions", section 2.

    Examples
    --------
    >>> from sklearn_globopt.roots import root_on_curve
    >>> def circle_and_line(x, offset):
    ...     return [x[0] ** 2 + x[1] ** 2 - 1, x[0] - x[1] - offset]
    >>> box = [(0, 2), (0, 2)]
    >>> root_on_curve(circle_and_line, box, lipschitz=6, args=(0.2,)).root.round(6)
    array([0.8, 0.6])
    >>> res = root_on_curve(circle_and_line, box, lipschitz=6, args=(1.5,))
    >>> res.root, res.proven
    (array([nan, nan]), True)
    """
    check_f(f)
    lipschitz = check_real("lipschitz", lipschitz, above=0)
    if tol is not None:
        tol = check_real("tol", tol, above=0)
    for name in ("jac", "f_target", "constraints", "vectorized"):
        if options.get(name) is not None and options.get(name) is not False:
            raise ValueError(f"root_on_curve takes no {name}.")
    task = Task(_as_one_number(f), None, args, bounds, cast(CommonOptions, options))
    task.objective = Magnitude(task.objective)
    make_walk = check_curve(curve, task.box.n_free)
    maxfev = task.settings.maxfev or MAXFEV_WITH_OWN_RULE
    if task.box.n_free:
        slope = SlopeBound(lipschitz, task.box)
        walk = make_walk(slope.sides)
        tol = _resolvable(tol, slope, walk)
        sweep = CurveSweep(slope, walk, tol)
        result = task.solve(lambda: sweep, maxfev)
    else:
        tol = tol or 0.0
        result = task.solve(SinglePoint, maxfev)
        if tol < result["fun"] < math.inf:
            result["lower_bound"] = result["fun"]
    result["root"] = result["x"] * (1.0 if result["fun"] <= tol else math.nan)
    result["proven"] = result["lower_bound"] > 0
    return result


def _as_one_number(f: Function) -> Function:
    """Return a function whose absolute value is the norm of `f`."""
    if isinstance(f, LowLevelCallable | Problem):
        return f

    def norm(x: Any, *args: object) -> float:
        returned = f(x, *args)
        if isinstance(returned, float):
            return returned
        values = as_numbers("f", returned, None)
        if not values.size:
            raise ValueError(f"f must return at least one number; got {returned!r}.")
        if values.size == 1:
            return float(values[0])
        # Unlike a sum of squares, it neither overflows nor underflows.
        return math.hypot(*values.tolist())

    return norm


def _resolvable(tol: float | None, slope: SlopeBound, walk: Walk) -> float:
    least, scale = least_tol(slope, walk), slope.constant * slope.diagonal
    if tol is None:
        tol = float(np.clip(least, _DEFAULT_TOL * scale, _LOOSEST_DEFAULT_TOL * scale))
    if tol < least:
        raise ValueError(
            f"tol={tol:.3g} is below {1.01 * least:.3g}, the limit of what the curve "
            f"resolves for this lipschitz and these bounds in {walk.n_variables} "
            "variables."
        )
    return tol
