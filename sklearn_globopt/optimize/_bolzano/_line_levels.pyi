from typing import final

from ._levels import Levels

@final
class LineLevels(Levels): ...
