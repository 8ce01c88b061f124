"""Evaluates the driver's batches with workers and a checkpoint."""

from ._checkpoint import Checkpoint
from ._exchange import Exchange
from ._functions import Answer
from ._outcome import Outcome, Point, Proposal, Readings
from ._replay import Replay
from ._result import Status
from ._workers import Evaluate


class Relay:
    """Constraints are evaluated here, and only the objective and `jac` by workers."""

    def __init__(
        self, exchange: Exchange, evaluate: Evaluate, checkpoint: Checkpoint | None
    ) -> None:
        self._exchange, self._evaluate = exchange, evaluate
        self._checkpoint = checkpoint
        self._replay = Replay([] if checkpoint is None else checkpoint.trials)

    def __call__(self, proposals: list[Proposal]) -> Status:
        exchange, tally, replay = self._exchange, self._exchange.tally, self._replay
        indices = [self._find(proposal) for proposal in proposals]
        end = max(len(replay.trials) if i is None else i for i in indices)
        passed = replay.release(end, set(indices))
        for trial in passed:
            exchange.count(trial)
        # What the file holds counts against the budget before anything is paid for.
        room = tally.n_left()
        room -= sum(i is not None and not replay.is_counted[i] for i in indices)
        missing = [row for row, index in enumerate(indices) if index is None]
        affordable = (
            missing[: max(room, 0)] if tally.judge_best() == Status.RUNNING else []
        )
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
            return Status(tally.reason_to_stop(False, exchange.search.iterations))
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

    def _read(self, point: Point) -> Readings:
        stored = self._replay.readings(point)
        return (
            self._exchange.batch.read_constraints(point) if stored is None else stored
        )

    def _obtain(self, proposals: list[Proposal]) -> list[Outcome]:
        """Return the outcomes, and write each to the checkpoint once it is known."""
        outcomes = [
            Outcome(one.point, None, self._read(one.point)) for one in proposals
        ]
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
