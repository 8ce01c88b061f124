from collections.abc import Sequence
from typing import final

from .._core._function import CompiledConstraint, CompiledFunction

@final
class Holes(CompiledConstraint):
    def __init__(self, centres: Sequence[float], radii: Sequence[float]) -> None: ...

@final
class RestrictedFunction(CompiledFunction):
    def __init__(
        self, function: CompiledFunction, constraint: CompiledConstraint
    ) -> None: ...
