from typing import final

from ._local_search import LocalSearch

@final
class KinkFollower(LocalSearch):
    def __init__(self, model: LocalSearch, simplex: LocalSearch) -> None: ...
