from typing import final

from typing_extensions import disjoint_base

from .._core._objective import Objective

@disjoint_base
class MappedObjective(Objective):
    def __init__(self, inner: Objective) -> None: ...

@final
class UndefinedIfUnbounded(MappedObjective): ...

@final
class Magnitude(MappedObjective): ...
