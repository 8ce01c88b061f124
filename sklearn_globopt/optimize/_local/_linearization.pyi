from typing import final

@final
class Linearization:
    def __init__(self, n: int, resolution: float) -> None: ...
