from typing import final

from ..optimize._univariate._certificate import Certificate

@final
class Chain:
    def __init__(self, origin: float, certificate: Certificate | None) -> None: ...
    def closest(self) -> tuple[float, float] | None: ...
