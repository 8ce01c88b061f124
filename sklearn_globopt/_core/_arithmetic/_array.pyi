from typing import Any

import numpy as np

from ._ufuncs import PREDICATES as PREDICATES
from ._ufuncs import RULES as RULES

class NumberArray(np.ndarray[Any, np.dtype[np.object_]]):
    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: Any, **kwargs: Any
    ) -> Any: ...
    def __array_function__(
        self, function: Any, types: Any, args: Any, kwargs: Any
    ) -> Any: ...

def apply_ufunc(
    ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], kwargs: dict[str, Any]
) -> Any: ...
def apply_function(function: Any, args: Any, kwargs: Any) -> Any: ...
