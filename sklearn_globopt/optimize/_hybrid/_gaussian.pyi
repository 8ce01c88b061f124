from typing import final

@final
class AdaptiveGaussian:
    def __init__(self, n: int, seed: int) -> None: ...
