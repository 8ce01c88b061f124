"""The arguments that the root finders share."""

import os
from collections.abc import Callable
from typing import Any, TypedDict

from scipy import LowLevelCallable


class RunOptions(TypedDict, total=False):
    """The options of every solver that apply to any search for a root."""

    callback: Callable[..., object] | None
    maxfev: int | None
    maxiter: int | None
    maxtime: float | None
    history: bool
    disp: bool
    progress: bool
    checkpoint: str | os.PathLike[str] | None
    checkpoint_label: str | None


class RootOptions(RunOptions, total=False):
    """Those of a search on an interval."""

    tol: float | None
    vectorized: bool


def check_f(f: Any) -> None:
    """`Task` would check it too, but under the name `fun`."""
    if not (callable(f) or isinstance(f, LowLevelCallable)):
        raise TypeError(f"f must be callable or a LowLevelCallable; got {f!r}.")
