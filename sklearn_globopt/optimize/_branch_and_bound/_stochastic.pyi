from typing import final

from ._multistart import Multistart
from ._plan import Plan

@final
class BranchAndBound(Multistart):
    def __init__(self, plan: Plan) -> None: ...
