from collections.abc import Sequence
from typing import final

from ._certificate import Certificate

@final
class IndexProof:
    def __init__(self, certificates: Sequence[Certificate]) -> None: ...
    def contradiction(self) -> str: ...
