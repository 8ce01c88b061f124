from typing_extensions import disjoint_base

from ..._core._search import Search
from ._certificate import Certificate
from ._partition import Partition

@disjoint_base
class LineSearch(Search):
    def __init__(
        self, partition: Partition, certificate: Certificate | None, tol: float
    ) -> None: ...
