"""Read constraints in any of SciPy's forms."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from ._box import Box
from ._checks import FloatArray, check_choice, check_real_array
from ._constraints import (
    CompiledLimits,
    Constraints,
    Limits,
    LinearLimits,
    PythonLimits,
)
from ._function import CompiledConstraint
from ._objective import PythonObjective
from ._pointwise import ConstraintFunction

_UPPER_LIMITS = {"eq": 0.0, "ineq": np.inf}


class AdaptedConstraint(NonlinearConstraint):
    """Callable `Limits`, which SciPy calls and our driver takes as they are."""

    def __init__(self, limits: Any) -> None:
        super().__init__(limits, limits.lb, limits.ub)
        self.limits: Limits = limits


def list_constraints(constraints: Any) -> list[Any]:
    if constraints is None or (isinstance(constraints, Mapping) and not constraints):
        return []
    if isinstance(constraints, Iterable) and not isinstance(constraints, Mapping | str):
        return list(constraints)
    return [constraints]


def adapt_constraints(
    constraints: list[Any], box: Box, in_order: bool = False
) -> Constraints:
    return Constraints(adapt_each(constraints, box), in_order)


def adapt_each(constraints: list[Any], box: Box) -> list[Limits]:
    return [_adapt(f"constraints[{i}]", one, box) for i, one in enumerate(constraints)]


def _adapt(name: str, constraint: Any, box: Box) -> Limits:
    if isinstance(constraint, AdaptedConstraint):
        return constraint.limits
    if isinstance(constraint, Bounds):
        return _linear(name, np.eye(box.lower.size), constraint, box)
    if isinstance(constraint, LinearConstraint):
        matrix: Any = constraint.A
        is_sparse = hasattr(matrix, "toarray")
        return _linear(name, matrix.toarray() if is_sparse else matrix, constraint, box)
    fun: Any
    args: Any
    if isinstance(constraint, NonlinearConstraint):
        fun, args = constraint.fun, ()
        lower, upper = _limits(name, constraint.lb, constraint.ub)
    elif isinstance(constraint, Mapping):
        limit = check_choice(f"{name}['type']", constraint.get("type"), _UPPER_LIMITS)
        fun, args = constraint.get("fun"), constraint.get("args", ())
        lower, upper = _limits(name, 0.0, limit)
    else:
        raise TypeError(
            f"{name} must be a dict, a LinearConstraint, a NonlinearConstraint or a "
            f"Bounds; got {constraint!r}."
        )
    if not callable(fun):
        raise TypeError(f"The 'fun' of {name} must be callable; got {fun!r}.")
    # SciPy unpacks any sequence here, unlike the objective's args.
    args = tuple(args) if np.iterable(args) else (args,)
    if type(fun) is ConstraintFunction:
        if args:
            raise ValueError(f"{name} belongs to a Problem, which takes no args.")
        return _compiled(name, fun._compiled, lower, upper, box)
    function = PythonObjective(fun, args, box.lower.size, box.is_scalar)
    return PythonLimits(function, name, lower.tolist(), upper.tolist())


def _compiled(
    name: str, fun: CompiledConstraint, lower: FloatArray, upper: FloatArray, box: Box
) -> Limits:
    if fun.n_features != box.lower.size:
        raise ValueError(
            f"{name} has {fun.n_features} variables, but bounds has {box.lower.size}."
        )
    if lower.size not in (1, fun.n_outputs):
        raise ValueError(f"{name} has {lower.size} limits for {fun.n_outputs} outputs.")
    return CompiledLimits(fun, lower.tolist(), upper.tolist())


def _linear(name: str, matrix: Any, constraint: Any, box: Box) -> Limits:
    rows = np.atleast_2d(check_real_array(name, matrix))
    if rows.shape[1:] != box.lower.shape or not np.isfinite(rows).all():
        raise ValueError(
            f"{name} needs a finite matrix with {box.lower.size} columns; got shape "
            f"{rows.shape}."
        )
    lower, upper = _limits(name, constraint.lb, constraint.ub)
    if lower.size not in (1, len(rows)):
        raise ValueError(f"{name} has {lower.size} limits for {len(rows)} rows.")
    lower, upper = np.resize(lower, len(rows)), np.resize(upper, len(rows))
    return LinearLimits(rows.ravel().tolist(), lower.tolist(), upper.tolist())


def _limits(name: str, lb: object, ub: object) -> tuple[FloatArray, FloatArray]:
    lower, upper = (check_real_array(name, side).ravel() for side in (lb, ub))
    sizes = {lower.size, upper.size}
    if 0 not in sizes and len(sizes - {1}) <= 1:
        lower, upper = np.broadcast_arrays(lower, upper)
        if np.all((lower <= upper) & (lower < np.inf) & (upper > -np.inf)):
            return lower, upper
    raise ValueError(
        f"{name} needs matching limits with lb <= ub, lb < inf and ub > -inf; got "
        f"{lb!r} and {ub!r}."
    )
