"""Checks of the regressor's parameters and data."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..._core._checks import (
    FloatArray,
    check_choice,
    check_flag,
    check_integer,
    check_real_array,
)
from ...optimize._univariate._variants import VARIANTS
from .._time import split_fit_data, time_index

_METHODS = {name: name for name in VARIANTS}
_MAX_TONES = 100
_MAX_HARMONICS = 20
# Beyond this degree, powers of the time are too nearly dependent to report.
_MAX_TREND = 10


class Parameters(NamedTuple):
    n_components: int | None
    """None for "auto"."""
    damped: bool
    trend: int
    frequency_range: tuple[float, float] | None
    fixed_frequencies: FloatArray
    n_harmonics: int
    method: str


def check_parameters(estimator: Any) -> Parameters:
    fixed = _check_fixed(estimator.fixed_frequencies)
    return Parameters(
        _check_count(estimator.n_components, fixed.size),
        check_flag("damped", estimator.damped),
        check_integer("trend", estimator.trend, at_least=0, at_most=_MAX_TREND),
        _check_range(estimator.frequency_range),
        fixed,
        check_integer(
            "n_harmonics", estimator.n_harmonics, at_least=1, at_most=_MAX_HARMONICS
        ),
        check_choice("method", estimator.method, _METHODS),
    )


def check_data(
    estimator: Any, X: Any, y: Any
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Do as `split_fit_data`, whose checks take a third of the time of a small fit."""
    is_plain = (
        type(X) is type(y) is np.ndarray
        and X.dtype == y.dtype == np.float64
        and y.ndim == 1 < y.size
        and X.shape == (y.size, 1)
        and not hasattr(estimator, "feature_names_in_")
        and np.isfinite(X).all()
        and np.isfinite(y).all()
    )
    if not is_plain:
        return split_fit_data(estimator, X, y)
    time_index(estimator.time_column, None, 1)
    estimator.n_features_in_ = 1
    return X[:, 0], X[:, :0], y


def _check_count(value: object, n_fixed: int) -> int | None:
    if isinstance(value, str):
        if value != "auto":
            raise ValueError(
                f"n_components must be 'auto' or an integer; got {value!r}."
            )
        return None
    count = check_integer("n_components", value, at_least=0, at_most=_MAX_TONES)
    if count < n_fixed:
        raise ValueError(
            f"n_components counts the {n_fixed} fixed_frequencies too; got {value!r}."
        )
    return count


def _check_range(value: object) -> tuple[float, float] | None:
    if value is None:
        return None
    ends = check_real_array("frequency_range", value)
    if ends.shape != (2,) or not 0 <= ends[0] < ends[1] < math.inf:
        raise ValueError(
            "frequency_range must be None or a finite pair with 0 <= low < high; "
            f"got {value!r}."
        )
    return float(ends[0]), float(ends[1])


def _check_fixed(value: object) -> FloatArray:
    if value is None:
        return np.empty(0)
    fixed = np.atleast_1d(check_real_array("fixed_frequencies", value))
    if (
        fixed.ndim != 1
        or fixed.size > _MAX_TONES
        or not ((fixed >= 0) & (fixed < math.inf)).all()
        or np.unique(fixed).size < fixed.size
    ):
        raise ValueError(
            f"fixed_frequencies must be None or up to {_MAX_TONES} different, finite "
            f"numbers, none negative; got {value!r}."
        )
    return fixed
