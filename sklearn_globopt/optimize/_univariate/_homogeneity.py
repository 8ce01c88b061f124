"""Strong homogeneity (thesis, section 3.2): Gross values, turned real at the door.

Which coefficient of the values is the real function shows only when two of them
differ. So a run starts again whenever the scale turns out to be another than it took.
It then proposes the same first points, which are answered from memory.
"""

import math
import time
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from scipy.optimize import OptimizeResult

from ..._core._box import Box
from ..._core._callables import Function, adapt_callback, is_problem
from ..._core._checks import FloatArray, check_real
from ..._core._objective import Objective
from ..._core._task import Untold
from ...grossone import Gross, TruncationError
from ._calls import Calls, Value, is_finite
from ._lookout import Lookout
from ._scale import Scale, leading_power

# After no more equal values than this, the next point does not depend on their size.
_BLIND_CALLS = 2
# An objective that has returned this many floats is taken to be real.
_MAX_FLOAT_CALLS = 200
# Time enough to answer the first points from memory.
_LEAST_SECONDS = 1e-3


class Solver(Protocol):
    def __call__(self, fun: Function, /, **options: Any) -> OptimizeResult: ...


class _NewScale(Exception):
    """Ends a run whose real values no longer hold."""


def solve_on_any_scale(
    solve: Solver, fun: Function, make_box: Callable[[], Box], options: dict[str, Any]
) -> OptimizeResult:
    """Run a solver of real problems, whether `fun` gives floats or Gross numbers."""
    # The scale is learnt from the calls, so they must all happen in this process.
    workers = options.get("workers")
    is_serial = workers is None or np.array_equal(workers, 1)
    is_local = is_serial and options.get("checkpoint") is None
    is_real = is_problem(fun) or isinstance(fun, Objective | Untold)
    if is_real or not (callable(fun) and is_local):
        return solve(fun, **options)
    calls, start = Calls(fun, options.get("jac")), time.monotonic()
    in_units = _constant_of_fun(options), options["penalty"], options.get("f_target")
    if not any(isinstance(option, Gross) for option in in_units):
        try:
            return solve(Lookout(fun, _FloatCheck(calls)), **options)
        except _NewScale:
            pass
    door = _Door(calls, make_box(), options)
    while True:
        try:
            real_options = door.real_options(time.monotonic() - start)
            return door.restore(solve(door.real_value, **real_options))
        except _NewScale:
            pass


class _FloatCheck:
    """Remembers the first calls, until one gives a Gross or two floats differ."""

    def __init__(self, calls: Calls) -> None:
        self._calls = calls
        self._levels: set[float] = set()

    def __call__(self, x: Any, returned: Any) -> bool:
        """Return whether to go on checking."""
        if not isinstance(x, float) and np.asarray(x).dtype == object:
            return True  # jac="exact" is calling.
        try:
            value = self._calls.remember(x, returned)
        except ValueError:
            return False  # The driver will say what is wrong with it.
        if isinstance(value, Gross):
            raise _NewScale
        if math.isfinite(value):
            self._levels.add(value)
        return len(self._levels) < 2 and len(self._calls.values) < _MAX_FLOAT_CALLS


class _Door:
    """Stands between the user's functions and a search on real values."""

    def __init__(self, calls: Calls, box: Box, options: dict[str, Any]) -> None:
        self._calls, self._box, self._options = calls, box, options
        self._listener = adapt_callback(options.get("callback"))
        self._is_replaying = False
        constant = _constant_of_fun(options)
        self._scale = Scale(
            None
            if constant is None
            else leading_power(_positive("lipschitz", constant))
        )
        for value in filter(is_finite, calls.values.values()):
            self._scale.learn_value(Gross(value))

    def real_options(self, elapsed: float) -> dict[str, Any]:
        """Return the options of a new run, in the units of the real function."""
        scale, options = self._scale, dict(self._options)
        given, constant = options["lipschitz"], _constant_of_fun(options)
        if isinstance(constant, Gross):
            real = scale.real_slope(constant)
            options["lipschitz"] = real if given is constant else [*given[:-1], real]
        if options["penalty"] is not None and scale.power is not None:
            penalty = _positive("penalty", options["penalty"])
            if leading_power(penalty) != scale.power:
                raise ValueError(
                    f"penalty must be of the order of lipschitz; got {penalty}."
                )
            options["penalty"] = scale.real_slope(penalty)
        target = options.get("f_target")
        if isinstance(target, Gross) or target not in (None, -math.inf):
            options["f_target"] = scale.real_target(_as_gross("f_target", target))
        self._is_replaying = bool(self._calls.values)
        if self._is_replaying and options.get("maxtime") is not None:
            options["maxtime"] = max(options["maxtime"] - elapsed, _LEAST_SECONDS)
        if self._calls.has_derivative:
            options["jac"] = self._real_gradient
        return options | {"callback": self._listener and self._relay, "disp": False}

    def real_value(self, x: Any, *args: object) -> float:
        value = self._calls.recall(x)
        if value is None or self._calls.is_latest(x):
            self._is_replaying = False
        if value is None:
            value = self._calls.evaluate(x, args)
            self._learn(self._scale.learn_value, value)
        return (
            self._scale.real_value(Gross(value)) if is_finite(value) else float(value)
        )

    def _real_gradient(self, x: Any, *args: object) -> FloatArray:
        slope = self._calls.differentiate(x, args, self._box)
        self._learn(self._scale.learn_slope, slope)
        real = self._scale.real_slope(Gross(slope)) if is_finite(slope) else math.nan
        return np.full(self._box.lower.size, real)  # Only the free variable's is read.

    def _learn(self, learn: Callable[[Gross], None], number: Value) -> None:
        if not is_finite(number):
            return
        scale = self._scale
        origin, power = scale.origin, scale.power
        learn(Gross(number))
        if scale.origin is origin and scale.power == power:
            return
        if origin is not None and len(self._calls.values) > _BLIND_CALLS + 1:
            # The equal values stay at 0, so the search retraces its steps.
            scale.offset = scale.real_slope(origin)
        raise _NewScale

    def _relay(self, intermediate_result: OptimizeResult) -> None:
        if self._listener is not None and not self._is_replaying:
            x, nfev, nit = (intermediate_result[name] for name in ("x", "nfev", "nit"))
            self._listener(x, self._value_at(x), nfev, nit)

    def _value_at(self, x: Any) -> Any:
        value = self._calls.recall(x)
        return math.nan if value is None else value

    def restore(self, result: OptimizeResult) -> OptimizeResult:
        """Put the result into the units of the user's function."""
        scale, origin = self._scale, self._scale.origin
        is_inexact = origin is not None and origin.remainder > -math.inf
        is_flat = len(self._calls.values) > 1 and not scale.has_changed
        if is_inexact and is_flat and result["success"]:
            raise TruncationError(
                f"Every value of fun is {origin}: any differences were cut off."
            )
        result["fun"] = self._value_at(result["x"])
        result["lower_bound"] = scale.gross_value(result["lower_bound"])
        if "func_vals" in result:
            values = [self._value_at(x) for x in result["x_iters"]]
            result["func_vals"] = np.array(values, dtype=object)
        if "they need at least" in result["message"] and scale.power:
            result["message"] += f" Slopes of fun are in units of {scale.unit}."
        if self._options.get("disp"):
            print(f"{result['message']}\nfun: {result['fun']}, nfev: {result['nfev']}")
        return result


def _constant_of_fun(options: dict[str, Any]) -> Any:
    """The index variants take the constants of the constraints first."""
    given = options["lipschitz"]
    is_sequence = isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 1
    return given[-1] if is_sequence and len(given) else given


def _as_gross(name: str, value: object) -> Gross:
    return value if isinstance(value, Gross) else Gross(check_real(name, value))


def _positive(name: str, value: object) -> Gross:
    number = _as_gross(name, value)
    if not number > 0:
        raise ValueError(f"{name} must be above 0; got {value!r}.")
    return number
