"""What holds for all that stands in for a float: our numbers, and a tape's symbols."""

from numbers import Real

import numpy as np

# They mix with these. The first two spare the slow test for the abstract class.
REALS = (float, int, Real, np.bool_)
# What Python and NumPy raise on them where they need a float.
NEEDS_FLOATS = (TypeError, AttributeError, ValueError)
# NumPy's own loops over objects do these ufuncs by Python's operators.
BY_OPERATORS = frozenset(
    [
        *("add", "subtract", "multiply", "matmul", "vecdot", "matvec", "vecmat"),
        *("equal", "not_equal", "less", "less_equal", "greater", "greater_equal"),
    ]
)
