from typing import final

@final
class NeighbourIndex:
    def __init__(self, n: int) -> None: ...
