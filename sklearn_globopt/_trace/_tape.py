"""The record of a function: a list of elementary steps."""

from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from ._operations import Operation

MAX_STEPS = 250_000
NO_OPERAND = -1
REFUSAL = "fun cannot be recorded"


class Step(NamedTuple):
    """An operation on the results of earlier steps, which it names by position."""

    operation: Operation
    left: int = NO_OPERAND
    right: int = NO_OPERAND
    constant: float = 0.0


class Tape(NamedTuple):
    """Steps in the order of evaluation. The first `n_inputs` are the variables.

    Some output depends on each of the others, and no two are the same.
    """

    n_inputs: int
    steps: list[Step]
    outputs: list[int]


class TapeWriter:
    """Collects the steps of one call."""

    def __init__(self, n_inputs: int, max_steps: float = MAX_STEPS) -> None:
        self.n_inputs, self.max_steps = n_inputs, max_steps
        self.steps = [Step(Operation.VARIABLE)] * n_inputs
        self._refusal: tuple[type[Exception], str] | None = None
        self._positions: dict[Step, int] = {}

    def write(self, step: Step) -> int:
        """Return the position of `step`, appending it if it is new."""
        position = self._positions.setdefault(step, len(self.steps))
        if position == len(self.steps):
            self.steps.append(step)
        if position >= self.max_steps:
            reason = f"it passes the limit of {self.max_steps} operations."
            self.refuse(reason, ValueError)
        return position

    def refuse(self, reason: str, kind: type[Exception] = TypeError) -> NoReturn:
        # The exception is not kept: its frames lead back here through arrays of
        # objects, and the garbage collector cannot see into those.
        self._refusal = self._refusal or (kind, reason)
        kind, reason = self._refusal
        raise kind(f"{REFUSAL}: {reason}")

    def repeat_refusal(self) -> None:
        """A function that caught one went on along a path that no number takes."""
        if self._refusal is not None:
            self.refuse("")

    def finish(self, outputs: Sequence[int]) -> Tape:
        """Drop the unused steps, whose domains must not restrict the outputs'."""
        needed = {*range(self.n_inputs), *outputs}
        for position in reversed(range(len(self.steps))):
            if position in needed:
                needed.update(self.steps[position][1:3])
        kept = sorted(needed - {NO_OPERAND})
        moved = {old: new for new, old in enumerate(kept)} | {NO_OPERAND: NO_OPERAND}
        steps = [
            Step(operation, moved[left], moved[right], constant)
            for operation, left, right, constant in map(self.steps.__getitem__, kept)
        ]
        return Tape(self.n_inputs, steps, [moved[output] for output in outputs])
