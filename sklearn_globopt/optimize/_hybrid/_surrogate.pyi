from typing import final

@final
class Surrogate:
    def __init__(self, n: int) -> None: ...
