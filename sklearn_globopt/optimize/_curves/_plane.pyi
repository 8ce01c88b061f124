from typing import final

from ._walks import Walk

@final
class PlaneHilbertWalk(Walk):
    def __init__(self) -> None: ...
