from typing import final

from .._core._search import Search
from ..optimize._bolzano._slope import SlopeBound
from ..optimize._curves._walks import Walk

def least_tol(slope: SlopeBound, walk: Walk) -> float: ...

@final
class CurveSweep(Search):
    def __init__(self, slope: SlopeBound, walk: Walk, tol: float) -> None: ...
