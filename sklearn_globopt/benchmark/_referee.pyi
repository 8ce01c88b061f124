from collections.abc import Sequence
from typing import Any, final

from numpy.typing import ArrayLike
from typing_extensions import disjoint_base

from .._core._checks import FloatArray
from .._core._constraints import Constraints, Limits
from .._core._objective import Objective

class Finished(BaseException): ...
class FinishedInWorker(Exception): ...

@disjoint_base
class Goal: ...

@final
class ValueGoal(Goal):
    def __init__(self, target: float) -> None: ...

@final
class BallGoal(Goal):
    def __init__(self, centres: list[list[float]], radius: float) -> None: ...

@final
class Referee(Objective):
    def __init__(
        self,
        objective: Objective,
        constraints: Constraints | None,
        bounds: Sequence[tuple[float, float]],
        goal: Goal,
        budget: int,
    ) -> None: ...
    def __call__(self, x: ArrayLike) -> Any: ...
    @property
    def nfev(self) -> int: ...
    @property
    def best_value(self) -> float: ...
    @property
    def is_solved(self) -> bool: ...
    @property
    def has_finished(self) -> bool: ...

@final
class CountedLimits(Limits):
    def __init__(self, limits: Limits, referee: Referee) -> None: ...
    def __call__(self, x: ArrayLike) -> FloatArray: ...
    @property
    def lb(self) -> float | FloatArray: ...
    @property
    def ub(self) -> float | FloatArray: ...
