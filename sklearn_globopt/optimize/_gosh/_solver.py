"""`gosh`: checks its options and composes the search."""

import math
import sys
from typing import Unpack

from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ..._core._box import BoundsLike
from ..._core._callables import Function
from ..._core._checks import check_count, check_flag, check_integer, check_real
from ..._core._options import CommonOptions
from ..._core._search import Search
from ..._core._task import Task
from .._curves._choice import check_dimension
from .._curves._hilbert import MAX_BITS, MAX_LEVEL, HilbertCurve
from .._local._descent import make_descent
from .._local._polished import PolishedSearch
from ._curve_search import CurveSearch

_PAPER_LEVEL = 10


def gosh(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[object, ...] = (),
    *,
    bounds: BoundsLike | None = None,
    curve_level: int | None = None,
    delta: float | None = None,
    max_local_iter: int = 5,
    max_global_iter: int = 5,
    local_phase: bool = True,
    polish: bool = True,
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    """Search a box for the global minimum along a space-filling curve.

    GOSH [1]_ maps the box to a line by a Hilbert curve, and divides every interval
    of that line that is the most promising for some Hölder constant. It needs no
    derivative and no constant, and suits up to about six variables. It runs until
    its budget ends, and the result is the best point found, not a proof.

    Pass this function as `method` to `scipy.optimize.minimize`.

    Parameters
    ----------
    fun : callable, LowLevelCallable or Problem
        The objective, ``fun(x, *args) -> float``.
    x0 : array-like, optional
        A point to try first. The polish starts there if the curve finds no better.
    args : tuple, default=()
        Extra arguments of `fun`.
    bounds : sequence of pairs, or Bounds
        Finite bounds, with at most 60 variables free.
    curve_level : int, optional
        The curve passes through ``2**curve_level`` cells along each of the N free
        variables. ``N * curve_level`` may be at most 120, and the level at most 52.
        The default is 10, or the highest that fits.
    delta : float, optional
        Intervals of the curve, whose length is 1, are divided only while they are
        wider than this. The search ends early if none is. By default it starts at
        ``0.005**N``, or 1e-4 for N <= 2, and falls so that the search can go on.
        Values below ``3**-79`` act as that.
    max_local_iter, max_global_iter : int, default=5
        Iterations of the local, or global, phase between two security iterations,
        which consider intervals of all widths.
    local_phase : bool, default=True
        False gives the paper's simpler method, CORE.
    polish : bool, default=True
        Refine the best point to `tol` with a local search, inside the box. It gets
        up to a third of `maxfev`, at the end. With `f_target` or `maxtime` it also
        runs each time that the number of trials doubles. In batches it begins
        earlier, and runs beside the search. `success` needs either the polish to
        converge or `f_target` to be reached.
    **options
        The options of every solver: see `sklearn_globopt.global_minimize`.
        `maxfev` defaults to ``1000 * N``; only the polish uses `jac`.

    Returns
    -------
    OptimizeResult
        See `sklearn_globopt.global_minimize`.

    References
    ----------
    .. [1] D. Lera and Ya. D. Sergeyev, "GOSH: derivative-free global optimization
       using multi-dimensional space-filling curves".

    Examples
    --------
    >>> from scipy.optimize import minimize
    >>> from sklearn_globopt.datasets import make_gkls
    >>> from sklearn_globopt.optimize import gosh
    >>> problem = make_gkls(3, number=1)
    >>> res = minimize(problem, [0, 0, 0], method=gosh, bounds=problem.bounds)
    >>> print(f"{res.fun:.9f}", res.success)
    -1.000000000 True
    """
    task = Task(fun, x0, args, bounds, options, gradient_use="optional")
    n_free = max(task.box.n_free, 1)
    curve = _make_curve(n_free, curve_level)
    first_delta = _paper_delta(n_free) if delta is None else delta
    search: Search = CurveSearch(
        curve,
        check_real("delta", first_delta, at_least=0, below=1),
        delta is None,
        check_count("max_local_iter", max_local_iter),
        check_count("max_global_iter", max_global_iter),
        check_flag("local_phase", local_phase),
    )
    settings = task.settings
    if check_flag("polish", polish) and task.box.n_free:
        may_end_early = (
            settings.f_target > -math.inf
            or settings.maxtime < math.inf
            or task.budget == sys.maxsize
        )
        search = PolishedSearch(
            search, make_descent(task), task.budget, settings.batch_size, may_end_early
        )
    return task.solve(lambda: search, task.budget)


def _paper_delta(n_free: int) -> float:
    """Follow the values that the paper chose by hand for 2 to 6 variables."""
    return 1e-4 if n_free <= 2 else 0.005**n_free


def _make_curve(n_free: int, level: int | None) -> HilbertCurve:
    check_dimension(n_free)
    if level is None:
        level = min(_PAPER_LEVEL, MAX_BITS // n_free)
    level = check_integer("curve_level", level, at_least=1, at_most=MAX_LEVEL)
    if n_free * level > MAX_BITS:
        raise ValueError(
            f"curve_level times the number of variables has a limit of {MAX_BITS}; got "
            f"{level} * {n_free}. Use curve_level={MAX_BITS // n_free} or lower."
        )
    return HilbertCurve(n_free, level)
