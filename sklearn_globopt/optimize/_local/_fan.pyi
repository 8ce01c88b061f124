from typing import final

@final
class Fan:
    def __init__(self, n: int) -> None: ...
