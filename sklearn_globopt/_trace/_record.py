"""Call a function once, on symbols, and keep what it did."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from .._core._arithmetic._stand_ins import NEEDS_FLOATS
from ._caught import watch_errors
from ._symbols import Symbol, SymbolArray, position_of
from ._tape import MAX_STEPS, REFUSAL, Tape, TapeWriter

_NOTE = (
    "fun was being recorded: x held symbols, not numbers. If fun works on numbers, "
    "write this step with NumPy's arithmetic and elementary functions, and join "
    "values with np.stack."
)


def record(
    fun: Callable[[Any], Any],
    shape: tuple[int, ...],
    n_outputs: int,
    max_steps: int = MAX_STEPS,
) -> Tape:
    """Record ``fun(x)`` for an `x` of `shape`; the shape ``()`` is a number.

    Inputs and outputs are numbered in C order. A function of several arguments is
    recorded through one that unpacks `x`.
    """
    writer = TapeWriter(int(np.prod(shape)), max_steps)
    symbols = np.array([Symbol(writer, index) for index in range(writer.n_inputs)])
    try:
        with watch_errors() as caught:
            returned = fun(symbols.reshape(shape).view(SymbolArray)[()])
    except Exception as error:
        if not str(error).startswith(REFUSAL):
            writer.repeat_refusal()
            if isinstance(error, NEEDS_FLOATS):
                error.add_note(_NOTE)
        raise
    writer.repeat_refusal()
    if caught:
        writer.refuse(
            f"it caught {caught[0]!r}, and so took a path that numbers may not take. "
            "Remove the try statement."
        )
    outputs = _as_outputs(returned, n_outputs)
    return writer.finish([position_of(writer, output) for output in outputs])


def _as_outputs(returned: Any, n_outputs: int) -> list[object]:
    array: Any = np.ma.array(returned, dtype=object)
    items = list(array.filled(np.nan).flat)
    if len(items) == n_outputs and all(isinstance(a, Symbol | Real) for a in items):
        return items
    wanted = "one real number" if n_outputs == 1 else f"{n_outputs} real numbers"
    raise ValueError(f"fun must return {wanted}; got {returned!r}.")
