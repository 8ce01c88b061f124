"""Lets a search, which wants its answers in order, take them in any order."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np
from scipy.optimize import OptimizeResult

from .._core._exchange import PLAIN_REQUEST, Exchange
from .._core._options import DEFAULT_TOL, warn_caller
from .._core._outcome import Outcome, Point, Proposal, Readings
from .._core._result import Status
from .._core._task import Task
from ._matcher import Matcher

# The search goes on without an answer once it is overtaken by this many others, or
# by twice as many as have been out at once.
_LEAST_PATIENCE = 8
# In `ask`, so many points in a row may be infeasible or known before it gives up.
_MAX_SKIPPED = 20_000
# Answers that wait behind a missing one teach the search nothing.
_MAX_WAITING_PER_OPEN = 100


@dataclass
class _Turn:
    """A proposal, until the search has seen its outcome."""

    proposal: Proposal
    readings: Readings
    n_told_before: int


class Desk:
    """Hands points out and takes answers in. No point is handed out twice."""

    def __init__(self, task: Task, exchange: Exchange) -> None:
        self._task, self._exchange = task, exchange
        self._read = exchange.batch.read_constraints
        self._n_points = math.prod(task.box.free_counts) or math.inf
        self._turns: deque[_Turn] = deque()
        self._known: dict[Point, Outcome] = {}
        self._open: dict[Point, Readings] = {}
        self._awaited: dict[Point, int] = {}
        """How many turns wait for each point."""
        self._n_told = self._most_open = 0
        self._overdue: set[Point] = set()
        self._has_begun = self._is_finished = self._has_waited = False
        self._matcher = Matcher(task.box, task.tolerance(DEFAULT_TOL), self._open)
        start = task.box.start
        self._start = None if start is None else tuple(start.tolist())
        self._random = np.random.default_rng(task.settings.seed)

    @property
    def pending(self) -> list[Point]:
        return list(self._open)

    def accepts(self, point: Point) -> bool:
        """Whether the point is in the box, or is a pending one but for rounding."""
        return self._task.box.contains(point) or self._matcher.match(point) is not None

    def expect(self, points: list[Point]) -> None:
        """Take points as pending that another search handed out."""
        self._matcher.reindex()
        self._open.update((point, self._read(point)) for point in points)

    def ask(self, count: int) -> list[Point]:
        points: list[Point] = []
        n_skipped = 0
        self._matcher.reindex()
        self._matcher.begin_round()
        while len(points) < count and self.has_room():
            point = self._next_point()
            if point is not None:
                points.append(point)
                n_skipped = 0
            elif (n_skipped := n_skipped + 1) == _MAX_SKIPPED:
                warn_caller(
                    f"ask gave up after {_MAX_SKIPPED} points in a row that were "
                    "infeasible, told or pending."
                )
                break
        self._most_open = max(self._most_open, len(self._open) - len(self._overdue))
        return points

    def tell(self, point: Point, value: float) -> None:
        asked = self._matcher.match(point)
        if asked == point:
            told = Outcome(point, value, self._open[point])
        else:
            point = tuple(self._task.box.nearest(point).tolist())
            told = Outcome(point, value, self._read(point))
        self._exchange.count(told)
        self._n_told += 1
        if asked is None:
            self._settle(told)
        else:
            self._overdue.discard(asked)
            self._settle(Outcome(asked, value, self._open.pop(asked)))
        self._matcher.note_answer(asked, point)

    def result(self) -> OptimizeResult:
        return self._task.summarize(
            self._exchange, self._reason_to_stop(), is_blurred=self._matcher.is_blurred
        )

    def has_room(self) -> bool:
        return (
            len(self._open) < self._exchange.tally.n_left()
            and len(self._known) + len(self._open) < self._n_points
            and self._reason_to_stop() == Status.RUNNING
        )

    def _reason_to_stop(self) -> Status:
        is_finished = self._is_finished or len(self._known) >= self._n_points
        iterations = self._exchange.search.iterations
        return Status(self._exchange.tally.reason_to_stop(is_finished, iterations))

    def _patience(self) -> int:
        return max(_LEAST_PATIENCE, 2 * self._most_open)

    def _begin(self) -> bool:
        """Give a search that takes one start the best trial told so far."""
        if self._has_begun or self._exchange.search.adopts_late:
            return True
        if self._start in self._open and self._n_told < self._patience():
            return False
        self._has_begun = True
        best = tuple(np.ravel(self._exchange.tally.best_x()).tolist())
        if best in self._known:
            self._exchange.show(self._known[best])
        return True

    def _next_point(self) -> Point | None:
        """Take one proposal, and return its point unless it needs no evaluation."""
        proposal = self._next_proposal()
        if proposal is None:
            return None
        point, is_new = proposal.point, False
        known = self._known.get(point)
        readings = self._open.get(point) if known is None else known.readings
        if readings is None:
            readings = self._read(point)
        calls = self._exchange.batch.calls_objective(proposal.request, readings)
        if proposal.unit_point is not None or self._exchange.search.adopts_late:
            self._turns.append(_Turn(proposal, readings, self._n_told))
            self._awaited[point] = self._awaited.get(point, 0) + 1
        if point not in self._open and (known is None or known.value is None):
            if calls:
                self._known.pop(point, None)
                self._open[point], is_new = readings, True
            elif known is None:
                self._exchange.count(spared := Outcome(point, None, readings))
                self._settle(spared)
        self._advance()
        return point if is_new else None

    def _next_proposal(self) -> Proposal | None:
        start = self._start
        if start is not None and start not in self._known and start not in self._open:
            return Proposal(start, PLAIN_REQUEST, False, None)
        is_held_up = len(self._turns) > _MAX_WAITING_PER_OPEN * (len(self._open) + 1)
        if not is_held_up and self._begin():
            proposal = self._exchange.propose()
            if proposal is not None:
                return proposal
            if not self._turns:
                self._is_finished = True
                return None
        return self._spare_proposal()

    def _spare_proposal(self) -> Proposal:
        """A point to explore while the search waits for an answer."""
        if not self._has_waited:
            self._has_waited = True
            self._task.warn_if_sequential(
                self._exchange.search, "the points asked meanwhile only sample the box"
            )
        unit_point = self._random.random(self._task.box.n_free).tolist()
        point = self._exchange.scaling.locate(unit_point)
        return Proposal(point, PLAIN_REQUEST, False, None)

    def _settle(self, outcome: Outcome) -> None:
        self._known[outcome.point] = outcome
        if outcome.point not in self._awaited and self._exchange.search.adopts_late:
            self._exchange.show(outcome)
        self._advance()

    def _advance(self) -> None:
        """Show the search the outcomes that are next in its order."""
        while self._turns:
            turn = self._turns[0]
            point = turn.proposal.point
            outcome = self._known.get(point)
            if outcome is None:
                is_overdue = self._n_told - turn.n_told_before >= self._patience()
                if not (is_overdue or point in self._overdue):
                    return
                self._overdue.add(point)
                outcome = Outcome(point, math.nan, turn.readings)
            self._turns.popleft()
            self._awaited[point] -= 1
            if not self._awaited[point]:
                del self._awaited[point]
            if turn.proposal.unit_point is not None or point in self._known:
                self._exchange.show(outcome, turn.proposal.unit_point)
