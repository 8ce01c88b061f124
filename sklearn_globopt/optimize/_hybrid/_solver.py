"""`hybrid`: checks its options and composes the search."""

import math
from typing import Unpack

from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ..._core._box import BoundsLike
from ..._core._callables import Function
from ..._core._options import DEFAULT_TOL, CommonOptions
from ..._core._search import Search
from ..._core._task import Task
from .._local._descent import make_descent
from .._local._simplex import SimplexSearch
from .._univariate._parabolic import ParabolicScheme
from .._univariate._variants import VARIANTS, Rules
from ._distinct import DistinctPoints
from ._evolution import EvolutionStrategy
from ._lines import AxisSweep, Line
from ._portfolio import Portfolio

# The descents hold a dense matrix with a row and a column for each variable.
MAX_VARIABLES = 1000
# Beyond these, a part learns too slowly for any budget that it is likely to get.
_MAX_EVOLUTION_VARIABLES = 100
_MAX_SIMPLEX_VARIABLES = 50
# A line has only to find the right basin; a descent follows it.
_LINE_TOL = 4e-3
_TRIALS_PER_LINE = 60
_LINES_PER_BATCH_ROW = 0.5
_LINE_RULES = Rules(
    VARIANTS["auto"].characteristic,
    VARIANTS["auto"].estimate,
    VARIANTS["auto"].r,
    xi=0.0,
    constant=0.0,
    resolution=2e-3,
    min_global_length=1e-2,
    trusted_length=1 / 128,
    rescan_slack=0.05,
    leftmost_record=False,
)


def hybrid(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[object, ...] = (),
    *,
    bounds: BoundsLike | None = None,
    integrality: ArrayLike | None = None,
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    """Search a box for the global minimum, in as few evaluations as possible.

    It descends from `x0`, or from the centre, and then shares the budget between
    descents from well-placed samples, global searches along the axes, hops from the
    best point and CMA-ES. The shares follow the terrain and each part's gains, so
    there is nothing to tune. It runs until its budget ends, and the result is the
    best point found, not a proof.

    Pass this function as `method` to `scipy.optimize.minimize`.

    Parameters
    ----------
    fun : callable, LowLevelCallable or Problem
        The objective, ``fun(x, *args) -> float``.
    x0 : array-like, optional
        Where the first descent starts. It need not be feasible.
    args : tuple, default=()
        Extra arguments of `fun` and `jac`.
    bounds : sequence of pairs, or Bounds
        Finite bounds, with at most 1000 variables free.
    integrality : bool or array-like of bool, optional
        The variables that take whole values only; `x0` is rounded to them. If there
        is one, `fun` is never called twice at one point. If all are, the run ends
        once every point has been tried.
    **options
        The options of every solver: see `sklearn_globopt.global_minimize`. It
        honours `constraints`, and its descents use `jac`. `maxfev` defaults to
        ``1000 * N``, and an iteration is one trial. With a `batch_size`, several
        of its searches run at once and fill every batch.

    Returns
    -------
    OptimizeResult
        See `sklearn_globopt.global_minimize`. It includes `xl` and `funl`.

    Examples
    --------
    Himmelblau's function has four global minimizers:

    >>> from scipy.optimize import minimize
    >>> from sklearn_globopt.optimize import hybrid
    >>> def himmelblau(x):
    ...     return (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2
    >>> res = minimize(himmelblau, [0, 0], method=hybrid, bounds=[(-5, 5)] * 2)
    >>> sorted(res.xl.round(2).tolist())
    [[-3.78, -3.28], [-2.81, 3.13], [3.0, 2.0], [3.58, -1.85]]

    With a constraint, and a whole first variable:

    >>> res = hybrid(
    ...     himmelblau,
    ...     bounds=[(-5, 5)] * 2,
    ...     constraints={"type": "ineq", "fun": lambda x: -x[0] - x[1]},
    ...     integrality=[True, False],
    ... )
    >>> res.x.round(3)
    array([-3.,  3.])
    """
    return solve_by_hybrid(
        Task(
            fun,
            x0,
            args,
            bounds,
            options,
            gradient_use="optional",
            takes_constraints=True,
            integrality=integrality,
        )
    )


def solve_by_hybrid(task: Task) -> OptimizeResult:
    n_free = task.box.n_free
    if n_free > MAX_VARIABLES:
        raise ValueError(
            f"hybrid has a limit of {MAX_VARIABLES} variables; bounds leaves {n_free} "
            "free."
        )
    return task.solve(lambda: _make_search(task), task.budget)


def make_sweep(n: int, batch_size: int = 1) -> AxisSweep:
    n_lines = min(n, math.ceil(_LINES_PER_BATCH_ROW * batch_size))
    searches = (ParabolicScheme(_LINE_RULES, None, _LINE_TOL) for _ in range(n_lines))
    return AxisSweep(n, (Line(search, _TRIALS_PER_LINE) for search in searches))


def _make_search(task: Task) -> Search:
    n, counts = task.box.n_free, task.box.free_counts
    tol, seed = task.tolerance(DEFAULT_TOL), task.settings.seed
    # On residuals, descents are so cheap that more of them gain more.
    is_plain = not task.objective.n_residuals
    has_evolution = is_plain and n <= _MAX_EVOLUTION_VARIABLES
    has_simplex = is_plain and n <= _MAX_SIMPLEX_VARIABLES and not any(counts)
    portfolio = Portfolio(
        lambda is_first: make_descent(task, opens_wide=is_first),
        make_sweep(n, task.settings.batch_size),
        EvolutionStrategy(n, tol, seed + 2) if has_evolution else None,
        SimplexSearch(n, tol) if has_simplex else None,
        task.budget,
        task.settings.batch_size,
        seed,
    )
    if task.box.is_integer.any():
        return DistinctPoints(portfolio, counts, task.box.resolution.tolist())
    return portfolio
