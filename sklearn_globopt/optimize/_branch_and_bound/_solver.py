"""`branch_and_bound` and `multistart`."""

from typing import Unpack

from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ..._core._box import BoundsLike
from ..._core._callables import Function
from ..._core._options import CommonOptions
from ..._core._task import Task
from ._multistart import Multistart
from ._plan import make_plan
from ._stochastic import BranchAndBound


def branch_and_bound(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[object, ...] = (),
    *,
    bounds: BoundsLike | None = None,
    n_samples: int | None = None,
    cluster_radius: float | None = None,
    max_passes: int | None = None,
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    """Search a box for all global minimizers of a smooth function.

    The stochastic method of [1]_ descends from a few points of a box, and divides
    the box unless the descents agree or an estimate says that it holds nothing
    lower. Boxes that were set aside return, split, in the next pass. It runs until
    its budget ends. Its bounds are estimates, so the result is the best found, not
    a proof, and `lower_bound` is ``-inf``.

    Pass this function as `method` to `scipy.optimize.minimize`.

    Parameters
    ----------
    fun : callable, LowLevelCallable or Problem
        The objective, ``fun(x, *args) -> float``, with a continuous gradient.
    x0 : array-like, optional
        The start of a first descent.
    args : tuple, default=()
        Extra arguments of `fun` and `jac`.
    bounds : sequence of pairs, or Bounds
        Finite bounds, with at most 1000 variables free.
    n_samples : int, optional
        Starting points in each box: its centre, two along each of the N free
        variables, and then random ones. The default is ``2 * N + 1``.
    cluster_radius : float, optional
        Minimizers closer than this, in the units of `x`, count as one. The default
        is 1e-3 of each side of the box. It is raised to twice `tol`.
    max_passes : int, optional
        The most passes over the box. 1 gives the simpler method of section 2.2
        of [1]_. By default there is no limit.
    **options
        The options of every solver: see `sklearn_globopt.global_minimize`.
        `maxfev` defaults to ``1000 * N``. Without `jac`, a gradient costs N trials.
        Its differences are 1e-8 of each side or more, and a narrow valley magnifies
        that error in `x` even if `success` is true: keep the box tight, or pass `jac`.
        An iteration is one starting point or one step of a descent.

    Returns
    -------
    OptimizeResult
        See `sklearn_globopt.global_minimize`. `xl` and `funl` hold `x` and every
        other local minimizer found, best first.

    See Also
    --------
    multistart : The same descents, from random points.

    References
    ----------
    .. [1] K. Madsen and S. Žertchaninov, the stochastic branch-and-bound method known
       as StoGO, section 3.

    Examples
    --------
    >>> from sklearn_globopt.optimize import branch_and_bound
    >>> def himmelblau(x):
    ...     return (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2
    >>> res = branch_and_bound(himmelblau, bounds=[(-5, 5)] * 2)
    >>> sorted(res.xl[res.funl < res.fun + 1e-6].round(3).tolist())
    [[-3.779, -3.283], [-2.805, 3.131], [3.0, 2.0], [3.584, -1.848]]
    """
    task = Task(fun, x0, args, bounds, options, gradient_use="optional")
    plan = make_plan(task, n_samples, cluster_radius, max_passes)
    return task.solve(lambda: BranchAndBound(plan), task.budget)


def multistart(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[object, ...] = (),
    *,
    bounds: BoundsLike | None = None,
    n_samples: int | None = None,
    cluster_radius: float | None = None,
    max_passes: int | None = None,
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    """Collect the local minimizers of a smooth function, from random starts.

    Each pass draws points uniformly from the box and descends from all of them,
    the lowest first, with the local search of `branch_and_bound`. It runs until its
    budget ends, and the result is the best found, not a proof.

    Pass this function as `method` to `scipy.optimize.minimize`.

    Parameters
    ----------
    fun : callable, LowLevelCallable or Problem
        The objective, ``fun(x, *args) -> float``, with a continuous gradient.
    x0 : array-like, optional
        The start of a first descent.
    args : tuple, default=()
        Extra arguments of `fun` and `jac`.
    bounds : sequence of pairs, or Bounds
        Finite bounds, with at most 1000 variables free.
    n_samples : int, optional
        Starting points in each pass. The default is ``2 * N + 1`` for N free
        variables.
    cluster_radius : float, optional
        Minimizers closer than this, in the units of `x`, count as one. The default
        is 1e-3 of each side of the box. It is raised to twice `tol`.
    max_passes : int, optional
        The most passes; with 1 there are `n_samples` starts in all. By default there
        is no limit.
    **options
        The options of every solver: see `sklearn_globopt.global_minimize`.
        `maxfev` defaults to ``1000 * N``. Without `jac`, a gradient costs N trials.
        Its differences are 1e-8 of each side or more, and a narrow valley magnifies
        that error in `x` even if `success` is true: keep the box tight, or pass `jac`.
        An iteration is one starting point or one step of a descent.

    Returns
    -------
    OptimizeResult
        See `sklearn_globopt.global_minimize`. `xl` and `funl` hold `x` and every
        other local minimizer found, best first.

    Examples
    --------
    >>> from math import sin
    >>> from sklearn_globopt.optimize import multistart
    >>> res = multistart(lambda x: x * sin(x), bounds=(1, 15))
    >>> res.xl.round(4)
    array([11.0855,  4.9132,  1.    , 15.    ])
    """
    task = Task(fun, x0, args, bounds, options, gradient_use="optional")
    plan = make_plan(task, n_samples, cluster_radius, max_passes)
    return task.solve(lambda: Multistart(plan), task.budget)
