"""Divides the budget between searches on different scales."""

from collections.abc import Callable

import numpy as np

from ..._core._box import Box
from ..._core._checks import FloatArray
from ..._core._objective import ResidualObjective
from ..._core._task import Task
from ...optimize._hybrid._solver import solve_by_hybrid
from ._projection import Projection, find_linear
from ._residuals import Residuals
from ._scales import MagnitudeScale

_Function = Callable[[FloatArray], FloatArray]

_SEARCH_SHARE = 0.9
# The rest goes to plain searches, as a model may be linear only where it was tested.
_PROJECTED_SHARE = 0.85


def search(
    residuals: Residuals, box: Box, maxfev: int, rng: np.random.Generator
) -> None:
    """Leave the best parameters found in `residuals`, and some calls unspent."""
    linear = find_linear(residuals, box, rng)
    end = int(_SEARCH_SHARE * maxfev)
    if linear:
        projection = Projection(residuals, box, linear)
        calls = _PROJECTED_SHARE * (end - residuals.n_calls)
        n_trials = int(calls / projection.calls_per_trial)
        _search_both_scales(projection, projection.box, residuals, n_trials, rng)
        if projection.best_parameters is not None:
            residuals(projection.best_parameters)
    if residuals.best_sum > residuals.exact_sum:
        _search_both_scales(residuals, box, residuals, end - residuals.n_calls, rng)


def _search_both_scales(
    function: _Function,
    box: Box,
    residuals: Residuals,
    n_trials: int,
    rng: np.random.Generator,
) -> None:
    """Neither scale will do alone: a rate needs the first, a frequency the second."""
    scale = MagnitudeScale(box)
    scales: list[tuple[_Function, FloatArray, float]] = [
        (lambda point: function(scale.to_parameters(point)), scale.bounds, 0.7),
        (function, np.column_stack([box.lower, box.upper]), 0.3),
    ]
    for scaled, bounds, share in scales:
        task = Task(
            ResidualObjective(scaled, len(bounds), residuals.size),
            None,
            (),
            bounds,
            {
                "maxfev": max(int(share * n_trials), 1),
                "f_target": residuals.exact_sum,
                "rng": rng,
            },
        )
        if solve_by_hybrid(task).fun <= residuals.exact_sum:
            return
