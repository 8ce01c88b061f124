"""The bound that a fitted estimator or pipeline offers on its slope in time."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any

from sklearn.pipeline import Pipeline
from sklearn.preprocessing import (
    MaxAbsScaler,
    MinMaxScaler,
    RobustScaler,
    StandardScaler,
)

from ._time import time_index

SlopeBound = Callable[[float, float], float]


def find_slope_bound(estimator: Any, column: int, n_features: int) -> SlopeBound | None:
    """Return a function of the interval's ends; None if no bound can be trusted.

    A last step bounds its slope in the time that it sees. That carries over to the
    pipeline only through steps that are known to map each column affinely.
    """
    *transformers, last = _flatten(estimator)
    if not callable(getattr(last, "lipschitz_bound", None)):
        return None
    maps = []
    for step in transformers:
        # After any other step, `column` may no longer exist.
        if (terms := _affine_map(step, column)) is None:
            return None
        maps.append(terms)
    if hasattr(last, "time_column"):
        names = getattr(last, "feature_names_in_", None)
        if time_index(last.time_column, names, n_features) != column:
            return None

    def bound(start: float, end: float) -> float:
        stretch = 1.0
        for centre, factor, shift in maps:
            start, end = ((time - centre) * factor + shift for time in (start, end))
            stretch *= factor
        slope = last.lipschitz_bound((start, end))
        if not (isinstance(slope, Real) and float(slope) >= 0):
            raise ValueError(
                "The estimator's lipschitz_bound must return a number of at least 0; "
                f"got {slope!r}."
            )
        return stretch * float(slope)

    return bound


def _flatten(estimator: Any) -> list[Any]:
    if not isinstance(estimator, Pipeline):
        return [estimator]
    steps = [step for _, step in estimator.steps if step not in (None, "passthrough")]
    return [inner for step in steps for inner in _flatten(step)]


def _affine_map(step: Any, column: int) -> tuple[float, float, float] | None:
    """Return the terms of ``(time - centre) * factor + shift``, if that is the step."""
    # Exact types, as a subclass may transform in any way.
    kind = type(step)
    if kind is MinMaxScaler and not step.clip:
        return 0.0, float(step.scale_[column]), float(step.min_[column])
    if kind is StandardScaler:
        centres = step.mean_ if step.with_mean else None
    elif kind is RobustScaler:
        centres = step.center_
    elif kind is MaxAbsScaler and not getattr(step, "clip", False):
        centres = None
    else:
        return None
    factor = 1.0 if step.scale_ is None else 1 / float(step.scale_[column])
    centre = 0.0 if centres is None else float(centres[column])
    return (centre, factor, 0.0) if math.isfinite(factor) else None
