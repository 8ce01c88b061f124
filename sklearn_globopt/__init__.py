"""Compiled global optimization for SciPy and scikit-learn."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import benchmark, datasets, grossone, integrate, optimize, roots
    from ._minimize import global_minimize, global_minimize_scalar
    from ._optimizer import Optimizer
    from .estimators._curve_fit._regressor import GlobalCurveFitRegressor
    from .estimators._minimal_root import MinimalRootFinder
    from .estimators._search_cv._search import GlobalSearchCV
    from .estimators._sinusoid._display import SinusoidFitDisplay
    from .estimators._sinusoid._regressor import DampedSinusoidRegressor

__version__ = "0.1.0"

__all__ = [
    "DampedSinusoidRegressor",
    "GlobalCurveFitRegressor",
    "GlobalSearchCV",
    "MinimalRootFinder",
    "Optimizer",
    "SinusoidFitDisplay",
    "benchmark",
    "datasets",
    "global_minimize",
    "global_minimize_scalar",
    "grossone",
    "integrate",
    "optimize",
    "roots",
]

# As in SciPy, a name is loaded at its first use. The others are subpackages.
_HOMES = {
    "DampedSinusoidRegressor": ".estimators._sinusoid._regressor",
    "GlobalCurveFitRegressor": ".estimators._curve_fit._regressor",
    "GlobalSearchCV": ".estimators._search_cv._search",
    "MinimalRootFinder": ".estimators._minimal_root",
    "Optimizer": "._optimizer",
    "SinusoidFitDisplay": ".estimators._sinusoid._display",
    "global_minimize": "._minimize",
    "global_minimize_scalar": "._minimize",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            globals()[name] = getattr(import_module(_HOMES[name], __name__), name)
            return globals()[name]
        if name in __all__:
            return import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
