from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from ..._core._checks import FloatArray
from ..._core._function import CompiledFunction

_Singles: TypeAlias = NDArray[np.float32]
_Peak: TypeAlias = tuple[float, float, float]

def make_envelope(u: FloatArray, weight: FloatArray, growth: float) -> FloatArray: ...
def highest_peaks(
    drops: FloatArray, start: float, step: float, growth: float, count: int
) -> list[_Peak]: ...
def distinct_peaks(peaks: list[_Peak], count: int) -> list[_Peak]: ...

@final
class Grid:
    def __init__(
        self,
        positions: FloatArray,
        scale: float,
        on_clock: bool,
        first: int,
        envelope: FloatArray,
        size: int,
        low: int,
        high: int,
    ) -> None: ...
    @property
    def size(self) -> int: ...
    @property
    def low(self) -> int: ...
    @property
    def high(self) -> int: ...
    def spread(self, rows: FloatArray, start: int, stop: int) -> _Singles: ...
    def absorb(
        self, spectra: _Singles, sums: FloatArray, is_first: bool, is_last: bool
    ) -> None: ...

@final
class FrequencyObjective(CompiledFunction):
    def __init__(
        self, u: FloatArray, first: int, envelope: FloatArray, rows: FloatArray
    ) -> None: ...
    def drop(self, frequency: float) -> float: ...
