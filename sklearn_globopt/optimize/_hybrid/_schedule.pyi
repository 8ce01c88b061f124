from typing import final

@final
class Schedule:
    def __init__(self, n_variables: int) -> None: ...
