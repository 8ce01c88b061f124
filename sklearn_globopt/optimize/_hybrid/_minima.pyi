from typing import final

@final
class Minima:
    def __init__(self, n: int) -> None: ...
    def located_within(
        self, reach: float, left_out: list[float]
    ) -> list[tuple[list[float], float]]: ...
