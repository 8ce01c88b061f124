from typing import final

@final
class Trend:
    def __init__(self, n: int) -> None: ...
