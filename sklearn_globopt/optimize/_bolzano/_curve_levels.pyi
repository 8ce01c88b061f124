from typing import final

from .._curves._walks import Walk
from ._levels import Levels
from ._slope import SlopeBound

@final
class CurveLevels(Levels):
    def __init__(self, slope: SlopeBound, walk: Walk) -> None: ...
