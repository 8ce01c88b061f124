"""A short run of `hybrid` around the best candidates of a branch."""

import numpy as np

from ..._core._checks import FloatArray
from ..._optimizer import Optimizer
from ._ledger import Ledger
from ._space import Candidate

# The box of a stage holds this many of the best candidates, and reaches at least so
# far from the very best. Lengths are shares of a parameter's probability.
_N_ENCLOSED = 8
_LEAST_REACH = 0.15
# Scores are step functions, so a descent that is finer than this learns nothing.
_TOL = 0.02
_LEAST_LENGTH = 8
_LENGTH_PER_PARAMETER = 4
_MAX_REPEATS = 50


class Stage:
    """Varies the ordered parameters of the leader, and keeps its categories."""

    def __init__(
        self,
        ranking: list[Candidate],
        ledger: Ledger,
        least_step: float,
        batch_size: int,
        rng: np.random.Generator,
    ) -> None:
        self._leader, self._ledger, self._least_step = ranking[0], ledger, least_step
        self._is_varied = self._leader.branch.is_ordered
        places = np.array([self._place(candidate) for candidate in ranking])
        reach = [places[0] - _LEAST_REACH, places[0] + _LEAST_REACH]
        enclosed = np.vstack([places[:_N_ENCLOSED], reach]).clip(0, 1)
        lower, upper = enclosed.min(axis=0), enclosed.max(axis=0)
        self._optimizer = Optimizer(
            np.column_stack([lower, upper]),
            method="hybrid",
            tol=_TOL,
            batch_size=batch_size,
            rng=rng,
        )
        self._n_left = max(_LEAST_LENGTH, _LENGTH_PER_PARAMETER * len(lower))
        self._untold = [
            (place, candidate)
            for place, candidate in zip(places, ranking, strict=True)
            if candidate.family == self._leader.family
            and np.all((lower <= place) & (place <= upper))
        ]

    def suits(self, leader: Candidate) -> bool:
        return self._n_left > 0 and leader.family == self._leader.family

    def enter_candidate(self) -> bool:
        """Enter a new candidate in the ledger, or return False and end the stage."""
        for _ in range(_MAX_REPEATS):
            self._tell_what_is_known()
            asked = self._optimizer.ask()
            if not len(asked):
                break
            candidate = self._stand_in_for(asked[0])
            self._untold.append((asked[0], candidate))
            if self._ledger.enter(candidate):
                self._n_left -= 1
                return True
        self._n_left = 0
        return False

    def _place(self, candidate: Candidate) -> FloatArray:
        return candidate.shares.compress(self._is_varied)

    def _stand_in_for(self, place: FloatArray) -> Candidate:
        """Return the candidate there, or a known one if it is only a tiny step away."""
        shares = self._leader.shares.copy()
        shares[self._is_varied] = place
        family = self._ledger.families[self._leader.family]
        steps = np.abs([member.shares for member in family] - shares)
        distances = steps[:, self._is_varied].max(axis=1)
        if distances.min() < self._least_step:
            return family[int(distances.argmin())]
        return self._leader.branch.candidate_at(shares)

    def _tell_what_is_known(self) -> None:
        untold, self._untold = self._untold, []
        for place, candidate in untold:
            loss = self._ledger.loss(candidate)
            if loss is None:
                self._untold.append((place, candidate))
            else:
                self._optimizer.tell([place], [loss])
