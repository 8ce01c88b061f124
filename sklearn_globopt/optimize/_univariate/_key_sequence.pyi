from typing import final

@final
class KeySequence:
    def __init__(self) -> None: ...
