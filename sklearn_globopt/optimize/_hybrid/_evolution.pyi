from typing import final

from .._local._local_search import LocalSearch

@final
class EvolutionStrategy(LocalSearch):
    def __init__(self, n_variables: int, tol: float, seed: int) -> None: ...
