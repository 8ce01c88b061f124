from collections.abc import Sequence
from typing import final

from ._constraints import Constraints
from ._objective import Gradient, Objective
from ._outcome import Point, Readings

@final
class Batch:
    def __init__(
        self,
        objective: Objective,
        gradient: Gradient | None,
        constraints: Constraints | None,
        vectorized: bool,
    ) -> None: ...
    @property
    def needs_gil(self) -> bool: ...
    def outcomes(
        self, points: Sequence[Point], wants_gradient: Sequence[bool]
    ) -> list[tuple[float, list[float] | None]]: ...
    def read_constraints(self, point: Point) -> Readings: ...
    def calls_objective(self, request: int, readings: Readings) -> bool: ...
