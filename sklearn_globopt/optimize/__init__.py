"""The solvers. SciPy's ``minimize`` and ``minimize_scalar`` take each as `method`."""

from ._gosh._solver import gosh
from ._hybrid._solver import hybrid
from ._univariate._solver import divide_the_best

__all__ = ["divide_the_best", "gosh", "hybrid"]
