"""How each of NumPy's ufuncs is written on a tape.

A rule takes the writer and the positions of its operands, and returns a position.
"""

import math
from collections.abc import Callable

from ._operations import Operation
from ._tape import NO_OPERAND, Step, TapeWriter

Rule = Callable[..., int]

# The right operand that leaves the left one as it is.
_NEUTRAL = {
    Operation.ADD: 0.0,
    Operation.SUBTRACT: 0.0,
    Operation.MULTIPLY: 1.0,
    Operation.DIVIDE: 1.0,
    Operation.POWER: 1.0,
    Operation.MINIMUM: math.inf,
    Operation.MAXIMUM: -math.inf,
}
_COMMUTATIVE = {Operation.ADD, Operation.MULTIPLY, Operation.MINIMUM, Operation.MAXIMUM}


def constant(writer: TapeWriter, value: float) -> int:
    return writer.write(Step(Operation.CONSTANT, constant=value))


def constant_at(writer: TapeWriter, position: int) -> float | None:
    step = writer.steps[position]
    return step.constant if step.operation == Operation.CONSTANT else None


def _binary(writer: TapeWriter, operation: Operation, left: int, right: int) -> int:
    first, second = constant_at(writer, left), constant_at(writer, right)
    if second == _NEUTRAL[operation]:
        return left
    if operation in _COMMUTATIVE:
        if first == _NEUTRAL[operation]:
            return right
        left, right = sorted((left, right))
    if operation == Operation.POWER and (first == 1 or second == 0):
        # So in NumPy, even where the other operand is undefined.
        return constant(writer, 1.0)
    # An arithmetic of sets cannot see that two factors are one number.
    if (operation == Operation.MULTIPLY and left == right) or (
        operation == Operation.POWER and second == 2
    ):
        return writer.write(Step(Operation.SQUARE, left))
    return writer.write(Step(operation, left, right))


def _direct(operation: Operation) -> Rule:
    if operation in _NEUTRAL:
        return lambda writer, a, b: _binary(writer, operation, a, b)
    return lambda writer, a: writer.write(Step(operation, a, NO_OPERAND))


RULES: dict[str, Rule] = {
    name.lower(): _direct(operation)
    for name, operation in Operation.__members__.items()
    if operation not in (Operation.VARIABLE, Operation.CONSTANT)
}
_add, _multiply, _divide = RULES["add"], RULES["multiply"], RULES["divide"]
_exp, _log, _square = RULES["exp"], RULES["log"], RULES["square"]


def _logarithm(base: float) -> Rule:
    return lambda w, a: _divide(w, _log(w, a), _log(w, constant(w, base)))


def _scaling(factor: float) -> Rule:
    return lambda w, a: _multiply(w, a, constant(w, factor))


def _expit(w: TapeWriter, a: int) -> int:
    one = constant(w, 1.0)
    return _divide(w, one, _add(w, one, _exp(w, RULES["negative"](w, a))))


RULES |= {
    "positive": lambda w, a: a,
    "conjugate": lambda w, a: a,
    "fabs": RULES["absolute"],
    "float_power": RULES["power"],
    "reciprocal": lambda w, a: _divide(w, constant(w, 1.0), a),
    "exp2": lambda w, a: RULES["power"](w, constant(w, 2.0), a),
    "log2": _logarithm(2.0),
    "log10": _logarithm(10.0),
    "hypot": lambda w, a, b: RULES["sqrt"](w, _add(w, _square(w, a), _square(w, b))),
    "logaddexp": lambda w, a, b: _log(w, _add(w, _exp(w, a), _exp(w, b))),
    "clip": lambda w, a, low, high: RULES["minimum"](
        w, RULES["maximum"](w, a, low), high
    ),
    "expit": _expit,
    **dict.fromkeys(["deg2rad", "radians"], _scaling(math.pi / 180)),
    **dict.fromkeys(["rad2deg", "degrees"], _scaling(180 / math.pi)),
}
