from typing import final

from .._core._objective import Objective

@final
class UndefinedIfUnbounded(Objective):
    def __init__(self, inner: Objective) -> None: ...
