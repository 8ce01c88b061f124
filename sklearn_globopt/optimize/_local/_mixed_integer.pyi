from typing import final

from ._local_search import LocalSearch

@final
class MixedIntegerSearch(LocalSearch):
    def __init__(
        self, counts: list[int], real_search: LocalSearch | None, tol: float
    ) -> None: ...
