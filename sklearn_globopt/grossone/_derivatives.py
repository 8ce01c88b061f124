"""Derivatives from a function's value at x + 1/① (thesis, Theorem 3.1)."""

import math
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np

from .._core._arithmetic._gradient import ADVICE, what_failed
from .._core._arithmetic._stand_ins import REALS
from .._core._checks import FloatArray, check_integer, check_real
from ._errors import TruncationError
from ._gross import Gross

# 171! overflows.
_MAX_ORDER = 170
# Terms beyond `order`, for a function that loses some, as sin(x) / x does at 0.
_SPARE_TERMS = (1, 8, 64, 320)
_ROUNDING = 1e-13


def derivatives(
    f: Callable[..., Any], x: float, order: int = 1, *, args: tuple[object, ...] = ()
) -> FloatArray:
    """Return the value and the derivatives of a function, to machine precision.

    `f` is called at ``x + 1/①`` and ``x - 1/①``, and the coefficients of the result
    are its Taylor coefficients. No step is chosen, so nothing is lost to one.

    Parameters
    ----------
    f : callable
        ``f(x, *args)``, giving a real number or an array of them. It is called with
        a `Gross` number, so it must use NumPy's functions and not those of `math`.
        It may branch and loop.
    x : float
        The point. At a removable singularity, the result is that of the limit.
    order : int, default=1
        The highest derivative, from 0 to 170.
    args : tuple, default=()
        Extra arguments of `f`.

    Returns
    -------
    ndarray of shape (order + 1, ...)
        f(x), f'(x), f''(x) and so on, each shaped like a value of `f`.

    Raises
    ------
    ValueError
        If a derivative does not exist: at a kink, a jump, a pole or the edge of the
        domain.
    TypeError
        If `f` takes floats only.
    OverflowError
        If a step of `f` has a Taylor coefficient that is needed and too large.

    Notes
    -----
    The derivatives are those of the formula as written, and share its rounding. Where
    it nearly cancels, as ``sin(x) / x`` does near but not at 0, each order loses more
    digits.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_globopt.grossone import derivatives
    >>> derivatives(lambda t: (t + 1) / (t - 1), 3, 3)
    array([ 2.  , -0.5 ,  0.5 , -0.75])
    >>> derivatives(lambda x: np.sin(x) / x, 0, 2)
    array([ 1.        ,  0.        , -0.33333333])
    """
    if not callable(f):
        raise TypeError(f"f must be callable; got {f!r}.")
    x = check_real("x", x)
    order = check_integer("order", order, at_least=0, at_most=_MAX_ORDER)
    extra = args if isinstance(args, tuple) else (args,)

    def function(at: Gross | float) -> Any:
        return f(at, *extra)

    right, is_constant = _expand(function, x, 1, order)
    left, _ = _expand(function, x, -1, order)
    _check_agreement(left, right, x)
    if is_constant:
        _confirm_constant(function, x, right[..., 0])
    factorials = [float(math.factorial(k)) for k in range(order + 1)]
    with np.errstate(over="ignore"):
        return np.moveaxis(right[..., :-1] * factorials, -1, 0) + 0.0


def _expand(
    f: Callable[[Gross], Any], x: float, side: int, order: int
) -> tuple[FloatArray, bool]:
    """Return one side's Taylor coefficients, and whether `f` gave only floats.

    They run along the last axis, to ``order + 1``; that one is 0 if it is unknown.
    """
    too_few = -1
    for spare in _SPARE_TERMS:
        try:
            return _expand_or_shorten(f, x, side, order, too_few, spare)
        except TruncationError as error:
            too_few, shortfall = spare, error
    raise TruncationError(
        f"f cannot be expanded at x={x!r}, even with {spare} more terms: it compares, "
        "or divides by, quantities whose series cancel entirely."
    ) from shortfall


def _expand_or_shorten(
    f: Callable[[Gross], Any], x: float, side: int, order: int, too_few: int, spare: int
) -> tuple[FloatArray, bool]:
    """A spare term may overflow where no wanted one does; then look for fewer."""
    try:
        return _expand_once(f, x, side, order, spare)
    except OverflowError:
        too_many = spare
        while (spare := (too_few + too_many) // 2) > too_few:
            try:
                return _expand_once(f, x, side, order, spare)
            except TruncationError:
                too_few = spare
            except OverflowError:
                too_many = spare
        raise


def _expand_once(
    f: Callable[[Gross], Any], x: float, side: int, order: int, spare: int
) -> tuple[FloatArray, bool]:
    values = _call(f, Gross({0: x, -1: side}, remainder=-(order + 1 + spare)))
    rows = [_read(value, x, order) for value in values.flat]
    series = np.reshape(rows, (*values.shape, order + 2))
    is_constant = not any(isinstance(value, Gross) for value in values.flat)
    return series * side ** np.arange(order + 2), is_constant


def _call(f: Callable[[Gross], Any], at: Gross) -> Any:
    try:
        # The processor's flags tell of steps inside our arithmetic, not of results.
        with np.errstate(all="ignore"):
            returned = f(at)
    except (TypeError, AttributeError) as error:
        raise TypeError(
            f"f must take a Gross number, but {what_failed(error)}. {ADVICE}."
        ) from error
    except ValueError as error:
        error.add_note(f"f was called at {at}: it must be defined on both sides of x.")
        raise
    values = np.array(returned, dtype=object)
    for index, value in np.ndenumerate(values):
        if isinstance(value, np.ndarray) and value.ndim == 0:
            values[index] = value = value.item()
        if not isinstance(value, (Gross, *REALS)):
            raise ValueError(
                f"f must return real numbers; got {reprlib.repr(returned)}."
            )
    return values


def _read(value: Gross | float, x: float, order: int) -> list[float]:
    if not isinstance(value, Gross):
        if not math.isfinite(value):
            raise ValueError(f"f has no derivative at x={x!r}: it is {value} nearby.")
        value = Gross(value)
    terms = value.terms
    for power in terms:
        if power > 0 or (power > -order and not power.is_integer()):
            raise ValueError(
                f"f has no derivative of order {order} at x={x!r}: at a distance h, it "
                f"has a term in h^{-power:g}."
            )
    known = [value.coefficient(-k) for k in range(order + 1)]
    return [*known, terms.get(-order - 1, 0.0)]


def _check_agreement(left: FloatArray, right: FloatArray, x: float) -> None:
    if left.shape != right.shape:
        raise ValueError(f"f returns arrays of different shapes beside x={x!r}.")
    # Two pieces that join smoothly may still differ by their rounding, and by that of
    # the point at which they join.
    size = np.maximum(np.abs(left), np.abs(right))
    drift = abs(x) * size[..., 1:] * np.arange(1, size.shape[-1])
    differs = np.abs(left - right)[..., :-1] > _ROUNDING * (size[..., :-1] + drift)
    if differs.any():
        order = np.nonzero(differs)[-1].min()
        what = f"derivative of order {order}" if order else "value"
        raise ValueError(
            f"f is not differentiable at x={x!r}: its {what} differs between the left "
            "and the right."
        )


def _confirm_constant(f: Callable[[float], Any], x: float, values: FloatArray) -> None:
    """A function that fails on our numbers may have returned a stand-in."""
    on_floats = np.asarray(f(x), dtype=float)
    if not np.allclose(on_floats, values, rtol=1e-9, atol=0):
        raise ValueError(
            f"f is {on_floats} at x={x!r}, but {values} for Gross numbers beside it: "
            "it jumps there, tests the type of x or catches an error."
        )
