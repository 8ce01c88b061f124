from typing import final

from ._local_search import LocalSearch

@final
class QuasiNewtonSearch(LocalSearch):
    def __init__(
        self,
        n_variables: int,
        tol: float,
        resolution: float,
        has_gradient: bool,
        has_constraints: bool,
    ) -> None: ...
