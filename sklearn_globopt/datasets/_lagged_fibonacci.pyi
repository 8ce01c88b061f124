from typing import final

@final
class LaggedFibonacci:
    def __init__(self, seed: int) -> None: ...
