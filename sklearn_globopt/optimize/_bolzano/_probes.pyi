from collections.abc import Sequence
from typing import final

from ._slope import SlopeBound

@final
class Probes:
    def __init__(
        self, slope: SlopeBound, resolution: Sequence[float], tol: float
    ) -> None: ...
