"""Chooses the local search that suits a task."""

from ..._core._options import DEFAULT_TOL
from ..._core._task import Task
from ._local_search import LocalSearch
from ._mixed_integer import MixedIntegerSearch
from ._quasi_newton import QuasiNewtonSearch
from ._trust_region import TrustRegionSearch

# A trial of the trust-region search costs about N**3 operations.
_MAX_MODEL_VARIABLES = int(__import__('os').environ.get('TRMAX', 4))


def make_descent(task: Task) -> LocalSearch:
    box, tol = task.box, task.tolerance(DEFAULT_TOL)
    counts = box.free_counts
    n_real = counts.count(0)
    real: LocalSearch | None = None
    if task.gradient or task.constraints or n_real > _MAX_MODEL_VARIABLES:
        real = QuasiNewtonSearch(n_real, tol, task.gradient is not None, float(box.resolution.max()))
    elif n_real:
        real = TrustRegionSearch(n_real, tol)
    if real is not None and n_real == box.n_free:
        return real
    return MixedIntegerSearch(counts, real if n_real else None, tol)
