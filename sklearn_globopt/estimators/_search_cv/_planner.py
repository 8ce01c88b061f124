"""Decides which candidates are fitted next."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from scipy.stats import qmc

from ._ledger import Ledger
from ._space import Branch, Candidate
from ._stage import Stage

_OPENING_SHARE = 0.4
# In each round of candidates after the opening, one changes a category of the best,
# and one goes to the second-best branch. The best branch gets the rest.
_ROUND, _SWITCH_TURN, _RUNNER_UP_TURN = 5, 0, 2
# Divided by n_iter, this is the shortest step that is worth a candidate.
_LEAST_STEP_SCALE = 0.4
_MAX_REPEATED_SAMPLES = 64


class Planner:
    """Gives `n_iter` different candidates in batches, or all of a smaller space."""

    def __init__(
        self,
        branches: list[Branch],
        n_iter: int,
        batch_size: int,
        rng: np.random.Generator,
    ) -> None:
        self._n_iter, self._rng = n_iter, rng
        self._batch_size = min(batch_size, n_iter)
        self._n_opening = max(round(_OPENING_SHARE * n_iter), len(branches), batch_size)
        self._ledger = Ledger()
        self._stages: dict[Branch, Stage] = {}
        self._samples = _sample_in_turn(branches, rng)
        self._n_sample_tries = _MAX_REPEATED_SAMPLES + len(branches)
        self._leftovers = itertools.chain.from_iterable(
            branch.distinct_candidates(n_iter) for branch in branches
        )

    def ask(self) -> list[dict[str, Any]]:
        """Return the next batch, which is empty at the end."""
        ledger = self._ledger
        size = self._batch_size if len(ledger) else self._n_opening
        rankings = ledger.rankings()
        for _ in range(min(size, self._n_iter - len(ledger))):
            if not (self._improve(rankings) or self._explore()):
                break
        return [candidate.params for candidate in ledger.pending]

    def tell(self, scores: Iterable[float]) -> None:
        """Take the scores of the last batch, with NaN for a failure."""
        self._ledger.settle(-score for score in scores)

    def _improve(self, rankings: list[list[Candidate]]) -> bool:
        if not rankings:
            return False
        best, turn = rankings[0][0], len(self._ledger) % _ROUND
        if turn == _SWITCH_TURN and self._switch(best):
            return True
        if turn == _RUNNER_UP_TURN and any(map(self._refine, rankings[1:])):
            return True
        return self._refine(rankings[0]) or self._switch(best)

    def _switch(self, best: Candidate) -> bool:
        places = list(best.branch.switches(best.shares))
        order = self._rng.permutation(len(places))
        return self._enter_first_new(best.branch.candidate_at(places[i]) for i in order)

    def _refine(self, ranking: list[Candidate]) -> bool:
        leader = ranking[0]
        if not leader.branch.is_ordered.any():
            return False
        stage = self._stages.get(leader.branch)
        if stage is None or not stage.suits(leader):
            least_step = _LEAST_STEP_SCALE / self._n_iter
            stage = Stage(
                ranking, self._ledger, least_step, self._batch_size, self._rng
            )
            self._stages[leader.branch] = stage
        return stage.enter_candidate()

    def _explore(self) -> bool:
        samples = itertools.islice(self._samples, self._n_sample_tries)
        # Sampling would take for ever to hit the last values of a finite space.
        return self._enter_first_new(itertools.chain(samples, self._leftovers))

    def _enter_first_new(self, candidates: Iterable[Candidate]) -> bool:
        return any(map(self._ledger.enter, candidates))


def _sample_in_turn(
    branches: list[Branch], rng: np.random.Generator
) -> Iterator[Candidate]:
    shuffled = [branches[index] for index in rng.permutation(len(branches))]
    sequences = [qmc.Sobol(len(branch.axes), seed=rng) for branch in shuffled]
    for branch, sequence in itertools.cycle(zip(shuffled, sequences, strict=True)):
        yield branch.candidate_at(sequence.random(1)[0])
