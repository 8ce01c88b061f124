from collections.abc import Callable, Sequence
from typing import Any

from scipy import LowLevelCallable
from typing_extensions import disjoint_base

from ._function import CompiledFunction

@disjoint_base
class Objective:
    def map_value(self, value: float) -> float: ...
    @property
    def n_features(self) -> int: ...
    @property
    def n_residuals(self) -> int: ...
    @property
    def needs_gil(self) -> bool: ...

@disjoint_base
class Gradient:
    @property
    def needs_gil(self) -> bool: ...

@disjoint_base
class PythonObjective(Objective):
    def __init__(
        self,
        fun: Callable[..., Any],
        args: tuple[object, ...],
        n_features: int,
        scalar: bool,
    ) -> None: ...

class VectorizedObjective(PythonObjective): ...

@disjoint_base
class ResidualObjective(PythonObjective):
    def __init__(
        self, fun: Callable[..., Any], n_features: int, n_residuals: int
    ) -> None: ...

@disjoint_base
class PythonGradient(Gradient):
    def __init__(
        self,
        jac: Callable[..., Any],
        args: tuple[object, ...],
        n_features: int,
        scalar: bool,
    ) -> None: ...

@disjoint_base
class LowLevelObjective(Objective):
    def __init__(
        self,
        fun: LowLevelCallable[Any, Any],
        args: Sequence[float],
        n_features: int,
        takes_array: bool,
        takes_data: bool,
    ) -> None: ...

@disjoint_base
class Derivative(Gradient):
    def __init__(self, function: Objective) -> None: ...

@disjoint_base
class CompiledObjective(Objective):
    def __init__(self, function: CompiledFunction) -> None: ...

@disjoint_base
class CompiledGradient(Gradient):
    def __init__(self, function: CompiledFunction) -> None: ...
