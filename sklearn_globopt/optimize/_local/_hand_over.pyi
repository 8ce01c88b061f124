from typing import final

from typing_extensions import disjoint_base

from ._local_search import LocalSearch

@disjoint_base
class TwoStageSearch(LocalSearch):
    def __init__(self, model: LocalSearch, successor: LocalSearch) -> None: ...

@final
class KinkFollower(TwoStageSearch): ...

@final
class WideOpening(TwoStageSearch): ...

@final
class Sprint(TwoStageSearch): ...
