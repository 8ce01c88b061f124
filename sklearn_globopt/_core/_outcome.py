"""Trials as plain data, for workers, checkpoints and ask-and-tell."""

from typing import NamedTuple

Point = tuple[float, ...]
"""In the user's units, with every variable."""

Readings = dict[str, list[float]]
"""The constraints at a point: "eq" = 0 and "ineq" <= 0 or, if they are checked in
order, "ordered", the largest excess of each up to the first that fails."""


class Proposal(NamedTuple):
    point: Point
    request: int
    wants_gradient: bool
    unit_point: list[float] | None
    """None for a point that is not the search's own, such as x0."""


class Outcome(NamedTuple):
    point: Point
    value: float | None
    """As `fun` returned it; None where the objective was spared."""
    readings: Readings
    gradient: list[float] | None = None
