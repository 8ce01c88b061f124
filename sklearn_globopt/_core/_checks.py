"""Checks of single parameters, with errors that name the parameter."""

import math
import sys
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
Seed = int | np.random.Generator | np.random.RandomState | None

_Choice = TypeVar("_Choice")


def _as_number(value: Any) -> Any:
    """Return `value` if it is a real number, and otherwise None."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    return value if isinstance(value, Real) and not isinstance(value, bool) else None


def _refusal(name: str, wanted: str, value: object) -> Exception:
    kind = TypeError if _as_number(value) is None else ValueError
    return kind(f"{name} must be {wanted}; got {value!r}.")


def check_integer(
    name: str, value: object, *, at_least: int, at_most: int | None = None
) -> int:
    """Return `value` as an int; a whole float such as ``1e6`` is accepted."""
    number = _as_number(value)
    if (
        number is not None
        and (isinstance(number, Integral) or float(number).is_integer())
        and at_least <= int(number) <= (math.inf if at_most is None else at_most)
    ):
        return int(number)
    if at_most is None:
        raise _refusal(name, f"an integer of at least {at_least}", value)
    raise _refusal(name, f"an integer from {at_least} to {at_most}", value)


def check_count(name: str, value: object) -> int:
    """Return a positive integer, cut to what compiled code can count."""
    return min(check_integer(name, value, at_least=1), sys.maxsize)


def check_real(
    name: str,
    value: object,
    *,
    above: float = -math.inf,
    at_least: float = -math.inf,
    below: float = math.inf,
    at_most: float = math.inf,
) -> float:
    """Return `value` as a finite float within the given limits."""
    number = _as_number(value)
    try:
        real = math.nan if number is None else float(number)
    except OverflowError:
        real = math.inf
    if above < real < below and at_least <= real <= at_most:
        return real
    limits = {"above": above, "at least": at_least, "below": below, "at most": at_most}
    wanted = [f"{word} {end:g}" for word, end in limits.items() if math.isfinite(end)]
    raise _refusal(name, ", ".join(["a finite number", *wanted]), value)


def check_flag(name: str, value: object) -> bool:
    if isinstance(value, bool | np.bool_ | Integral) and value in (0, 1):
        return bool(value)
    raise TypeError(f"{name} must be True or False; got {value!r}.")


def check_choice(name: str, value: object, choices: Mapping[str, _Choice]) -> _Choice:
    """Look `value` up in `choices`, in any letter case."""
    if isinstance(value, str):
        for key, choice in choices.items():
            if key.lower() == value.lower():
                return choice
    raise ValueError(
        f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}."
    )


def add_implied(
    choice: str, implied: Mapping[str, object], options: dict[str, Any]
) -> None:
    """Add the options that a name stands for, which the given ones must agree with."""
    for name, value in implied.items():
        if options.setdefault(name, value) != value:
            raise ValueError(f"{choice} means {name}={value!r}; got {options[name]!r}.")


def check_real_array(name: str, value: object) -> FloatArray:
    """Return a float64 copy of `value`, in which None has become NaN."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biufO":
            return np.array(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{name} must be a regular array of real numbers; got {value!r}.")


def check_seed(name: str, value: Seed) -> np.random.Generator:
    """Return a generator, never drawing on NumPy's global state."""
    if isinstance(value, np.random.RandomState):
        return np.random.default_rng(value.randint(2**31, size=4))
    try:
        return np.random.default_rng(value)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"{name} must be None, a non-negative integer, a Generator or a "
            f"RandomState; got {value!r}."
        ) from None
