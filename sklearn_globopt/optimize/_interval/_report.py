"""What a search over boxes has proven, as an ``OptimizeResult``."""

import math

import numpy as np
from scipy.optimize import OptimizeResult

from ..._core._checks import FloatArray
from ..._core._result import Conclusion, Status, Verdict, judge, make_result
from ..._core._task import Task
from ._box_search import BoxSearch
from ._clusters import Labels, hulls, label_clusters

_LIMITS = (Status.MAXFEV, Status.MAXITER, Status.MAXTIME)
_OBSTACLES = (
    "Splitting can prove no more. Either tol is below the rounding errors of fun, or "
    "`boxes` holds a pole, an overflow, or a form such as 0 / 0 or 0 * log(0)."
)


def report(task: Task, search: BoxSearch, stop: Status) -> OptimizeResult:
    bounds, values, points, boxes = search.remains()
    x, fun = search.best_x(), search.best_value
    # Adding zero turns -0.0 into 0.0.
    lower_bound = float(bounds.min()) + 0.0 if bounds.size else -math.inf
    if stop == Status.UNBOUNDED:
        fun = lower_bound = -math.inf
    verdict = _judge(stop, fun, lower_bound, search.closes_gap(lower_bound))
    labels = label_clusters(boxes)
    clusters = hulls(boxes, labels)
    xl, funl = _list_minima(x, fun, clusters, labels, points, values)
    # A function of one number has no axis for its variables.
    variables = 0 if task.box.is_scalar else slice(None)
    result = make_result(
        x=float(x[0]) if task.box.is_scalar else x,
        fun=fun,
        success=verdict.success,
        status=int(verdict.status),
        message=verdict.message,
        nfev=search.nfev,
        nit=search.nit,
        lower_bound=lower_bound,
        boxes=boxes[:, variables].copy(),
        clusters=clusters[:, variables],
        xl=xl[:, variables],
        funl=funl,
    )
    if task.settings.history:
        trials = search.trials()
        result["x_iters"] = trials[:, 1:][:, variables].copy()
        result["func_vals"] = trials[:, 0].copy()
    if task.settings.disp:
        print(f"{verdict.message}\nfun: {fun}, nfev: {search.nfev}")
    return result


def _judge(stop: Status, fun: float, lower_bound: float, is_closed: bool) -> Verdict:
    if lower_bound == -math.inf:
        claim = "No lower bound is proven."
    else:
        claim = f"The minimum is proven to within {fun - lower_bound:.2g}."
    rule = claim if is_closed else f"{claim} {_OBSTACLES}"
    verdict = judge(stop, fun, True, Conclusion(rule, is_stalled=not is_closed))
    if verdict.status in _LIMITS:
        # The gap may have closed, and the limit have ended only the locating.
        return Verdict(is_closed, stop, f"{verdict.message} {claim}")
    return verdict


def _list_minima(
    x: FloatArray,
    fun: float,
    clusters: FloatArray,
    labels: Labels,
    points: FloatArray,
    values: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """Return `x`, and the best settled point of each other cluster."""
    if not (fun < math.inf and clusters.size):
        return points[:0], values[:0]
    distances = abs(np.clip(x, clusters[..., 0], clusters[..., 1]) - x).max(axis=1)
    rows = np.flatnonzero(np.isfinite(values) & (labels != distances.argmin()))
    rows = rows[np.argsort(values[rows], kind="stable")]
    rows = rows[np.sort(np.unique(labels[rows], return_index=True)[1])]
    return np.vstack([x, points[rows]]), np.append(fun, values[rows])
