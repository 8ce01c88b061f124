from typing_extensions import disjoint_base

from ._slope import SlopeBound

@disjoint_base
class Levels:
    def __init__(self, slope: SlopeBound) -> None: ...
