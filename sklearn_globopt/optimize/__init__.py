"""The solvers. SciPy's ``minimize`` and ``minimize_scalar`` take each as `method`."""

from ._branch_and_bound._solver import branch_and_bound, multistart
from ._gosh._solver import gosh
from ._hybrid._solver import hybrid
from ._univariate._solver import divide_the_best

__all__ = ["branch_and_bound", "divide_the_best", "gosh", "hybrid", "multistart"]
