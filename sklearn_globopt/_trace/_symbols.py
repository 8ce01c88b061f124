"""Stand-ins for numbers and arrays, which write down what is done with them.

They have no value, so a function cannot take a path that depends on one.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NoReturn

import numpy as np

from .._core._arithmetic._array import plain_operands
from .._core._arithmetic._stand_ins import BY_OPERATORS, REALS
from ._rules import RULES, constant
from ._tape import REFUSAL, TapeWriter

_BRANCH = (
    "it compares or branches on a value that depends on x (if, <, min, max, np.where, "
    "sorting). Write np.minimum, np.maximum, np.clip or abs instead, or minimize each "
    "piece on its own box. np.maximum and its like fail on the result of np.array or "
    "np.asarray: write np.stack or np.asanyarray."
)
_CONVERSION = (
    "it turns a value that depends on x into a plain number. Write np.sin for math.sin "
    "and so on, leave out float(...) and dtype=float, and fill np.zeros_like(x), not "
    "np.zeros(n). Compiled code cannot be recorded."
)
_JUMP = (
    "it rounds a value that depends on x (int, round, //, %), which makes it jump. "
    "Minimize each continuous piece on its own box."
)
_SUBCLASS = "it uses a masked array or an np.matrix; use plain arrays."
# They branch on whether a value is defined, and may not notice one among objects.
_SKIP_NAN = {getattr(np, name) for name in dir(np) if name.startswith("nan")} - {np.nan}


def _operator(name: str, *, reflected: bool = False) -> Callable[..., Any]:
    rule, ufunc = RULES[name], getattr(np, name)

    def method(self: "Symbol", other: Any) -> Any:
        operands = (other, self) if reflected else (self, other)
        if isinstance(other, np.ndarray | list | tuple):
            return ufunc(*operands)
        if not isinstance(other, (Symbol, complex, *REALS)):
            return NotImplemented
        return _apply(self.writer, rule, operands)

    return method


def _method(name: str) -> Callable[..., "Symbol"]:
    return lambda self, *others: _apply(self.writer, RULES[name], (self, *others))


def _refusal(reason: str) -> Callable[..., NoReturn]:
    def method(self: "Symbol", *others: object) -> NoReturn:
        self.writer.refuse(reason)

    return method


class Symbol:
    """The result of one step of a tape."""

    __slots__ = ("position", "writer")
    shape, ndim, size = (), 0, 1

    def __init__(self, writer: TapeWriter, position: int) -> None:
        self.writer, self.position = writer, position

    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", reflected=True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", reflected=True)
    __pow__, __rpow__ = _operator("power"), _operator("power", reflected=True)
    __truediv__ = _operator("divide")
    __rtruediv__ = _operator("divide", reflected=True)
    __neg__, __abs__ = _method("negative"), _method("absolute")
    __pos__ = item = copy = _method("positive")

    __bool__ = __lt__ = __le__ = __gt__ = __ge__ = _refusal(_BRANCH)
    __float__ = __complex__ = _refusal(_CONVERSION)
    __int__ = __round__ = __floor__ = __ceil__ = __trunc__ = _refusal(_JUMP)
    __mod__ = __rmod__ = __floordiv__ = __rfloordiv__ = _refusal(_JUMP)

    def __getattr__(self, name: str) -> Callable[..., "Symbol"]:
        # On a plain array of objects, np.sin calls the method sin of each.
        if name not in RULES:
            raise AttributeError(f"A value that depends on x has no attribute {name}.")
        return partial(_method(name), self)

    @property
    def real(self) -> "Symbol":
        return self

    def sum(self, *args: Any, **kwargs: Any) -> Any:
        return _wrap(np.asarray(self)).sum(*args, **kwargs)

    def __eq__(self, other: object) -> bool:
        # SciPy's wrapper for jac=True compares x with None.
        return False if other is None else self.writer.refuse(_BRANCH)

    def __repr__(self) -> str:
        return "<a value that depends on x>"

    def __format__(self, specification: str) -> str:
        return repr(self)

    def __deepcopy__(self, memo: object) -> "Symbol":
        return self

    def __array_ufunc__(self, *call: Any, **options: Any) -> Any:
        return _call_ufunc(*call, **options)

    def __array_function__(self, func: Any, types: Any, args: Any, kwargs: Any) -> Any:
        return _call_function(func, args, kwargs)


class SymbolArray(np.ndarray[Any, Any]):
    """An array of symbols and numbers, on which np.minimum compares nothing."""

    def __array_ufunc__(self, *call: Any, **options: Any) -> Any:
        return _call_ufunc(*call, **options)

    def __array_function__(self, func: Any, types: Any, args: Any, kwargs: Any) -> Any:
        return _call_function(func, args, kwargs)

    def astype(self, dtype: Any, *args: Any, **kwargs: Any) -> Any:
        kept = object if np.dtype(dtype) == np.float64 else dtype
        return super().astype(kept, *args, **kwargs)


def position_of(writer: TapeWriter, value: object) -> int:
    """Return the step that stands for a symbol or a number."""
    if isinstance(value, Symbol):
        if value.writer is not writer:
            writer.refuse("it uses a value that depends on the x of another call.")
        return value.position
    if isinstance(value, np.ndarray) and value.ndim == 0 and not np.ma.isMA(value):
        return position_of(writer, value.item())
    if not isinstance(value, REALS):
        writer.refuse(f"it computes with {value!r}; write it with real numbers.")
    return constant(writer, float(value))


def _apply(
    writer: TapeWriter, rule: Callable[..., int], operands: Iterable[object]
) -> Symbol:
    return Symbol(writer, rule(writer, *[position_of(writer, a) for a in operands]))


def _find_writer(operands: Iterable[object]) -> TapeWriter | None:
    arrays = map(np.asarray, operands)
    items = (item for array in arrays if array.dtype == object for item in array.flat)
    return next((item.writer for item in items if isinstance(item, Symbol)), None)


def _wrap(result: Any) -> Any:
    if type(result) is np.ndarray and result.dtype == object:
        return result.view(SymbolArray)
    return result


def _call_ufunc(ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
    name, targets = ufunc.__name__, options.get("out", ())
    writer = _find_writer(inputs[::2] if method == "at" else inputs)
    if any(isinstance(item, np.ma.MaskedArray | np.matrix) for item in inputs):
        if writer is None:
            raise TypeError(f"{REFUSAL}: {_SUBCLASS}")
        writer.refuse(_SUBCLASS)
    arrays = plain_operands(method, inputs)
    loop: Any = ufunc
    if targets:
        options["out"] = tuple(map(np.asarray, targets))
    if writer is not None:
        written = arrays[:1] if method == "at" else targets
        if any(target.dtype != object for target in written):
            writer.refuse(_CONVERSION)
        dtype = np.dtype(options.pop("dtype", None))
        if dtype not in (np.float64, object):
            writer.refuse(_BRANCH if dtype.kind == "b" else _CONVERSION)
        if name not in BY_OPERATORS:
            loop = _make_loop(writer, ufunc)
    elif name not in BY_OPERATORS and method == "__call__":
        # Only numbers, as in np.zeros_like(x); a float has no method sin.
        arrays = [a.astype(float) if a.dtype == object else a for a in arrays]
        if not targets:
            result = loop(*arrays, **options)
            is_real = isinstance(result, np.ndarray) and result.dtype == float
            return _wrap(result.astype(object)) if is_real else result
    result = getattr(loop, method)(*arrays, **options)
    return targets[0] if targets else _wrap(result)


def _make_loop(writer: TapeWriter, ufunc: np.ufunc) -> Any:
    if ufunc.__name__.startswith("logical_"):
        writer.refuse(_BRANCH)
    rule = RULES.get(ufunc.__name__)
    if rule is None:
        writer.refuse(
            f"there is no rule for {ufunc.__name__}. Write it with arithmetic, powers, "
            "abs, np.minimum, np.maximum and NumPy's exponential, logarithmic, "
            "trigonometric and hyperbolic functions."
        )
    # An identity of None lets np.max reduce several axes.
    return np.frompyfunc(
        lambda *operands: _apply(writer, rule, operands), ufunc.nin, 1, identity=None
    )


def _norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    """NumPy's own compares objects, or asks for their dtype, at these orders."""
    if ord in (None, 0, 1, 2) or not (np.ndim(x) == 1 or isinstance(axis, int)):
        return np.linalg.norm(np.asarray(x), ord, axis, keepdims)
    if ord in (np.inf, -np.inf):
        return (np.max if ord > 0 else np.min)(abs(x), axis=axis, keepdims=keepdims)
    return np.sum(abs(x) ** ord, axis=axis, keepdims=keepdims) ** (1 / ord)


def _call_function(func: Any, args: Any, kwargs: Any) -> Any:
    if func is np.linalg.norm:
        return _wrap(_norm(*args, **kwargs))
    if func is np.clip and args:
        args = (_wrap(np.asarray(args[0])), *args[1:])
    if func in _SKIP_NAN and (writer := _find_writer((*args, *kwargs.values()))):
        writer.refuse(_BRANCH)
    return _wrap(np.empty(0).__array_function__(func, (np.ndarray,), args, kwargs))
