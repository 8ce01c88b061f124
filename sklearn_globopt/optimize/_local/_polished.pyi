from typing import final

from ..._core._search import Search
from ._local_search import LocalSearch

@final
class PolishedSearch(Search):
    def __init__(
        self,
        explorer: Search,
        model: LocalSearch,
        maxfev: int,
        batch_size: int,
        may_end_early: bool,
    ) -> None: ...
