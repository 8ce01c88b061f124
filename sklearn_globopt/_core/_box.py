"""The search box and the starting point, from any form that SciPy accepts."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds

from ._checks import FloatArray, check_real_array

BoundsLike = Bounds | ArrayLike


@dataclass(frozen=True)
class Box:
    """Finite bounds. Searches see only the free variables, scaled to [0, 1]."""

    lower: FloatArray
    upper: FloatArray
    start: FloatArray | None
    is_scalar: bool
    """Whether the user's functions and result hold a float in place of an array."""

    @cached_property
    def free_sides(self) -> FloatArray:
        sides = self.upper - self.lower
        return sides[sides > 0]

    @property
    def n_free(self) -> int:
        return self.free_sides.size

    @cached_property
    def resolution(self) -> FloatArray:
        """For each free variable, the scaled distance that rounding can blur."""
        magnitude = np.maximum(np.abs(self.lower), np.abs(self.upper))
        spacing = np.spacing(magnitude[self.upper > self.lower] / 2)
        return np.asarray(4 * spacing / self.free_sides + math.ulp(1.0))


def make_box(
    bounds: BoundsLike | None, x0: ArrayLike | None = None, *, scalar: bool = False
) -> Box:
    """Check `bounds`, broadcast them against `x0`, and clip `x0` into them.

    A bare pair without an array `x0` implies `scalar`.
    """
    pairs = _as_pairs(bounds)
    start = None if x0 is None else check_real_array("x0", x0)
    scalar = scalar or (pairs.ndim == 1 and (start is None or start.ndim == 0))
    pairs = np.atleast_2d(pairs)
    _check_sides(pairs)
    if start is not None:
        if start.ndim > 1 or start.size == 0 or not np.isfinite(start).all():
            raise ValueError(f"x0 must be a vector of finite numbers; got {x0!r}.")
        if len(pairs) not in (1, start.size):
            raise ValueError(
                f"x0 has {start.size} variables, but bounds has {len(pairs)}."
            )
        pairs = np.broadcast_to(pairs, (start.size, 2))
        start = np.clip(start.reshape(-1), pairs[:, 0], pairs[:, 1])
    if scalar and len(pairs) != 1:
        raise ValueError(
            "A function of one number takes bounds=(lower, upper) and a number as "
            f"x0; got {len(pairs)} variables."
        )
    return Box(pairs[:, 0].copy(), pairs[:, 1].copy(), start, scalar)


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
