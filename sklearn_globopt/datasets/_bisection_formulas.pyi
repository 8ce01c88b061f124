from typing import final

from .._core._function import CompiledFunction

@final
class BisectionFunction(CompiledFunction):
    def __init__(self, number: int) -> None: ...
