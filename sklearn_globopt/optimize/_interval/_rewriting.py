"""An equal formula whose derivatives have narrower enclosures."""

from ..._core._box import Box
from ..._trace._operations import Operation
from ..._trace._tape import NO_OPERAND, Step, Tape, TapeWriter
from ._enclosure import Enclosure

# f(a * b) is this operation on f(a) and f(b), for a, b >= 0.
_JOINED_BY = {
    Operation.POWER: Operation.MULTIPLY,
    Operation.SQRT: Operation.MULTIPLY,
    Operation.CBRT: Operation.MULTIPLY,
    Operation.LOG: Operation.ADD,
}


def spread_over_products(tape: Tape, box: Box) -> Tape:
    """Take the power or logarithm of a product factor by factor, where that is valid.

    By the chain rule, the slope of ``log(a * b)`` in `a` is ``b / (a * b)``. Intervals
    do not cancel `b`, and the excess multiplies with each further factor.
    """
    if not any(_acts_on_product(tape, step) for step in tape.steps):
        return tape
    least = Enclosure(tape).lower_bounds(zip(box.lower, box.upper, strict=True))
    if not least:
        return tape
    products = {
        position
        for position, step in enumerate(tape.steps)
        if step.operation == Operation.MULTIPLY
        and min(least[step.left], least[step.right]) >= 0
    }
    writer = TapeWriter(tape.n_inputs)
    moved = {position: position for position in range(NO_OPERAND, tape.n_inputs)}
    try:
        for position, step in enumerate(tape.steps[tape.n_inputs :], tape.n_inputs):
            is_spread = _acts_on_product(tape, step)
            moved[position] = _copy(
                tape, step, products if is_spread else set(), writer, moved
            )
    except ValueError:
        # It has grown past the limit on a tape.
        return tape
    return writer.finish([moved[output] for output in tape.outputs])


def _acts_on_product(tape: Tape, step: Step) -> bool:
    return (
        step.operation in _JOINED_BY
        and tape.steps[step.left].operation == Operation.MULTIPLY
        and (
            step.operation != Operation.POWER
            or tape.steps[step.right].operation == Operation.CONSTANT
        )
    )


def _copy(
    tape: Tape,
    step: Step,
    products: set[int],
    writer: TapeWriter,
    moved: dict[int, int],
) -> int:
    """Write `step`, taking it through those of its operands that are in `products`."""
    operands, unseen = {step.left}, [step.left]
    while unseen:
        if (position := unseen.pop()) in products:
            factors = set(tape.steps[position][1:3]) - operands
            operands |= factors
            unseen += factors
    images: dict[int, int] = {}
    for position in sorted(operands):
        if position in products:
            _, left, right, _ = tape.steps[position]
            image = Step(_JOINED_BY[step.operation], images[left], images[right])
        else:
            image = step._replace(left=moved[position], right=moved[step.right])
        images[position] = writer.write(image)
    return images[step.left]
