from typing import final

@final
class Diagram:
    def __init__(self, n_variables: int) -> None: ...
