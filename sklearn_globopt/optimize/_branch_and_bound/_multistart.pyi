from typing_extensions import disjoint_base

from ..._core._search import Search
from ._plan import Plan

@disjoint_base
class Multistart(Search):
    def __init__(self, plan: Plan) -> None: ...
