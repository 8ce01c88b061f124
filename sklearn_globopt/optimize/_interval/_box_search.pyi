from typing import final

from ..._core._callables import Listener
from ..._core._checks import FloatArray
from ..._core._options import Settings
from ..._core._result import Status
from ._reduction import Reduction

@final
class BoxSearch:
    def __init__(
        self,
        reduction: Reduction,
        listener: Listener | None,
        settings: Settings,
        maxfev: int,
        tol: float,
        relative_tol: float,
    ) -> None: ...
    @property
    def best_value(self) -> float: ...
    @property
    def nfev(self) -> int: ...
    @property
    def nit(self) -> int: ...
    def run(self, start: FloatArray | None) -> Status: ...
    def best_x(self) -> FloatArray: ...
    def closes_gap(self, bound: float) -> bool: ...
    def trials(self) -> FloatArray: ...
    def remains(self) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]: ...
