from typing import final

from ._basins import BasinSampler
from ._lanes import Lanes

@final
class BasinStarts:
    def __init__(self, sampler: BasinSampler, lanes: Lanes) -> None: ...
