"""The ufuncs that our numbers take, each as a function of scalars.

At least one operand of a rule is one of our numbers; the others may be floats.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

_METHODS = (
    *("exp", "expm1", "exp2", "log", "log1p", "log2", "log10", "sqrt", "cbrt"),
    *("sin", "cos", "tan", "arcsin", "arccos", "arctan", "erf", "erfc", "expit"),
    *("sinh", "cosh", "tanh", "arcsinh", "arccosh", "arctanh", "conjugate", "rint"),
    *("deg2rad", "rad2deg", "radians", "degrees"),
)


# Two formulas for one function round differently, which would look like a kink. So
# the change from one to the other is put where no user's point is likely to be.
_SEAM = 1.0318309886


def _is_smaller(a: Any, b: Any) -> bool:
    try:
        return bool(abs(a) < _SEAM * abs(b))
    except ArithmeticError:
        return _is_unknown(a)


def _is_unknown(a: Any) -> bool:
    try:
        bool(a)
    except ArithmeticError:
        return True
    return False


def _hypot(a: Any, b: Any) -> Any:
    small, large = (a, b) if _is_smaller(a, b) else (b, a)
    return abs(large) * np.sqrt(1 + (small / large) ** 2) if large else abs(large)


def _arctan2(y: Any, x: Any) -> Any:
    if _is_smaller(x, y):
        return (math.pi if y > 0 else -math.pi) / 2 - np.arctan(x / y)
    if not x:
        return 0.0
    angle = np.arctan(y / x)
    return angle if x > 0 else angle + (math.pi if y >= 0 else -math.pi)


def _logaddexp(a: Any, b: Any) -> Any:
    small, large = (a, b) if a < b + _SEAM else (b, a)
    return large + np.log1p(np.exp(small - large))


def _is_nan(a: Any) -> bool:
    return bool(a != a)


def _is_inf(a: Any) -> bool:
    return bool(a == math.inf or a == -math.inf)


def _maximum(a: Any, b: Any) -> Any:
    try:
        return a if _is_nan(a) or a >= b else b
    except ArithmeticError:
        return b + (a - b)  # They agree down to a remainder, which covers both.


def _minimum(a: Any, b: Any) -> Any:
    try:
        return a if _is_nan(a) or a <= b else b
    except ArithmeticError:
        return b + (a - b)


def _xlogy(x: Any, y: Any) -> Any:
    return 0.0 if x == 0 and y <= 0 else x * np.log(y)


RULES: dict[str, Callable[..., Any]] = {
    **{name: operator.methodcaller(name) for name in _METHODS},
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "floor_divide": operator.floordiv,
    "remainder": operator.mod,
    "fmod": lambda a, b: a - b * math.trunc(a / b),
    "power": operator.pow,
    "float_power": operator.pow,
    "negative": operator.neg,
    "positive": operator.pos,
    "absolute": abs,
    "fabs": abs,
    "square": lambda a: a * a,
    "reciprocal": lambda a: 1 / a,
    "sign": lambda a: float(a > 0) - float(a < 0),
    "copysign": lambda a, b: -abs(a) if np.signbit(b) else abs(a),
    "heaviside": lambda a, b: b if a == 0 else float(a > 0),
    "floor": lambda a: float(math.floor(a)),
    "ceil": lambda a: float(math.ceil(a)),
    "trunc": lambda a: float(math.trunc(a)),
    "maximum": _maximum,
    "minimum": _minimum,
    "fmax": lambda a, b: b if _is_nan(a) else a if _is_nan(b) else _maximum(a, b),
    "fmin": lambda a, b: b if _is_nan(a) else a if _is_nan(b) else _minimum(a, b),
    "clip": lambda a, low, high: _minimum(_maximum(a, low), high),
    "hypot": _hypot,
    "arctan2": _arctan2,
    "logaddexp": _logaddexp,
    "ndtr": lambda a: special.erfc(a * -math.sqrt(0.5)) / 2,
    "logit": lambda a: np.log(a) - np.log1p(-a),
    "log_expit": lambda a: -_logaddexp(0.0, -a),
    "xlogy": _xlogy,
}
PREDICATES: dict[str, Callable[..., Any]] = {
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "signbit": lambda a: a < 0,
    "isnan": _is_nan,
    "isinf": _is_inf,
    "isfinite": lambda a: not (_is_nan(a) or _is_inf(a)),
}
RULES |= PREDICATES
