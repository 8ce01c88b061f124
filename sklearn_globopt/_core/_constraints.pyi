from collections.abc import Sequence
from typing import final

from typing_extensions import disjoint_base

from ._function import CompiledConstraint
from ._objective import PythonObjective
from ._outcome import Point, Readings

@disjoint_base
class Limits:
    def __init__(self, lower: list[float], upper: list[float]) -> None: ...
    @property
    def needs_gil(self) -> bool: ...
    def describe(self) -> dict[str, list[float]]: ...

@disjoint_base
class LinearLimits(Limits):
    def __init__(
        self, matrix: list[float], lower: list[float], upper: list[float]
    ) -> None: ...

@disjoint_base
class CompiledLimits(Limits):
    def __init__(
        self, function: CompiledConstraint, lower: list[float], upper: list[float]
    ) -> None: ...

@disjoint_base
class PythonLimits(Limits):
    def __init__(
        self,
        function: PythonObjective,
        name: str,
        lower: list[float],
        upper: list[float],
    ) -> None: ...

@final
class Constraints:
    def __init__(self, limits: Sequence[Limits], in_order: bool = False) -> None: ...
    @property
    def n_given(self) -> int: ...
    @property
    def has_equalities(self) -> bool: ...
    @property
    def in_order(self) -> bool: ...
    def describe(self) -> list[dict[str, list[float]]]: ...
    def read(self, point: Point) -> Readings: ...
    @property
    def needs_gil(self) -> bool: ...
