from typing import final

from ._local_search import LocalSearch

@final
class GaussNewtonSearch(LocalSearch):
    def __init__(self, n_variables: int, tol: float, resolution: float) -> None: ...
