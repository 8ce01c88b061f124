"""`bolzano`: checks its options and composes the search."""

import math
from typing import Unpack

from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ..._core._box import BoundsLike
from ..._core._callables import Function
from ..._core._checks import check_real
from ..._core._options import MAXFEV_WITH_OWN_RULE, CommonOptions
from ..._core._search import SinglePoint
from ..._core._task import Task
from .._curves._choice import WalkMaker, check_curve
from .._local._descent import make_descent
from ._bisection import Bisection
from ._curve_levels import CurveLevels
from ._line_levels import LineLevels
from ._probes import Probes
from ._slope import SlopeBound

_PAPER_TOL = 1e-3


def bolzano(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[object, ...] = (),
    *,
    bounds: BoundsLike | None = None,
    lipschitz: float | None = None,
    f_lower: float | None = None,
    curve: str = "hilbert",
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    """Enclose the global minimum of a Lipschitz function by bisection on its value.

    With a valid `lipschitz`, the minimum lies in ``[res.lower_bound, res.fun]``
    whenever and however the search stops, and `success` means that the two are
    within `tol`. Each step tries to solve ``fun(x) = c`` for a level between them,
    by an iteration that cannot pass a root [1]_ [2]_. A root starts a local descent,
    and a proof that there is none raises the bound.

    Proofs are dear: two variables often take millions of trials, and more than
    three are seldom feasible. In one variable, `divide_the_best` proves the same
    gap with fewer.

    Pass this function as `method` to `scipy.optimize.minimize` or
    `scipy.optimize.minimize_scalar`. Each trial depends on the last, so batches hold
    one point.

    Parameters
    ----------
    fun : callable, LowLevelCallable or Problem
        The objective, ``fun(x, *args) -> float``.
    x0 : float or array-like, optional
        A point to try first.
    args : tuple, default=()
        Extra arguments of `fun`.
    bounds : (float, float), sequence of pairs, or Bounds
        Finite bounds, with at most 60 variables free.
    lipschitz : float, optional
        A bound on the Euclidean norm of the gradient in the box. By default it is
        estimated from differences at 100 points, and proves nothing. If the trials
        contradict it, the search goes on with a larger one, `message` says so, and
        nothing is claimed.
    f_lower : float, optional
        A number known to be at most the minimum, such as 0 for a sum of squares.
        It is trusted as the first `lower_bound`, so a value within `tol` of it ends
        the search. A trial below it is a contradiction, as for `lipschitz`.
    curve : {"hilbert", "cherruault"}, default="hilbert"
        The curve that is followed through a box of two or more free variables. It
        is made as fine as each level needs.
    **options
        The options of every solver: see `sklearn_globopt.global_minimize`. Here
        `tol` is the gap in value, in the unit of `fun`: 1e-3 by default, and never
        less than rounding allows. `maxfev` defaults to 1e6.

    Returns
    -------
    OptimizeResult
        See `sklearn_globopt.global_minimize`.

    See Also
    --------
    sklearn_globopt.roots.root_on_curve : The solver of equations, on its own.

    References
    ----------
    .. [1] J. Abaffy and A. Galántai, "An always convergent algorithm for global
       minimization of univariate Lipschitz functions".
    .. [2] J. Abaffy and A. Galántai, "An always convergent algorithm for global
       minimization of multivariable continuous functions".

    Examples
    --------
    >>> from math import cos, sin
    >>> from scipy.optimize import minimize
    >>> from sklearn_globopt.optimize import bolzano
    >>> res = minimize(
    ...     lambda x: sin(x[0]) + cos(x[1]),
    ...     [1, 1],
    ...     method=bolzano,
    ...     bounds=[(0, 6), (0, 6)],
    ...     tol=0.01,
    ...     options={"lipschitz": 1.5},
    ... )
    >>> print(f"between {res.lower_bound:.2f} and {res.fun:.2f}", res.success)
    between -2.01 and -2.00 True
    """
    if lipschitz is not None:
        lipschitz = check_real("lipschitz", lipschitz, above=0)
    if f_lower is None or (isinstance(f_lower, float) and f_lower == -math.inf):
        f_lower = -math.inf
    else:
        f_lower = check_real("f_lower", f_lower)
    # The task's tol is a share of the box, and stays at its default for the descents.
    tol, options["tol"] = options.get("tol"), None
    tol = _PAPER_TOL if tol is None else check_real("tol", tol, at_least=0)
    task = Task(fun, x0, args, bounds, options)
    make_walk = check_curve(curve, task.box.n_free)
    maxfev = task.settings.maxfev or MAXFEV_WITH_OWN_RULE
    if not task.box.n_free:
        return task.solve(SinglePoint, maxfev)
    search = make_search(task, lipschitz, f_lower, make_walk, tol)
    return task.solve(lambda: search, maxfev)


def make_search(
    task: Task,
    lipschitz: float | None,
    f_lower: float,
    make_walk: WalkMaker,
    tol: float,
    *,
    descends: bool = True,
) -> Bisection:
    """Without descents, this is the method as the papers test it."""
    slope = SlopeBound(lipschitz, task.box)
    is_line = task.box.n_free == 1
    return Bisection(
        Probes(slope, task.box.resolution.tolist(), tol),
        LineLevels(slope) if is_line else CurveLevels(slope, make_walk(slope.sides)),
        make_descent(task) if descends else None,
        tol,
        f_lower,
    )
