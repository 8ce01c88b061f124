from typing import final

@final
class Record:
    def __init__(self, n_variables: int, tol: float) -> None: ...
