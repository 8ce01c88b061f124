from collections.abc import Sequence
from typing import final

from .._core._function import CompiledConstraint, CompiledFunction

class UnivariateFunction(CompiledFunction): ...

@final
class NumberedFunction(UnivariateFunction):
    def __init__(self, number: int) -> None: ...

@final
class AddedFunction(UnivariateFunction):
    def __init__(self, number: int) -> None: ...

@final
class NinthObjective(UnivariateFunction): ...

@final
class NinthConstraint(CompiledConstraint):
    def __init__(self, number: int) -> None: ...

@final
class SineFitError(UnivariateFunction):
    def __init__(self, observations: Sequence[float]) -> None: ...

@final
class PinterFunction(UnivariateFunction):
    def __init__(self, minimizer: float) -> None: ...

@final
class ShekelFunction(UnivariateFunction):
    def __init__(
        self, k: Sequence[float], a: Sequence[float], c: Sequence[float]
    ) -> None: ...
