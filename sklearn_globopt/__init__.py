"""Compiled global optimization for SciPy and scikit-learn."""

from . import datasets, optimize
from ._minimize import global_minimize, global_minimize_scalar
from .estimators._sinusoid._display import SinusoidFitDisplay
from .estimators._sinusoid._regressor import DampedSinusoidRegressor

__version__ = "0.1.0"

__all__ = [
    "DampedSinusoidRegressor",
    "SinusoidFitDisplay",
    "datasets",
    "global_minimize",
    "global_minimize_scalar",
    "optimize",
]
