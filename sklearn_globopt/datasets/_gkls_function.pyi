from collections.abc import Sequence
from typing import final

from .._core._function import CompiledFunction

@final
class GKLSFunction(CompiledFunction):
    def __init__(
        self,
        centres: Sequence[float],
        radii: Sequence[float],
        minima: Sequence[float],
        order: int,
        delta: float,
    ) -> None: ...
    def with_minima(self, minima: Sequence[float]) -> GKLSFunction: ...
