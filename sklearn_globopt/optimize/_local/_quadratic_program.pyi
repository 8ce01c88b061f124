from typing import final

@final
class QuadraticProgram:
    def __init__(self, n: int) -> None: ...
