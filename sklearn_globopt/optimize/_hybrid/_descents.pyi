from typing import final

from .._local._local_search import LocalSearch
from ._minima import Minima

@final
class WatchedDescent(LocalSearch):
    def __init__(self, search: LocalSearch, minima: Minima) -> None: ...
