"""Reads a real function off values g(x) = a f(x) + b, for Gross a > 0 and b (3.16)."""

import math
import sys

from ...grossone import Gross

# How far a coefficient may stray, as a share of the largest seen at its power.
_ROUNDING = 1e-12


class Scale:
    """What the values so far tell of a and b.

    The real function is the coefficient of the highest power at which values differ.
    That is f up to a real factor and a real shift, to which the methods are blind
    (Theorem 3.2); and it is f to the last bit if a is a power of ① that b lacks.
    """

    def __init__(self, power: float | None) -> None:
        self.power = power
        """That power; None while all values are equal, unless a constant tells it."""
        self.origin: Gross | None = None
        """The first finite value."""
        self.offset = 0.0
        """What is subtracted from the coefficient."""
        self._is_power_given = power is not None
        # The largest change so far, which is a real multiple of a.
        self._direction: Gross | None = None
        self._sizes: dict[float, float] = {}

    @property
    def has_changed(self) -> bool:
        return self._direction is not None

    @property
    def unit(self) -> Gross:
        """What a step of 1 in the real function is in the values."""
        step = self._direction or Gross({self.power or 0: 1})
        return step / step.coefficient(leading_power(step))

    def learn_value(self, value: Gross) -> None:
        if self.origin is None:
            self.origin = value
        self._note_sizes(value)
        self._learn_change(value - self.origin)

    def learn_slope(self, slope: Gross) -> None:
        self._note_sizes(slope)
        self._learn_change(slope)

    def real_value(self, value: Gross) -> float:
        return self.real_slope(value) - self.offset

    def real_slope(self, slope: Gross) -> float:
        return 0.0 if self.power is None else slope.coefficient(self.power)

    def gross_value(self, real: float) -> Gross | float:
        """The inverse of `real_value`."""
        if self.origin is None or not math.isfinite(real):
            return real
        unit = self.unit
        return self.origin - self.real_value(self.origin) * unit + real * unit

    def real_target(self, target: Gross) -> float | None:
        """Return the level that real values reach just when values reach `target`."""
        if self.origin is None:
            return None
        if self.power is None or leading_power(target - self.origin) > self.power:
            return sys.float_info.max if self.origin <= target else None
        level = self.real_value(target)
        excess = Gross(self.gross_value(level) - target).terms
        is_short = next(iter(excess.values()), 0) > 0
        return math.nextafter(level, -math.inf) if is_short else level

    def _note_sizes(self, number: Gross) -> None:
        for power, coefficient in number.terms.items():
            self._sizes[power] = max(self._sizes.get(power, 0), abs(coefficient))

    def _learn_change(self, change: Gross) -> None:
        lead = leading_power(change)
        if lead == -math.inf:
            return
        if self._direction is None and self._is_power_given and lead != self.power:
            raise ValueError(
                f"lipschitz is of the order of {self.unit}, but fun "
                f"changes by {change}; multiply lipschitz by the scale of fun."
            )
        power = lead if self.power is None else max(lead, self.power)
        if self._direction is not None and not self._is_parallel(change, power):
            raise ValueError(
                "fun must return a * f(x) + b, for one real function f and Gross "
                f"constants a and b; but it changes both by {self._direction} and by "
                f"{change}, which is no real multiple of that."
            )
        self.power = power
        if self._direction is None or abs(change.coefficient(power)) > abs(
            self._direction.coefficient(power)
        ):
            self._direction = change

    def _is_parallel(self, change: Gross, power: float) -> bool:
        assert self._direction is not None
        pair = change, self._direction

        def shares(at: float) -> tuple[float, float]:
            size = self._sizes.get(at) or max(abs(n.coefficient(at)) for n in pair)
            return pair[0].coefficient(at) / size, pair[1].coefficient(at) / size

        a, b = shares(power)
        for other in change.terms.keys() | self._direction.terms.keys():
            if other != power and other > max(number.remainder for number in pair):
                c, d = shares(other)
                if abs(a * d - b * c) > _ROUNDING * sum(map(abs, (a, b, c, d))):
                    return False
        return True


def leading_power(number: Gross) -> float:
    """The highest power among the kept terms; -inf if there is none."""
    return next(iter(number.terms), -math.inf)
