from typing import Self, final

from .._core._function import CompiledFunction

class ChainedFunction(CompiledFunction):
    def __new__(cls, n_features: int) -> Self: ...

@final
class ChainedLQ(ChainedFunction): ...

@final
class ChainedCB3I(ChainedFunction): ...

@final
class ChainedCB3II(ChainedFunction): ...
