"""The search box and the starting point, from any form that SciPy accepts."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import Bounds

from ._checks import FloatArray, check_real_array

BoundsLike = Bounds | ArrayLike

WHOLE_SPACE = Bounds(-np.inf, np.inf)
"""The `bounds` by which a local method asks for no box. It is known by identity."""

# Scaling to [0, 1] and back must keep neighbouring integers apart.
_MAX_INTEGER = 1e14


@dataclass(frozen=True)
class Box:
    """Finite bounds. Searches see only the free variables, scaled to [0, 1]."""

    lower: FloatArray
    upper: FloatArray
    start: FloatArray | None
    is_scalar: bool
    """Whether the user's functions and result hold a float in place of an array."""
    is_integer: NDArray[np.bool_]
    """The bounds of these variables are whole, and the driver rounds them."""
    is_bounded: bool = True
    """If false, the box is the unit cube, so that scaling changes nothing, and points
    may leave it."""

    @cached_property
    def free_sides(self) -> FloatArray:
        sides = self.upper - self.lower
        return sides[sides > 0]

    @property
    def n_free(self) -> int:
        return self.free_sides.size

    @property
    def free_counts(self) -> list[int]:
        """For each free variable, how many values it has if an integer, or else 0."""
        sides = self.upper - self.lower
        return [int(n) for n in np.where(self.is_integer, sides + 1, 0)[sides > 0]]

    @cached_property
    def resolution(self) -> FloatArray:
        """For each free variable, the scaled distance that rounding can blur."""
        magnitude = np.maximum(np.abs(self.lower), np.abs(self.upper))
        spacing = np.spacing(magnitude[self.upper > self.lower] / 2)
        return np.asarray(4 * spacing / self.free_sides + math.ulp(1.0))

    def contains(self, point: ArrayLike) -> bool:
        """Whether the point is within the bounds, and whole where it must be."""
        x = np.asarray(point)
        if not self.is_bounded:
            return not np.isnan(x).any()
        return bool((x == self.nearest(x)).all())

    def nearest(self, point: ArrayLike) -> FloatArray:
        """Return the closest point that a bounded box contains."""
        x = np.asarray(point, float)
        return np.where(self.is_integer, x.round(), x).clip(self.lower, self.upper)


def make_box(
    bounds: BoundsLike | None,
    x0: ArrayLike | None = None,
    *,
    scalar: bool = False,
    integrality: ArrayLike | None = None,
) -> Box:
    """Check `bounds`, broadcast them against `x0`, and clip `x0` into them.

    A bare pair without an array `x0` implies `scalar`.
    """
    if bounds is WHOLE_SPACE:
        return _make_whole_space(x0, scalar)
    pairs = _as_pairs(bounds)
    start = None if x0 is None else _check_start(x0)
    scalar = scalar or (pairs.ndim == 1 and (start is None or start.ndim == 0))
    pairs = np.atleast_2d(pairs)
    _check_sides(pairs)
    if start is not None:
        if len(pairs) not in (1, start.size):
            raise ValueError(
                f"x0 has {start.size} variables, but bounds has {len(pairs)}."
            )
        pairs = np.broadcast_to(pairs, (start.size, 2))
    if scalar and len(pairs) != 1:
        raise ValueError(
            "A function of one number takes bounds=(lower, upper) and a number as "
            f"x0; got {len(pairs)} variables."
        )
    lower, upper = pairs[:, 0].copy(), pairs[:, 1].copy()
    is_integer = np.zeros(len(pairs), bool)
    if integrality is not None:
        is_integer = _narrow_to_integers(lower, upper, integrality)
    box = Box(lower, upper, None, scalar, is_integer)
    return box if start is None else replace(box, start=box.nearest(start))


def bounds_nothing(bounds: BoundsLike | None) -> bool:
    """Whether `bounds` is None, or has only None and infinities for its ends."""
    if bounds is None:
        return True
    lower, upper = _as_pairs(bounds).T
    return not np.any((lower > -np.inf) | (upper < np.inf))


def _make_whole_space(x0: ArrayLike | None, scalar: bool) -> Box:
    if x0 is None:
        raise ValueError("x0 is required: a local search needs a starting point.")
    start = _check_start(x0)
    size, scalar = start.size, scalar or start.ndim == 0
    if scalar and size != 1:
        raise ValueError(f"A function of one number takes a number as x0; got {x0!r}.")
    lower, upper, is_integer = np.zeros(size), np.ones(size), np.zeros(size, bool)
    return Box(lower, upper, start.reshape(-1), scalar, is_integer, is_bounded=False)


def _check_start(x0: ArrayLike) -> FloatArray:
    start = check_real_array("x0", x0)
    if start.ndim > 1 or start.size == 0 or not np.isfinite(start).all():
        raise ValueError(f"x0 must be a vector of finite numbers; got {x0!r}.")
    return start


def _narrow_to_integers(
    lower: FloatArray, upper: FloatArray, integrality: ArrayLike
) -> NDArray[np.bool_]:
    flags = check_real_array("integrality", integrality)
    if flags.ndim > 1 or flags.size not in (1, lower.size) or set(flags.flat) - {0, 1}:
        raise ValueError(
            f"integrality must be True or False, once or for each of the {lower.size} "
            f"variables; got {integrality!r}."
        )
    is_integer = np.resize(flags == 1, lower.size)
    np.ceil(lower, out=lower, where=is_integer)
    np.floor(upper, out=upper, where=is_integer)
    too_large = np.maximum(-lower, upper) > _MAX_INTEGER
    for index in np.flatnonzero(is_integer & ((lower > upper) | too_large)):
        raise ValueError(
            f"With integrality, the bounds of variable {index} must hold an integer, "
            f"and lie within the limit of +-{_MAX_INTEGER:g}."
        )
    return is_integer


def _as_pairs(bounds: BoundsLike | None) -> FloatArray:
    if bounds is None:
        raise ValueError("bounds are required: a global search needs a finite box.")
    if isinstance(bounds, Bounds):
        bounds = np.stack(np.broadcast_arrays(bounds.lb, bounds.ub), axis=-1)
        bounds = np.atleast_2d(bounds)
    pairs = check_real_array("bounds", bounds)
    if pairs.ndim not in (1, 2) or pairs.shape[-1] != 2 or pairs.size == 0:
        raise ValueError(
            "bounds must be a (lower, upper) pair for each variable, or a Bounds; "
            f"got shape {pairs.shape}."
        )
    return pairs


def _check_sides(pairs: FloatArray) -> None:
    for index, (lower, upper) in enumerate(pairs.tolist()):
        if not (math.isfinite(lower) and math.isfinite(upper)):
            rule = "be finite (no None, inf or NaN)"
        elif lower > upper:
            rule = "have lower <= upper"
        elif upper - lower == math.inf:
            rule = "be less than the largest float apart"
        else:
            continue
        raise ValueError(f"bounds must {rule}; variable {index} has {lower, upper}.")
