from typing import final

from ..._core._search import Search

@final
class BundleSearch(Search):
    @property
    def straight_steps(self) -> int: ...
    def __init__(
        self, n_variables: int, grossone: bool, epsilon: float, tol: float
    ) -> None: ...
