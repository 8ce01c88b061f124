"""Evaluates the driver's batches with workers and a checkpoint."""

from ._checkpoint import Checkpoint
from ._constraints import Constraints
from ._exchange import Exchange
from ._functions import Answer
from ._outcome import Outcome, Proposal, Readings
from ._replay import Replay
from ._result import Status
from ._workers import Evaluate


class Relay:
    """Constraints are evaluated here, and only the objective and `jac` by workers."""

    def __init__(
        self,
        exchange: Exchange,
        constraints: Constraints | None,
        evaluate: Evaluate,
        checkpoint: Checkpoint | None,
        maxfev: int,
        f_target: float,
    ) -> None:
        self._exchange, self._f_target = exchange, f_target
        self._constraints, self._evaluate = constraints, evaluate
        self._checkpoint, self._maxfev = checkpoint, maxfev
        self._replay = Replay([] if checkpoint is None else checkpoint.trials)

    def __call__(self, proposals: list[Proposal]) -> Status:
        exchange, replay = self._exchange, self._replay
        indices = [self._find(proposal) for proposal in proposals]
        end = max(len(replay.trials) if i is None else i for i in indices)
        passed = replay.release(end, set(indices))
        for trial in passed:
            exchange.count(trial)
        # What the file holds counts against the budget before anything is paid for.
        room = self._maxfev - exchange.tally.nfev
        room -= sum(i is not None and not replay.is_counted[i] for i in indices)
        tally = exchange.tally
        is_met = (
            bool(passed) and tally.is_feasible and tally.best_value <= self._f_target
        )
        missing = [row for row, index in enumerate(indices) if index is None]
        affordable = [] if is_met else missing[: max(room, 0)]
        fresh = self._obtain([proposals[row] for row in affordable])
        outcomes = dict(zip(affordable, fresh, strict=True))
        is_cut_short = False
        for row, (proposal, index) in enumerate(zip(proposals, indices, strict=True)):
            outcome = outcomes.get(row) if index is None else replay.trials[index]
            if outcome is None:
                is_cut_short = True
                continue
            if not proposal.wants_gradient:
                outcome = outcome._replace(gradient=None)
            if index is None or not replay.is_counted[index]:
                exchange.count(outcome)
            if index is not None:
                replay.is_counted[index] = True
            if not is_cut_short:
                exchange.show(outcome, proposal.unit_point)
        self._offer(passed)
        if self._checkpoint is not None and self._checkpoint.error is not None:
            return Status.UNSAVED
        if is_cut_short:
            return Status.F_TARGET if is_met else Status.MAXFEV
        return Status.RUNNING

    def finish(self) -> None:
        """Count the stored trials that the search has not come to."""
        passed = self._replay.release(len(self._replay.trials))
        for outcome in passed:
            self._exchange.count(outcome)
        self._offer(passed)

    def _offer(self, outcomes: list[Outcome]) -> None:
        if self._exchange.search.adopts_late:
            for outcome in outcomes:
                self._exchange.show(outcome)

    def _find(self, proposal: Proposal) -> int | None:
        readings = self._replay.readings(proposal.point)
        if readings is None:
            return None
        calls = self._exchange.batch.calls_objective(proposal.request, readings)
        return self._replay.use(proposal.point, calls, proposal.wants_gradient)

    def _read(self, proposal: Proposal) -> Readings:
        if self._constraints is None:
            return {}
        stored = self._replay.readings(proposal.point)
        return self._constraints.read(proposal.point) if stored is None else stored

    def _obtain(self, proposals: list[Proposal]) -> list[Outcome]:
        """Return the outcomes, and write each to the checkpoint once it is known."""
        outcomes = [Outcome(one.point, None, self._read(one)) for one in proposals]
        unknown: list[int] = []

        def keep(row: int, outcome: Outcome) -> None:
            outcomes[row] = outcome
            if self._checkpoint is not None:
                self._checkpoint.append(outcome)

        def deliver(index: int, answer: Answer) -> None:
            row = unknown[index]
            keep(row, outcomes[row]._replace(value=answer[0], gradient=answer[1]))

        for row, (point, request, wants_gradient, _) in enumerate(proposals):
            readings = outcomes[row].readings
            if not self._exchange.batch.calls_objective(request, readings):
                keep(row, outcomes[row])
            elif (known := self._replay.recall(point, wants_gradient)) is not None:
                keep(row, known)
            else:
                unknown.append(row)
        if unknown:
            self._evaluate(
                [proposals[row].point for row in unknown],
                [proposals[row].wants_gradient for row in unknown],
                deliver,
            )
        return outcomes
