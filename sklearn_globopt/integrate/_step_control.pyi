from typing_extensions import disjoint_base

from .._core._checks import FloatArray
from ._expansion import ExactExpansion

@disjoint_base
class StepControl:
    @property
    def t(self) -> float: ...
    @property
    def scale(self) -> float: ...
    @property
    def y(self) -> FloatArray: ...
    @property
    def coefficients(self) -> FloatArray: ...
    @property
    def was_idle(self) -> bool: ...
    def __init__(
        self,
        expansion: ExactExpansion,
        t0: float,
        t_bound: float,
        degree: int,
        rtol: FloatArray,
        atol: FloatArray,
        first_step: float,
        max_step: float,
    ) -> None: ...
    def advance(self, t: float, y: FloatArray) -> str | None: ...
