"""Notices errors that a function catches while it is being recorded."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

from .._core._arithmetic._stand_ins import NEEDS_FLOATS

# These probe their arguments by catching errors, and go on correctly.
_LIBRARIES = frozenset(
    ["sklearn_globopt", "numpy", "scipy", "pandas", *sys.stdlib_module_names]
)


@contextmanager
def watch_errors() -> Iterator[list[str]]:
    """Collect the errors of `NEEDS_FLOATS` that reach a user's frame in this thread."""
    seen: list[str] = []

    def on_event(frame: FrameType, event: str, argument: Any) -> Any:
        if event == "exception" and issubclass(argument[0], NEEDS_FLOATS):
            seen.append(f"{argument[0].__name__}: {argument[1]}")
        return on_event

    def on_call(frame: FrameType, event: str, argument: Any) -> Any:
        if frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
            return None
        frame.f_trace_lines = False
        return on_event

    previous = sys.gettrace()
    sys.settrace(on_call)
    try:
        yield seen
    finally:
        sys.settrace(previous)
