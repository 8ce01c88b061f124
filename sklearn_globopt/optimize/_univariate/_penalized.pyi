from typing import final

from ..._core._search import Search

@final
class PenalizedSearch(Search):
    def __init__(self, inner: Search, penalty: float) -> None: ...
