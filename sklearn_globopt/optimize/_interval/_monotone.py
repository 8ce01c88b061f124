"""The innermost step of a tape that has the same minimizers as its output."""

from ..._core._box import Box
from ..._trace._operations import Operation
from ..._trace._tape import Step, Tape
from ._enclosure import Enclosure

_RISING = {Operation.EXP, Operation.EXPM1, Operation.CBRT, Operation.TANH}


def find_core(tape: Tape, box: Box) -> int:
    """Return a step of which the output is a strictly increasing function in `box`.

    Newton's method solves a sum of squares at once, but not its root or logarithm.
    """
    least = Enclosure(tape).lower_bounds(zip(box.lower, box.upper, strict=True))
    core = position = tape.outputs[0]
    direction = 1 if least else 0
    while direction:
        if direction > 0:
            core = position
        position, sign = _peel(tape, tape.steps[position], least)
        direction *= sign
    return core


def _peel(tape: Tape, step: Step, least: list[float]) -> tuple[int, int]:
    """Return an operand, and 1 or -1 if `step` is strictly monotone in it alone."""
    operation, left, right, _ = step
    if operation in _RISING or operation == Operation.NEGATIVE:
        return left, 1 if operation in _RISING else -1
    if operation in (Operation.SQRT, Operation.LOG):
        has_end = operation == Operation.SQRT
        return left, int(least[left] > 0 or (has_end and least[left] == 0))
    if right < 0:
        return left, 0
    is_swapped = tape.steps[left].operation == Operation.CONSTANT
    operand, other = (right, left) if is_swapped else (left, right)
    if tape.steps[other].operation != Operation.CONSTANT:
        return operand, 0
    number = tape.steps[other].constant
    sign = (number > 0) - (number < 0)
    if operation in (Operation.ADD, Operation.SUBTRACT):
        return operand, -1 if is_swapped and operation == Operation.SUBTRACT else 1
    if operation == Operation.MULTIPLY or (
        operation == Operation.DIVIDE and not is_swapped
    ):
        return operand, sign
    if operation == Operation.POWER and not is_swapped and least[operand] >= 0:
        return operand, max(sign, 0)
    return operand, 0
