from typing import final

from .._local._local_search import LocalSearch
from .._univariate._line_search import LineSearch

@final
class AxisSweep(LocalSearch):
    def __init__(
        self, n_variables: int, line: LineSearch, trials_per_line: int
    ) -> None: ...
