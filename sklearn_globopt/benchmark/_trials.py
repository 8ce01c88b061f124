"""Trials to success, as a matrix for each solver: a row a run, a column a problem.

A failure is inf.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core._checks import FloatArray, check_real_array

_COLUMNS = ("solver", "problem", "run", "solved", "nfev", "maxfev")


def read_trials(comparison: Any, solvers: Any) -> tuple[dict[str, FloatArray], int]:
    """Return the matrices, and the least budget of their runs."""
    try:
        labels, problem, run, solved, nfev, maxfev = (
            np.asarray(comparison[name]) for name in _COLUMNS
        )
    except (KeyError, TypeError, IndexError, ValueError):
        raise TypeError(
            "comparison must be the result of compare, or a DataFrame with its columns "
            f"{', '.join(_COLUMNS)}."
        ) from None
    labels = labels.astype(str)
    known = list(dict.fromkeys(labels.tolist()))
    if not known:
        raise ValueError("comparison must have at least one run.")
    chosen = known
    if solvers is not None:
        chosen = list(solvers) if np.ndim(solvers) == 1 else [solvers]
    if not chosen or any(label not in known for label in chosen):
        raise ValueError(f"solvers must be among {known}; got {solvers!r}.")
    is_chosen = np.isin(labels, chosen)
    problems = np.unique(problem[is_chosen])
    matrices = {}
    for label in chosen:
        own = labels == label
        runs, rows = np.unique(run[own], return_inverse=True)
        matrix = np.full((len(runs), len(problems)), np.nan)
        columns = np.searchsorted(problems, problem[own])
        matrix[rows, columns] = np.where(solved[own], nfev[own], np.inf)
        if own.sum() != matrix.size or np.isnan(matrix).any():
            raise ValueError(
                f"comparison must have each run of {label!r} once on every problem."
            )
        matrices[label] = matrix
    return matrices, int(maxfev[is_chosen].min())


def check_trials(trials: Mapping[str, ArrayLike]) -> dict[str, FloatArray]:
    if not isinstance(trials, Mapping) or not trials:
        raise ValueError(f"trials must map labels to counts; got {trials!r}.")
    matrices = {}
    for label, counts in trials.items():
        matrix = np.atleast_2d(check_real_array(f"trials[{label!r}]", counts))
        if matrix.ndim != 2 or not matrix.size or not np.all(matrix >= 1):
            raise ValueError(
                f"trials[{label!r}] must have a row for each run and a column for each "
                "problem, with counts of at least 1, or inf for a failure."
            )
        matrices[label] = matrix
    if len({matrix.shape[1] for matrix in matrices.values()}) > 1:
        raise ValueError("trials must have the same problems for every solver.")
    return matrices


def chain_runs(matrix: FloatArray, restart_after: int, n_starts: int) -> FloatArray:
    """Join each `n_starts` runs, cut short, into one; runs left over are dropped."""
    n_chains = len(matrix) // n_starts
    starts = matrix[: n_chains * n_starts].reshape(n_chains, n_starts, -1)
    spent_before = restart_after * np.arange(n_starts)[:, None]
    totals = np.where(starts <= restart_after, spent_before + starts, np.inf)
    return np.asarray(totals.min(axis=1))


def count_up_to(values: FloatArray, limits: FloatArray) -> FloatArray:
    """For each limit, how many of the values do not exceed it."""
    return np.searchsorted(np.sort(values, axis=None), limits, "right").astype(float)
