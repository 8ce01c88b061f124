from collections.abc import Iterable
from typing import final

from .._local._local_search import LocalSearch
from .._univariate._line_search import LineSearch

@final
class Line:
    def __init__(self, search: LineSearch, max_trials: int) -> None: ...

@final
class AxisSweep(LocalSearch):
    def __init__(self, n_variables: int, lines: Iterable[Line]) -> None: ...
