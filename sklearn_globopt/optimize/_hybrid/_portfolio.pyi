from collections.abc import Callable
from typing import final

from ..._core._search import Search
from .._local._local_search import LocalSearch
from ._evolution import EvolutionStrategy
from ._lines import AxisSweep

@final
class Portfolio(Search):
    def __init__(
        self,
        make_descent: Callable[[bool], LocalSearch],
        sweep: AxisSweep,
        evolution: EvolutionStrategy | None,
        simplex: LocalSearch | None,
        maxfev: int,
        batch_size: int,
        seed: int,
    ) -> None: ...
