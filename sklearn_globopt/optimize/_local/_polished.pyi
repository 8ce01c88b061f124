from typing import final

from ..._core._search import Search

@final
class PolishedSearch(Search):
    def __init__(
        self, explorer: Search, maxfev: int, tol: float, may_end_early: bool
    ) -> None: ...
