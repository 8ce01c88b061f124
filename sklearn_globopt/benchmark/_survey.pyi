from .._core._checks import FloatArray
from .._core._constraints import Constraints
from .._core._objective import Objective

TOLERANCE: float

def values_at(objective: Objective, points: FloatArray) -> FloatArray: ...
def excesses_at(
    constraints: Constraints, points: FloatArray
) -> tuple[FloatArray, FloatArray]: ...
