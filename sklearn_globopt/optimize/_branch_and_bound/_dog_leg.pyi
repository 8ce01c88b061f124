from typing import final

@final
class DogLeg:
    def __init__(self, n: int, tol: float) -> None: ...
