"""`diagonal_bundle`: checks its options and composes the search."""

from typing import Unpack

from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ..._core._box import WHOLE_SPACE, BoundsLike, bounds_nothing
from ..._core._callables import Function
from ..._core._checks import check_flag, check_real
from ..._core._options import MAXFEV_WITH_OWN_RULE, CommonOptions
from ..._core._result import Status
from ..._core._task import Task
from ._search import BundleSearch

_PAPER_TOL = 1e-10
_LIMITS = (Status.MAXFEV, Status.MAXITER, Status.MAXTIME)
_SUSPICIOUS_STRAIGHT_STEPS = 20


def diagonal_bundle(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[object, ...] = (),
    *,
    bounds: BoundsLike | None = None,
    grossone: bool = True,
    epsilon: float = 1e-10,
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    """Descend from `x0` on a function with kinks, given a subgradient.

    This local method, Grossone-D-Bundle [1]_, is meant for convex functions of many
    variables: a trial costs time and memory in proportion to their number. It gains
    the first few digits quickly, but at a kink it seldom meets its stopping rule, so
    set `maxfev`, `maxtime` or `f_target`.

    Pass this function as `method` to `scipy.optimize.minimize`.

    Parameters
    ----------
    fun : callable, LowLevelCallable or Problem
        The objective, ``fun(x, *args) -> float``. The search steps back from a point
        where it or `jac` is not finite.
    x0 : array-like
        The starting point.
    args : tuple, default=()
        Extra arguments of `fun` and `jac`.
    bounds : None
        The method has no box. A finite bound raises ValueError, as does a constraint.
    grossone : bool, default=True
        Whether steps and changes of the subgradient up to `epsilon` count as
        infinitesimal in the update of the diagonal metric. False gives the standard
        update, which only keeps each curvature at or above `epsilon`.
    epsilon : float, default=1e-10
        That threshold, which is positive.
    **options
        The options of every solver: see `sklearn_globopt.global_minimize`.
        `jac` is required, unless `fun` is a Problem that has one. It may return any
        subgradient, and is called at each trial where `fun` is finite. `tol` bounds
        the predicted decrease, in the units of `fun`, and defaults to 1e-10.
        `maxfev` defaults to 1e6.

    Returns
    -------
    OptimizeResult
        See `sklearn_globopt.global_minimize`. `x` is the best point tried, and `nit`
        counts serious and null steps. `success` needs the stopping rule or
        `f_target`; a spent budget is not success.

    References
    ----------
    .. [1] M. S. Mukhametzhanov, "Global Optimization, Ordinary Differential
       Equations and Infinity Computing", PhD thesis, University of Calabria, 2018,
       section 3.3.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy.optimize import minimize
    >>> from sklearn_globopt.optimize import diagonal_bundle
    >>> def fun(x):
    ...     return abs(x[0] - 1) + (x[1] - 2) ** 2
    >>> def subgradient(x):
    ...     return np.array([np.sign(x[0] - 1), 2 * (x[1] - 2)])
    >>> res = minimize(fun, [0.3, 0.3], jac=subgradient, method=diagonal_bundle)
    >>> res.x.round(4), res.success
    (array([1., 2.]), True)
    """
    if not bounds_nothing(bounds):
        raise ValueError("diagonal_bundle cannot honour bounds; use hybrid.")
    # A decrease in value, unlike a share of a box, may exceed 1.
    tol = options.pop("tol", None)
    tol = _PAPER_TOL if tol is None else check_real("tol", tol, at_least=0)
    task = Task(fun, x0, args, WHOLE_SPACE, options, gradient_use="required")
    search = BundleSearch(
        task.box.n_free,
        check_flag("grossone", grossone),
        check_real("epsilon", epsilon, above=0),
        tol,
    )
    result = task.solve(lambda: search, task.settings.maxfev or MAXFEV_WITH_OWN_RULE)
    if (
        result["status"] in _LIMITS
        and search.straight_steps >= _SUSPICIOUS_STRAIGHT_STEPS
    ):
        result["message"] += (
            f" The slope did not rise in the last {search.straight_steps} steps: the "
            "objective may be unbounded below."
        )
    return result
