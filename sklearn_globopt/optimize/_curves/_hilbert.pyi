from typing import final

MAX_LEVEL: int
MAX_BITS: int
MAX_VARIABLES: int

@final
class HilbertCurve:
    def __init__(self, n_variables: int, level: int) -> None: ...
    @property
    def n_variables(self) -> int: ...
    @property
    def level(self) -> int: ...
    def point_at(self, numerator: int) -> list[float]: ...
