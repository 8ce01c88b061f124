from typing import final

from ._constraints import Constraints
from ._objective import Objective

@final
class Batch:
    def __init__(
        self, objective: Objective, constraints: Constraints | None
    ) -> None: ...
    @property
    def needs_gil(self) -> bool: ...
