"""Compiled global optimization for SciPy and scikit-learn."""

from . import benchmark, datasets, optimize, roots
from ._minimize import global_minimize, global_minimize_scalar
from ._optimizer import Optimizer
from .estimators._curve_fit._regressor import GlobalCurveFitRegressor
from .estimators._minimal_root import MinimalRootFinder
from .estimators._sinusoid._display import SinusoidFitDisplay
from .estimators._sinusoid._regressor import DampedSinusoidRegressor

__version__ = "0.1.0"

__all__ = [
    "DampedSinusoidRegressor",
    "GlobalCurveFitRegressor",
    "MinimalRootFinder",
    "Optimizer",
    "SinusoidFitDisplay",
    "benchmark",
    "datasets",
    "global_minimize",
    "global_minimize_scalar",
    "optimize",
    "roots",
]
