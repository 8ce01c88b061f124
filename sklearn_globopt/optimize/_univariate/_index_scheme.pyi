from typing import final

from ..._core._search import Search
from ._index_proof import IndexProof

@final
class IndexScheme(Search):
    def __init__(
        self,
        n_functions: int,
        constants: list[float],
        proof: IndexProof | None,
        *,
        r: float,
        xi: float,
        tol: float,
        start_cells: int,
    ) -> None: ...
