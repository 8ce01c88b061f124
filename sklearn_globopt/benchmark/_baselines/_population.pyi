from typing_extensions import disjoint_base

from ..._core._search import Search

__pyx_capi__: dict[str, object]

def reflect(x: float) -> float: ...

@disjoint_base
class Population(Search):
    def __init__(self, n_variables: int, size: int, seed: int) -> None: ...
