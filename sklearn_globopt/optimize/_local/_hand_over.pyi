from typing import final

from typing_extensions import disjoint_base

from ._local_search import LocalSearch

@disjoint_base
class Relay(LocalSearch):
    def __init__(self, model: LocalSearch, successor: LocalSearch) -> None: ...

@final
class KinkFollower(Relay): ...

@final
class WideOpening(Relay): ...

@final
class Sprint(Relay): ...
