from typing import final

from .._local._local_search import LocalSearch
from ._lanes import Lanes
from ._record import Record

@final
class Polish:
    def __init__(
        self,
        record: Record,
        lanes: Lanes,
        simplex: LocalSearch | None,
        maxfev: int,
        batch_size: int,
    ) -> None: ...
    def other_minima(self) -> list[tuple[list[float], float]]: ...
