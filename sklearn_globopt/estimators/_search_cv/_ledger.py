"""The candidates so far, each once, and their losses."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable

from ._space import Branch, Candidate


class Ledger:
    def __init__(self) -> None:
        self.pending: list[Candidate] = []
        self.families: dict[Hashable, list[Candidate]] = defaultdict(list)
        self._losses: dict[Hashable, float | None] = {}
        self._scored: list[tuple[float, Candidate]] = []

    def __len__(self) -> int:
        return len(self._losses)

    def enter(self, candidate: Candidate) -> bool:
        """Make a candidate pending, or return False if its parameters are not new."""
        if candidate.identity in self._losses:
            return False
        self._losses[candidate.identity] = None
        self.pending.append(candidate)
        self.families[candidate.family].append(candidate)
        return True

    def settle(self, losses: Iterable[float]) -> None:
        """Take a loss for each pending candidate; one that is not finite has failed."""
        for candidate, loss in zip(self.pending, losses, strict=True):
            self._losses[candidate.identity] = loss if math.isfinite(loss) else math.nan
            if math.isfinite(loss):
                self._scored.append((loss, candidate))
        self._scored.sort(key=lambda entry: entry[0])
        self.pending = []

    def loss(self, candidate: Candidate) -> float | None:
        """Return None while the candidate is pending."""
        return self._losses[candidate.identity]

    def rankings(self) -> list[list[Candidate]]:
        """Return each branch's successful candidates; the best come first in both."""
        rankings: dict[Branch, list[Candidate]] = defaultdict(list)
        for _, candidate in self._scored:
            rankings[candidate.branch].append(candidate)
        return list(rankings.values())
