from typing import final

from .._core._checks import FloatArray
from ._program import Program

@final
class Recurrence:
    def __init__(self, program: Program) -> None: ...
    def expand(
        self, t: float, y: FloatArray, scale: float, order: int
    ) -> FloatArray: ...
    def agrees(self, t: float, y: FloatArray, slope: FloatArray) -> bool: ...
