from typing import final

from .._local._local_search import LocalSearch

@final
class WatchedDescent(LocalSearch):
    def __init__(self, search: LocalSearch) -> None: ...
