from collections.abc import Callable
from typing import final

from .._local._local_search import LocalSearch
from .._local._proposals import Source
from ._descents import WatchedDescent

@final
class Lane(Source):
    def __init__(self, descent: WatchedDescent) -> None: ...

@final
class Lanes:
    def __init__(
        self, n_variables: int, make_descent: Callable[[bool], LocalSearch]
    ) -> None: ...
