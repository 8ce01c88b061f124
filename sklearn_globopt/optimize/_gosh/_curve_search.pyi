from typing import final

from ..._core._search import Search
from .._curves._hilbert import HilbertCurve

@final
class CurveSearch(Search):
    def __init__(
        self,
        curve: HilbertCurve,
        delta: float,
        deepens: bool,
        max_local_iter: int,
        max_global_iter: int,
        local_phase: bool,
    ) -> None: ...
