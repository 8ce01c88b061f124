from collections.abc import Iterable
from typing import final

from ..._trace._tape import Tape
from ._elementary import Regularity

_Pair = tuple[float, float]

@final
class Enclosure:
    def __init__(self, tape: Tape) -> None: ...
    @property
    def n_variables(self) -> int: ...
    def enclose(
        self, sides: Iterable[_Pair]
    ) -> tuple[Regularity, _Pair | None, list[_Pair], list[_Pair]]: ...
