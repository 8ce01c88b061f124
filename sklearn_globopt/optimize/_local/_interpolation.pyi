from typing import final

@final
class Interpolation:
    def __init__(self, n: int, capacity: int) -> None: ...
