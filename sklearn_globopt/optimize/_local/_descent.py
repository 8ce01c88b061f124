"""Chooses the local search that suits a task."""

from ..._core._options import DEFAULT_TOL
from ..._core._task import Task
from ._gauss_newton import GaussNewtonSearch
from ._hand_over import KinkFollower, Sprint, WideOpening
from ._local_search import LocalSearch
from ._mixed_integer import MixedIntegerSearch
from ._quasi_newton import QuasiNewtonSearch
from ._simplex import SimplexSearch
from ._trust_region import TrustRegionSearch

# With more, BFGS on differences needs no more trials, and far less time for each.
_MAX_MODEL_VARIABLES = 4
_MAX_OPENING_VARIABLES = 20


def make_descent(task: Task, *, opens_wide: bool = True) -> LocalSearch:
    """If `opens_wide`, its first run may begin with steps that ignore ripples."""
    counts, tol = task.box.free_counts, task.tolerance(DEFAULT_TOL)
    n_real = counts.count(0)
    if n_real == len(counts):
        return _make_real_descent(task, n_real, tol, opens_wide)
    real_descent = _make_real_descent(task, n_real, tol, opens_wide) if n_real else None
    return MixedIntegerSearch(counts, real_descent, tol)


def _make_real_descent(task: Task, n: int, tol: float, opens_wide: bool) -> LocalSearch:
    resolution = float(task.box.resolution.max())
    if task.objective.n_residuals:
        return GaussNewtonSearch(n, tol, resolution)
    has_gradient = task.gradient is not None
    has_constraints = task.constraints is not None
    is_plain = not (has_gradient or has_constraints)
    search = QuasiNewtonSearch(n, tol, resolution, has_gradient, has_constraints)
    if is_plain and n <= _MAX_MODEL_VARIABLES:
        model = KinkFollower(TrustRegionSearch(n, tol), SimplexSearch(n, tol))
        return Sprint(model, search) if task.settings.batch_size > 1 else model
    if is_plain and opens_wide and n <= _MAX_OPENING_VARIABLES:
        return WideOpening(TrustRegionSearch(n, tol), search)
    return search
