"""Turn the user's `fun`, `jac` and `callback` into what the driver calls."""

import inspect
from collections.abc import Callable
from typing import Any, Literal, TypeGuard

from scipy import LowLevelCallable

from ._arithmetic._gradient import ExactGradient
from ._box import Box
from ._checks import check_real_array
from ._objective import (
    CompiledGradient,
    CompiledObjective,
    Derivative,
    Gradient,
    LowLevelObjective,
    Objective,
    PythonGradient,
    PythonObjective,
    VectorizedObjective,
)
from ._problem import Problem
from ._result import make_result
from ._returns import as_value_and_gradient

Function = Callable[..., Any] | LowLevelCallable[Any, Any]
Listener = Callable[[Any, float, int, int], object]
"""Called with the best x, its value, nfev and nit."""

# Each signature with: does it take an array, does it take user data.
_SIGNATURES = {
    "double (double)": (False, False),
    "double (double, void *)": (False, True),
    "double (int, double *)": (True, False),
    "double (int, double *, void *)": (True, True),
}
_DIFFERENCE_SCHEMES = ("2-point", "3-point", "cs")


class _JointFunction:
    """Splits a function that returns ``(value, gradient)``, one point at a time."""

    def __init__(self, fun: Callable[..., Any]) -> None:
        self._fun = fun
        self._gradient = None

    def value(self, x: Any, *args: object) -> Any:
        value, self._gradient = as_value_and_gradient(self._fun(x, *args))
        return value

    def gradient(self, x: Any, *args: object) -> Any:
        return self._gradient


def adapt_functions(
    fun: Function | Objective,
    jac: Any,
    args: tuple[object, ...],
    box: Box,
    *,
    vectorized: bool,
    gradient_use: Literal["none", "optional", "required"],
) -> tuple[Objective, Gradient | None]:
    """Return the objective and, if the search has a use for it, the gradient."""
    if not (isinstance(fun, Objective) or _is_function(fun)):
        raise TypeError(f"fun must be callable or a LowLevelCallable; got {fun!r}.")
    if jac is True:
        if (
            isinstance(fun, LowLevelCallable | Objective)
            or is_problem(fun)
            or vectorized
        ):
            raise ValueError(
                "jac=True needs a Python function of one point that returns "
                "(value, gradient)."
            )
        joint = _JointFunction(fun)
        fun, jac = joint.value, joint.gradient
    elif jac is False or (isinstance(jac, str) and jac in _DIFFERENCE_SCHEMES):
        jac = None
    elif is_exact(jac):
        jac = None if gradient_use == "none" else _differentiate(fun, box, vectorized)
    if not (jac is None or _is_function(jac)):
        raise TypeError(f'jac must be a function, "exact", True or None; got {jac!r}.')
    objective = _adapt_objective(fun, args, box, vectorized)
    if gradient_use == "none" or (gradient_use == "optional" and jac is None):
        return objective, None
    if jac is None and is_problem(fun):
        jac = fun.jac
    if jac is None:
        raise ValueError(
            'This method needs the derivative of fun: pass jac, a function or "exact". '
            'scipy.optimize.minimize drops "exact", so call the solver directly, as in '
            'solver(fun, x0, jac="exact").'
        )
    return objective, _adapt_gradient(jac, args, box)


def adapt_callback(callback: Callable[..., object] | None) -> Listener | None:
    """Follow SciPy: a sole parameter ``intermediate_result`` gets a result."""
    if callback is None:
        return None
    if not callable(callback):
        raise TypeError(f"callback must be callable or None; got {callback!r}.")
    try:
        parameters = list(inspect.signature(callback).parameters)
    except (TypeError, ValueError):
        parameters = []
    if parameters != ["intermediate_result"]:
        return lambda x, fun, nfev, nit: callback(x)
    return lambda x, fun, nfev, nit: callback(
        intermediate_result=make_result(x=x, fun=fun, nfev=nfev, nit=nit)
    )


def is_exact(jac: object) -> bool:
    return isinstance(jac, str) and jac == "exact"


def _differentiate(
    fun: Function | Objective, box: Box, vectorized: bool
) -> Callable[..., Any]:
    if is_problem(fun) and fun.jac is not None:
        return fun.jac
    if isinstance(fun, LowLevelCallable | Objective) or is_problem(fun):
        raise ValueError(
            'jac="exact" and fprime="exact" need a Python function; this one is '
            "compiled code, and has no derivative of its own."
        )
    return ExactGradient(fun, box, vectorized)


def _is_function(fun: object) -> TypeGuard[Function]:
    return isinstance(fun, Callable | LowLevelCallable)  # type: ignore[arg-type]


def is_problem(fun: object) -> TypeGuard[Problem]:
    # A subclass of Problem with its own __call__ is an ordinary Python function.
    return type(fun).__call__ is Problem.__call__


def _adapt_objective(
    fun: Function | Objective, args: tuple[object, ...], box: Box, vectorized: bool
) -> Objective:
    if isinstance(fun, Objective):
        return fun
    if isinstance(fun, LowLevelCallable):
        return _adapt_low_level("fun", fun, args, box)
    if is_problem(fun):
        _check_problem("fun", fun, args, box)
        return CompiledObjective(fun._function)
    kind = VectorizedObjective if vectorized else PythonObjective
    return kind(fun, args, box.lower.size, box.is_scalar)


def _adapt_gradient(jac: Function, args: tuple[object, ...], box: Box) -> Gradient:
    if isinstance(jac, LowLevelCallable):
        if box.lower.size != 1:
            raise ValueError("jac can be a LowLevelCallable in one variable only.")
        return Derivative(_adapt_low_level("jac", jac, args, box))
    if getattr(jac, "__func__", None) is Problem._gradient:
        problem = jac.__self__  # type: ignore[attr-defined]
        _check_problem("jac", problem, args, box)
        return CompiledGradient(problem._function)
    return PythonGradient(jac, args, box.lower.size, box.is_scalar)


def _check_problem(
    name: str, problem: Problem, args: tuple[object, ...], box: Box
) -> None:
    if args:
        raise ValueError(f"{name} belongs to a Problem, which takes no args.")
    n_features = problem._function.n_features
    if n_features != box.lower.size:
        source = "bounds" if box.is_bounded else "x0"
        raise ValueError(
            f"{name} has {n_features} variables, but {source} has {box.lower.size}."
        )


def _adapt_low_level(
    name: str, fun: LowLevelCallable[Any, Any], args: tuple[object, ...], box: Box
) -> Objective:
    if fun.signature not in _SIGNATURES:
        raise ValueError(
            f"{name} has the signature {fun.signature!r}; a LowLevelCallable must "
            f"have one of {list(_SIGNATURES)}."
        )
    takes_array, takes_data = _SIGNATURES[fun.signature]
    if not takes_array and (args or box.lower.size != 1):
        raise ValueError(
            f"{name} has the signature {fun.signature!r}, which holds one variable "
            "and no args; use 'double (int, double *)'."
        )
    numbers = check_real_array("args", args)
    if numbers.ndim != 1 or any(arg is None for arg in args):
        raise ValueError(f"args of a LowLevelCallable must be numbers; got {args!r}.")
    return LowLevelObjective(
        fun, numbers.tolist(), box.lower.size, takes_array, takes_data
    )
