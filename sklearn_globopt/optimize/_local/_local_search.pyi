from typing_extensions import disjoint_base

from ..._core._search import Search

@disjoint_base
class LocalSearch(Search):
    def __init__(self, n_variables: int, tol: float) -> None: ...
