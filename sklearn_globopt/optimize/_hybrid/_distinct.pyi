from typing import final

from ..._core._search import Search
from ._portfolio import Portfolio

@final
class DistinctPoints(Search):
    def __init__(
        self, portfolio: Portfolio, counts: list[int], resolution: list[float]
    ) -> None: ...
