from collections.abc import Iterable
from typing import final

from ..._trace._tape import Tape
from ._elementary import Regularity

_Pair = tuple[float, float]

@final
class Enclosure:
    def __init__(self, tape: Tape, core: int | None = None) -> None: ...
    @property
    def n_variables(self) -> int: ...
    def lower_bounds(self, sides: Iterable[_Pair]) -> list[float]: ...
    def enclose(
        self, sides: Iterable[_Pair]
    ) -> tuple[Regularity, _Pair | None, list[_Pair], list[_Pair]]: ...
