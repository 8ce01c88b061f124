from typing import final

from ._box import Box
from ._callables import Listener
from ._checks import FloatArray
from ._constraints import Constraints
from ._objective import Gradient, Objective
from ._options import Settings
from ._result import Status
from ._search import Search

@final
class Driver:
    def __init__(
        self,
        search: Search,
        objective: Objective,
        gradient: Gradient | None,
        constraints: Constraints | None,
        listener: Listener | None,
        box: Box,
        settings: Settings,
        maxfev: int,
    ) -> None: ...
    @property
    def best_value(self) -> float: ...
    @property
    def nfev(self) -> int: ...
    @property
    def njev(self) -> int: ...
    @property
    def best_maxcv(self) -> float: ...
    @property
    def is_feasible(self) -> bool: ...
    def to_box(self, unit_point: list[float]) -> FloatArray | float: ...
    def run(self) -> Status: ...
    def best_x(self) -> FloatArray | float: ...
    def history(self) -> tuple[FloatArray, FloatArray]: ...
