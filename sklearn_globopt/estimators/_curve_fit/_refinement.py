"""The last digits of the best fit, and its covariance."""

import numpy as np
from scipy.optimize import least_squares

from ..._core._box import Box
from ..._core._checks import FloatArray
from ._differences import Differences
from ._residuals import Residuals

# Differences are no more exact than this, so a smaller singular value may be zero.
_MIN_SINGULAR = 1e-9
# As shares of the sum of squares.
_STATIONARY_GAIN = 1e-9
_ROUNDING = 1e-13


def calls_for_step(box: Box) -> int:
    """The most calls that a Jacobian and a step from it take."""
    return 2 * box.n_free + 3


def refine(residuals: Residuals, box: Box, maxfev: int) -> tuple[FloatArray, bool]:
    """Settle the best parameters; return the Jacobian, and whether they converged.

    It may exceed `maxfev` by `calls_for_step`.
    """
    differences = Differences(residuals, box)
    has_converged = _descend(residuals, differences, box, maxfev)
    slopes = differences.jacobian(residuals.best_parameters)
    while differences.bent_axes:
        if residuals.n_calls + 3 > maxfev:
            return slopes, False
        if not differences.shrink(residuals.best_parameters, maxfev):
            break
        has_converged = _descend(residuals, differences, box, maxfev)
        slopes = differences.jacobian(residuals.best_parameters)
    return slopes, _take_last_step(residuals, box, slopes) or has_converged


def _descend(
    residuals: Residuals, differences: Differences, box: Box, maxfev: int
) -> bool:
    """Converge from the best parameters, and return whether that succeeded."""
    start, free = residuals.best_parameters, box.upper > box.lower
    n_steps = (maxfev - residuals.n_calls) // calls_for_step(box)
    if not box.n_free or residuals.best_sum <= residuals.exact_sum:
        return True
    if n_steps < 1:
        return False
    sizes = differences.sizes(start)[free]

    # Steps from 1 are relative, whatever the parameter's unit and offset.
    def to_parameters(point: FloatArray) -> FloatArray:
        parameters = start.copy()
        parameters[free] += sizes * (point - 1)
        return np.clip(parameters, box.lower, box.upper)

    def errors(point: FloatArray) -> FloatArray:
        return residuals(to_parameters(point))

    def slopes(point: FloatArray) -> FloatArray:
        return differences.jacobian(to_parameters(point)) * sizes

    lower, upper = 1 + ([box.lower, box.upper] - start)[:, free] / sizes
    try:
        result = least_squares(
            errors,
            np.ones(box.n_free),
            slopes,
            (lower, upper),
            method="dogbox",
            x_scale="jac",
            ftol=_ROUNDING,
            xtol=1e-13,
            gtol=None,
            max_nfev=n_steps,
        )
    except np.linalg.LinAlgError:
        return False
    return bool(result.success)


def _take_last_step(residuals: Residuals, box: Box, columns: FloatArray) -> bool:
    """Return whether the best fit is stationary, and if so settle its last digits.

    The sum of squares tells only half the digits; a Gauss-Newton step tells the rest.
    """
    parameters, squares = residuals.best_parameters.copy(), residuals.best_sum
    if squares <= residuals.exact_sum or not box.n_free:
        return True
    free = np.flatnonzero(box.upper > box.lower)
    errors = residuals(parameters)
    ahead = np.where(errors @ columns > 0, box.lower[free], box.upper[free])
    norms = np.hypot.reduce(columns, axis=0)
    moves = (parameters[free] != ahead) & (norms > 0) & (norms < np.inf)
    matrix = columns[:, moves] / norms[moves]
    step = np.linalg.lstsq(matrix, -errors, rcond=_MIN_SINGULAR)[0]
    if np.sum((matrix @ step) ** 2) > _STATIONARY_GAIN * squares + residuals.exact_sum:
        return False
    parameters[free[moves]] += step / norms[moves]
    parameters = np.clip(parameters, box.lower, box.upper)
    errors = residuals(parameters)
    if (settled := float(errors @ errors)) <= squares * (1 + _ROUNDING):
        residuals.best_parameters, residuals.best_sum = parameters, settled
    return True


def covariance(residuals: Residuals, box: Box, columns: FloatArray) -> FloatArray:
    """As ``curve_fit`` gives it; infinite if the data do not determine it."""
    squares, free = residuals.best_sum, box.upper > box.lower
    block = np.full((box.n_free, box.n_free), np.inf)
    # Columns of one length make the test of rank independent of the units.
    norms = np.hypot.reduce(columns, axis=0, initial=0.0)
    if residuals.size > box.n_free > 0 and np.all((norms > 0) & (norms < np.inf)):
        _, singular, axes = np.linalg.svd(columns / norms, full_matrices=False)
        if singular[-1] > _MIN_SINGULAR * singular[0]:
            root = axes / singular[:, None] / norms
            block = root.T @ root * (squares / (residuals.size - box.n_free))
    matrix = np.zeros((free.size, free.size))
    matrix[np.ix_(free, free)] = block
    return matrix
