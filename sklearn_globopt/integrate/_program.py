"""Rewrites a tape into steps that each have a recurrence for their coefficients."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._trace._operations import Operation
from .._trace._rules import RULES, constant, constant_at
from .._trace._tape import NO_OPERAND, Step, Tape, TapeWriter

_add, _subtract, _multiply = RULES["add"], RULES["subtract"], RULES["multiply"]
_negative, _square, _reciprocal = (
    RULES["negative"],
    RULES["square"],
    RULES["reciprocal"],
)


class Program(NamedTuple):
    """A tape whose inputs are t and y, and whose powers have constant exponents.

    `derivatives` maps each step ``g(u)``, for a transcendental g, to ``g'(u)``.
    """

    tape: Tape
    derivatives: dict[int, int]


def _one_plus(w: TapeWriter, u: int) -> int:
    return _add(w, constant(w, 1.0), u)


def _one_minus_square(w: TapeWriter, u: int) -> int:
    return _multiply(w, _subtract(w, constant(w, 1.0), u), _one_plus(w, u))


def _inverse_root(w: TapeWriter, u: int) -> int:
    return RULES["power"](w, u, constant(w, -0.5))


# Each writes g'(u), given the positions of u and of v = g(u).
_DERIVATIVES: dict[Operation, Callable[[TapeWriter, int, int], int]] = {
    Operation.EXP: lambda w, u, v: v,
    Operation.EXPM1: lambda w, u, v: RULES["exp"](w, u),
    Operation.LOG: lambda w, u, v: _reciprocal(w, u),
    Operation.LOG1P: lambda w, u, v: _reciprocal(w, _one_plus(w, u)),
    Operation.SIN: lambda w, u, v: RULES["cos"](w, u),
    Operation.COS: lambda w, u, v: _negative(w, RULES["sin"](w, u)),
    Operation.TAN: lambda w, u, v: _one_plus(w, _square(w, v)),
    Operation.ARCSIN: lambda w, u, v: _inverse_root(w, _one_minus_square(w, u)),
    Operation.ARCCOS: lambda w, u, v: _negative(
        w, _inverse_root(w, _one_minus_square(w, u))
    ),
    Operation.ARCTAN: lambda w, u, v: _reciprocal(w, _one_plus(w, _square(w, u))),
    Operation.SINH: lambda w, u, v: RULES["cosh"](w, u),
    Operation.COSH: lambda w, u, v: RULES["sinh"](w, u),
    Operation.TANH: lambda w, u, v: _one_minus_square(w, v),
    Operation.ARCSINH: lambda w, u, v: _inverse_root(w, _one_plus(w, _square(w, u))),
    Operation.ARCCOSH: lambda w, u, v: _inverse_root(
        w, _negative(w, _one_minus_square(w, u))
    ),
    Operation.ARCTANH: lambda w, u, v: _reciprocal(w, _one_minus_square(w, u)),
}


def make_program(recorded: Tape) -> Program:
    tape = _simplify(recorded)
    writer = TapeWriter(tape.n_inputs, math.inf)
    for step in tape.steps[tape.n_inputs :]:
        writer.write(step)
    derivatives = {}
    # The list grows on the way, as a derivative may need one of its own.
    for position, step in enumerate(writer.steps):
        if rule := _DERIVATIVES.get(step.operation):
            derivatives[position] = rule(writer, step.left, position)
    return Program(tape._replace(steps=writer.steps), derivatives)


def _simplify(tape: Tape) -> Tape:
    writer = TapeWriter(tape.n_inputs, math.inf)
    moved = list(range(tape.n_inputs))
    with np.errstate(all="ignore"):
        for operation, left, right, value in tape.steps[tape.n_inputs :]:
            if operation == Operation.CONSTANT:
                moved.append(constant(writer, value))
            elif right == NO_OPERAND:
                moved.append(_write(writer, operation, moved[left]))
            else:
                moved.append(_write(writer, operation, moved[left], moved[right]))
    return writer.finish([moved[output] for output in tape.outputs])


def _write(writer: TapeWriter, operation: Operation, *operands: int) -> int:
    name = operation.name.lower()
    values = [constant_at(writer, operand) for operand in operands]
    if None not in values:
        return constant(writer, float(getattr(np, name)(*values)))
    if operation == Operation.MULTIPLY and 0 in values:
        # So the zeros of a matrix cost nothing in each step.
        return constant(writer, 0.0)
    if operation == Operation.POWER:
        base, exponent = operands
        if values[1] is None:
            logarithm = _write(writer, Operation.LOG, base)
            return RULES["exp"](writer, _multiply(writer, exponent, logarithm))
        if values[1] >= 1 and values[1].is_integer():
            return _whole_power(writer, base, int(values[1]))
    return RULES[name](writer, *operands)


def _whole_power(writer: TapeWriter, base: int, exponent: int) -> int:
    """Multiply out, since the recurrence of a power divides by the base."""
    power = base
    for bit in f"{exponent:b}"[1:]:
        power = writer.write(Step(Operation.SQUARE, power))
        if bit == "1":
            power = _multiply(writer, power, base)
    return power
