from collections.abc import Iterable
from typing import final

from ..._trace._tape import Tape

@final
class Reduction:
    def __init__(
        self, tape: Tape, core: int, lower: Iterable[float], upper: Iterable[float]
    ) -> None: ...
