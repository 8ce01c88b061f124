from typing import final

@final
class Newton:
    def __init__(self, n_variables: int) -> None: ...
