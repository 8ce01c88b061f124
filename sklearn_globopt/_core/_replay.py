"""Finds, among the trials of an earlier run, those that a search proposes again."""

import math
from collections import defaultdict, deque
from collections.abc import Container

from ._outcome import Outcome, Point, Readings


class Replay:
    """Each stored trial answers one proposal, and is counted once.

    A search that is as it was proposes them in their order. One that has changed
    passes some over. They are released at a moment that depends only on the order of
    the file, so a later resumption retraces this one.
    """

    def __init__(self, trials: list[Outcome]) -> None:
        self.trials = trials
        self.is_counted = [False] * len(trials)
        self._n_passed = 0
        self._unused: dict[tuple[Point, bool], deque[int]] = defaultdict(deque)
        self._fullest: dict[Point, Outcome] = {}
        for index, trial in enumerate(trials):
            self._unused[trial.point, trial.value is not None].append(index)
            known = self._fullest.setdefault(trial.point, trial)
            if known.value is None or trial.gradient is not None:
                self._fullest[trial.point] = trial

    def readings(self, point: Point) -> Readings | None:
        known = self._fullest.get(point)
        return None if known is None else known.readings

    def use(self, point: Point, has_value: bool, wants_gradient: bool) -> int | None:
        """Return the index of the stored trial that answers a proposal, if any."""
        indices = self._unused.get((point, has_value), deque())
        for index in indices:
            if _suffices(self.trials[index], wants_gradient):
                indices.remove(index)
                return index
        return None

    def recall(self, point: Point, wants_gradient: bool) -> Outcome | None:
        """Return a trial with a value at the point, used or not."""
        known = self._fullest.get(point)
        if known is None or known.value is None:
            return None
        return known if _suffices(known, wants_gradient) else None

    def release(self, end: int, in_use: Container[int | None] = ()) -> list[Outcome]:
        """Return the uncounted trials before `end`, which from now on are counted."""
        passed = [
            index
            for index in range(self._n_passed, end)
            if not self.is_counted[index] and index not in in_use
        ]
        self._n_passed = max(self._n_passed, end)
        for index in passed:
            self.is_counted[index] = True
        return [self.trials[index] for index in passed]


def _suffices(trial: Outcome, wants_gradient: bool) -> bool:
    has_none = trial.value is None or not math.isfinite(trial.value)
    return trial.gradient is not None or has_none or not wants_gradient
