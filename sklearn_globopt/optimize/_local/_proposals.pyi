from typing import final

from typing_extensions import disjoint_base

@disjoint_base
class Source: ...

@final
class Proposals:
    def __init__(self, n_variables: int) -> None: ...
