from collections.abc import Sequence
from typing import final

from ._box import Box
from ._outcome import Point

@final
class Scaling:
    def __init__(self, box: Box) -> None: ...
    @property
    def n_features(self) -> int: ...
    @property
    def n_free(self) -> int: ...
    def locate(self, unit_point: Sequence[float]) -> Point: ...
