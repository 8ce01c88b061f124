"""Lays the values of one parameter along the unit interval."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any

import numpy as np

# This much probability is cut from each end of a distribution. An end may be infinite,
# or a value that no estimator accepts, as the 0 of ``uniform(0, 4)`` for C.
_TAIL = 1e-3
# A finite end of a discrete distribution is a value like any other.
_DISCRETE_TAIL = 1e-12
_DRAWS_PER_CANDIDATE = 20


class Axis(ABC):
    """A value takes as much of the interval as it has probability."""

    is_ordered = True

    @abstractmethod
    def value_at(self, share: float) -> Any: ...

    @abstractmethod
    def distinct_shares(self, count: int) -> list[float]:
        """Return the places of at least `count` values, or of all that there are."""


class Choices(Axis):
    """Three numbers or more are ordered by size, and anything else is a category."""

    def __init__(self, values: Sequence[Any]) -> None:
        self.is_ordered = len(values) > 2 and all(map(_is_number, values))
        self._values = sorted(values) if self.is_ordered else values

    def value_at(self, share: float) -> Any:
        return self._values[min(int(share * len(self._values)), len(self._values) - 1)]

    def distinct_shares(self, count: int) -> list[float]:
        return _midpoints(len(self._values))


class Range(Choices):
    """A `range` of three values or more, which may be too long to list."""

    def __init__(self, values: range) -> None:
        self._values = values if values.step > 0 else values[::-1]

    def distinct_shares(self, count: int) -> list[float]:
        return _midpoints(min(count, len(self._values)))


class Continuous(Axis):
    def __init__(self, quantile: Callable[[float], Any]) -> None:
        self._quantile = quantile

    def value_at(self, share: float) -> float:
        return float(self._quantile(_TAIL + share * (1 - 2 * _TAIL)))

    def distinct_shares(self, count: int) -> list[float]:
        return _midpoints(count)


class Discrete(Axis):
    def __init__(self, quantile: Callable[[float], Any], distribution: Any) -> None:
        self._quantile, self._distribution = quantile, distribution
        self._tails = [
            _DISCRETE_TAIL if math.isfinite(end) else _TAIL
            for end in distribution.support()
        ]

    def value_at(self, share: float) -> float:
        # Only an end is moved, so that `distinct_shares` can reach into the tails.
        share = self._tails[0] if share == 0 else share
        value = float(self._quantile(1 - self._tails[1] if share == 1 else share))
        return int(value) if value.is_integer() else value

    def distinct_shares(self, count: int) -> list[float]:
        distribution = self._distribution
        lowest, highest = map(float, distribution.support())
        reach = int(min(count, highest - lowest))
        around_median = self.value_at(0.5) + np.arange(-reach, reach + 1.0)
        # The values of ``rv_discrete(values=...)`` can lie anywhere.
        unfrozen = getattr(distribution, "dist", distribution)
        listed = np.asarray(getattr(unfrozen, "xk", []))
        values = np.union1d(around_median, lowest + listed - listed[:1])
        masses = distribution.pmf(values)
        shares = distribution.cdf(values) - masses / 2
        return [float(share) for share in shares[masses > 0].clip(0, 1)]


def make_axis(name: str, values: Any, n_iter: int, rng: np.random.Generator) -> Axis:
    label = f"search_space[{name!r}]"
    quantile = getattr(values, "ppf", None) or getattr(values, "icdf", None)
    if quantile is not None:
        return _distribution_axis(label, quantile, values)
    if hasattr(values, "rvs"):
        random_state = np.random.RandomState(rng.integers(2**32))
        n_draws = _DRAWS_PER_CANDIDATE * n_iter
        return Choices([values.rvs(random_state=random_state) for _ in range(n_draws)])
    is_array = hasattr(values, "__array__") and np.ndim(values) > 0
    if isinstance(values, str | bytes) or not (
        is_array or isinstance(values, Sequence)
    ):
        raise TypeError(
            f"{label} must be a list of choices or a distribution of scipy.stats; got "
            f"{values!r}."
        )
    if len(values) == 0:
        raise ValueError(f"{label} must have at least one choice; got {values!r}.")
    if isinstance(values, range) and len(values) > 2:
        return Range(values)
    return Choices(list(values))


def _distribution_axis(
    label: str, quantile: Callable[[float], Any], distribution: Any
) -> Axis:
    refusal = (
        f"{label} must be a distribution of one number, with valid parameters; got "
        f"{distribution!r}."
    )
    try:
        with np.errstate(all="ignore"):
            median = quantile(0.5)
    except TypeError as error:
        raise TypeError(refusal) from error
    if np.ndim(median) != 0 or not np.isfinite(median):
        raise ValueError(refusal)
    if _has_mass_at(distribution, median):
        return Discrete(quantile, distribution)
    return Continuous(quantile)


def _has_mass_at(distribution: Any, value: float) -> bool:
    # SciPy's new classes all have both methods, but `pmf` fails on a transformed one.
    if hasattr(distribution, "pdf") and np.isfinite(distribution.pdf(value)):
        return False
    return hasattr(distribution, "pmf") and bool(distribution.pmf(value) > 0)


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and value == value


def _midpoints(count: int) -> list[float]:
    return [(index + 0.5) / count for index in range(count)]
