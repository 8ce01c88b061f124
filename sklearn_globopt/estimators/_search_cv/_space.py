"""The search space: a unit cube for each of its dicts."""

import itertools
import pickle
from collections.abc import Hashable, Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import joblib
import numpy as np

from ..._core._checks import FloatArray
from ._axes import Axis, make_axis

SearchSpace = Mapping[str, Any] | Sequence[Mapping[str, Any]]

_PLAIN_KINDS: tuple[type, ...] = (bool, Integral, float, str)


class Candidate(NamedTuple):
    branch: "Branch"
    shares: FloatArray
    params: dict[str, Any]
    identity: Hashable
    """The same for the same parameters, wherever in the space they lie."""
    family: Hashable
    """The same for candidates of a branch that differ in ordered parameters only."""


class Branch:
    """One dict of the space."""

    def __init__(self, axes: dict[str, Axis]) -> None:
        self.axes = axes
        self.is_ordered = np.array([axis.is_ordered for axis in axes.values()], bool)
        self._digests: dict[int, Hashable] = {}

    def candidate_at(self, shares: FloatArray) -> Candidate:
        pairs = zip(self.axes.items(), shares.tolist(), strict=True)
        params = {name: axis.value_at(share) for (name, axis), share in pairs}
        marks = tuple((name, self._mark(value)) for name, value in params.items())
        categories = tuple(itertools.compress(marks, ~self.is_ordered))
        return Candidate(self, shares, params, marks, (self, categories))

    def switches(self, shares: FloatArray) -> Iterator[FloatArray]:
        """Yield the places that differ from `shares` in one category at most."""
        for index, axis in enumerate(self.axes.values()):
            if not axis.is_ordered:
                for share in axis.distinct_shares(1):
                    switched = shares.copy()
                    switched[index] = share
                    yield switched

    def distinct_candidates(self, count: int) -> Iterator[Candidate]:
        """Yield at least `count` different candidates, or all that there are."""
        places = [
            {self._mark(axis.value_at(s)): s for s in axis.distinct_shares(count)}
            for axis in self.axes.values()
        ]
        for shares in itertools.product(*(place.values() for place in places)):
            yield self.candidate_at(np.array(shares, float))

    def _mark(self, value: Any) -> Hashable:
        """Tell values apart as estimators do, to which 1, 1.0 and True can differ."""
        for kind in _PLAIN_KINDS:
            if isinstance(value, kind):
                return kind, value if value == value else "nan"
        # Only a choice gets here, and its axis keeps it alive, so its id stays its own.
        if id(value) not in self._digests:
            self._digests[id(value)] = _digest(value)
        return self._digests[id(value)]


def _digest(value: object) -> Hashable:
    try:
        return str(joblib.hash(value))
    except (pickle.PicklingError, TypeError, AttributeError):
        return id(value)


def make_branches(
    search_space: SearchSpace, n_iter: int, rng: np.random.Generator
) -> list[Branch]:
    dicts = [search_space] if isinstance(search_space, Mapping) else search_space
    if not isinstance(dicts, Sequence) or not all(
        isinstance(one, Mapping) and all(isinstance(name, str) for name in one)
        for one in dicts
    ):
        raise TypeError(
            "search_space must be a dict whose keys are names of parameters, or a list "
            f"of such dicts; got {search_space!r}."
        )
    if not dicts:
        raise ValueError(f"search_space must hold a dict; got {search_space!r}.")
    return [
        Branch({name: make_axis(name, one[name], n_iter, rng) for name in sorted(one)})
        for one in dicts
    ]
