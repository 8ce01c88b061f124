from typing import final

from .._core._checks import FloatArray

@final
class LaggedFibonacci:
    def __init__(self, seed: int) -> None: ...
    def block(self) -> FloatArray: ...
