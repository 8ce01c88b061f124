"""The options of every solver. `global_minimize` documents them."""

import inspect
import math
import os
import sys
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypedDict, cast

from joblib import cpu_count, effective_n_jobs
from scipy import LowLevelCallable
from scipy.optimize import OptimizeWarning

from ._checks import (
    Seed,
    check_count,
    check_flag,
    check_integer,
    check_real,
    check_seed,
)
from ._extras import import_extra

DEFAULT_TOL = 1e-8
MAXFEV_WITH_OWN_RULE = 10**6
_MAXFEV_PER_VARIABLE = 1000

MapLike = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]


class CommonOptions(TypedDict, total=False):
    jac: Callable[..., Any] | LowLevelCallable[Any, Any] | bool | str | None
    constraints: object
    callback: Callable[..., object] | None
    tol: float | None
    maxfev: int | None
    maxiter: int | None
    maxtime: float | None
    f_target: float | None
    rng: Seed
    history: bool
    disp: bool
    vectorized: bool
    batch_size: int | None
    workers: int | MapLike | None
    checkpoint: str | os.PathLike[str] | None
    checkpoint_label: str | None
    progress: bool
    # SciPy always passes these; no solver has a use for their values.
    hess: object
    hessp: object
    bracket: object


@dataclass(frozen=True)
class Settings:
    """Checked options. `tol` and `maxfev` are None where the solver decides."""

    tol: float | None
    maxfev: int | None
    maxiter: int
    maxtime: float
    f_target: float
    history: bool
    disp: bool
    vectorized: bool
    batch_size: int
    workers: int | MapLike
    checkpoint: str | None
    label: str | None
    progress: bool
    seed: int


def default_budget(n_free: int) -> int:
    """`maxfev` for a method that runs until its budget ends."""
    return _MAXFEV_PER_VARIABLE * max(n_free, 1)


def check_options(options: CommonOptions) -> Settings:
    if options.get("integrality") is not None:
        # A warning would not do: the answer would be wrong.
        raise ValueError("This method cannot honour integrality; use hybrid.")
    unknown = sorted(options.keys() - CommonOptions.__optional_keys__ - {"integrality"})
    if unknown:
        warn_caller(f"Unknown solver options: {', '.join(unknown)}")
    rng = options.get("rng")

    def count(name: str) -> int | None:
        value = options.get(name)
        return None if value is None else check_count(name, value)

    def real(name: str, off: float, **limits: float) -> float:
        value = options.get(name)
        if value is None or (isinstance(value, float) and value == off):
            return off
        return check_real(name, value, **limits)

    tol = options.get("tol")
    workers = _check_workers(options.get("workers"))
    checkpoint, label = _check_checkpoint(options)
    progress = check_flag("progress", options.get("progress", False))
    if progress:
        import_extra("tqdm.auto", "progress", "progress=True")
    return Settings(
        tol=None if tol is None else check_real("tol", tol, at_least=0, at_most=1),
        maxfev=count("maxfev"),
        maxiter=count("maxiter") or sys.maxsize,
        maxtime=real("maxtime", math.inf, above=0),
        f_target=real("f_target", -math.inf),
        history=check_flag("history", options.get("history", False)),
        # minimize_scalar turns True into 2.
        disp=bool(options.get("disp")),
        vectorized=check_flag("vectorized", options.get("vectorized", False)),
        batch_size=count("batch_size") or _count_workers(workers),
        workers=workers,
        checkpoint=checkpoint,
        label=label,
        progress=progress,
        seed=0 if rng is None else int(check_seed("rng", rng).integers(2**63)),
    )


def _check_workers(workers: Any) -> int | MapLike:
    if workers is None:
        return 1
    if callable(workers):
        return cast(MapLike, workers)
    wanted = "workers must be a positive integer, -1 for all cores, or a map"
    try:
        number = check_integer("workers", workers, at_least=-sys.maxsize)
    except (TypeError, ValueError) as error:
        raise type(error)(f"{wanted}; got {workers!r}.") from None
    if number == 0:
        raise ValueError(f"{wanted}; got 0.")
    return min(number, sys.maxsize)


def _count_workers(workers: int | MapLike) -> int:
    if callable(workers):
        # A map does not tell how many workers it has.
        return 1 if workers is map else int(cpu_count())
    return workers if workers > 0 else max(int(effective_n_jobs(workers)), 1)


def _check_checkpoint(options: CommonOptions) -> tuple[str | None, str | None]:
    path, label = options.get("checkpoint"), options.get("checkpoint_label")
    if not isinstance(path, str | os.PathLike | None):
        raise TypeError(f"checkpoint must be a path or None; got {path!r}.")
    if not isinstance(label, str | None):
        raise TypeError(f"checkpoint_label must be a string or None; got {label!r}.")
    return None if path is None else os.path.expanduser(path), label


def warn_caller(message: str) -> None:
    """Warn at the first frame outside this package and SciPy."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith(
        ("sklearn_globopt.", "scipy.")
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, OptimizeWarning, stacklevel=level)
