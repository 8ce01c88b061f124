"""A worker's exception as a value, so that it aborts no other evaluation."""

import copy
import traceback
from typing import Any


class Failure:
    def __init__(self, error: BaseException) -> None:
        self.error = error

    def __float__(self) -> float:
        """A user's map may take it for the value."""
        raise self.error

    def __reduce__(self) -> tuple[Any, ...]:
        error = self.error
        trace = "".join(traceback.format_exception(error))
        try:
            copy.copy(error)
        except Exception:
            # Its constructor does not take its `args`, so unpickling would fail.
            return _rebuild, (type(error), error.args, vars(error), trace)
        return _arrive, (error, trace)


def _arrive(error: BaseException, trace: str) -> Failure:
    error.__cause__ = RuntimeError(f"In the worker:\n{trace}")
    return Failure(error)


def _rebuild(
    kind: type[BaseException], args: tuple[Any, ...], state: dict[str, Any], trace: str
) -> Failure:
    error = kind.__new__(kind)
    error.args = args
    vars(error).update(state)
    return _arrive(error, trace)
