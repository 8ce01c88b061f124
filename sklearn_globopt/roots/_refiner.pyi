from typing import final

from ._chain import Chain

@final
class Refiner:
    def __init__(self, chain: Chain) -> None: ...
