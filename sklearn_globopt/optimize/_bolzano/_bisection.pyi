from typing import final

from ..._core._search import Search
from .._local._local_search import LocalSearch
from ._levels import Levels
from ._probes import Probes

@final
class Bisection(Search):
    def __init__(
        self,
        probes: Probes,
        levels: Levels,
        descent: LocalSearch | None,
        tol: float,
        f_lower: float,
    ) -> None: ...
