"""The solvers. SciPy's ``minimize`` and ``minimize_scalar`` take each as `method`."""

from ._bolzano._solver import bolzano
from ._branch_and_bound._solver import branch_and_bound, multistart
from ._bundle._solver import diagonal_bundle
from ._gosh._solver import gosh
from ._hybrid._solver import hybrid
from ._interval._solver import interval_branch_and_bound
from ._univariate._solver import divide_the_best

__all__ = [
    "bolzano",
    "branch_and_bound",
    "diagonal_bundle",
    "divide_the_best",
    "gosh",
    "hybrid",
    "interval_branch_and_bound",
    "multistart",
]
