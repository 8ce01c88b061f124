from typing import final

from .._core._search import Search
from ._chain import Chain
from ._plan import Plan

@final
class Sweep(Search):
    def __init__(self, chain: Chain, plan: Plan, minimizer: Search) -> None: ...
    @property
    def chain(self) -> Chain: ...
