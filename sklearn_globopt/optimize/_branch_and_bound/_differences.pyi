from typing import final

@final
class Differences:
    def __init__(self, n: int, resolution: float) -> None: ...
