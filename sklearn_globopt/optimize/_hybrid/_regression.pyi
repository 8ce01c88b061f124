from typing import final

@final
class QuadraticRegression:
    def __init__(self, n: int) -> None: ...
