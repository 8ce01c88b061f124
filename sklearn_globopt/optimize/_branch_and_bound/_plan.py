"""The checked options that the two searches share."""

import sys
from typing import NamedTuple

import numpy as np

from ..._core._checks import check_count, check_real
from ..._core._options import DEFAULT_TOL
from ..._core._task import Task

# A step factors a dense matrix, which cannot be interrupted.
MAX_VARIABLES = 1000
_CLUSTER_SHARE = 1e-3


class Plan(NamedTuple):
    """Lengths are in the unit cube of the free variables."""

    n_samples: int
    max_passes: int
    radii: list[float]
    """The half-axes of a cluster."""
    tol: float
    resolution: float
    """The distance that rounding can blur."""
    has_gradient: bool
    seed: int


def make_plan(
    task: Task,
    n_samples: int | None,
    cluster_radius: float | None,
    max_passes: int | None,
) -> Plan:
    box = task.box
    if box.n_free > MAX_VARIABLES:
        raise ValueError(
            f"This method has a limit of {MAX_VARIABLES} variables; bounds leaves "
            f"{box.n_free} free. Use hybrid."
        )
    tol = task.tolerance(DEFAULT_TOL)
    radii = np.full(box.n_free, _CLUSTER_SHARE)
    if cluster_radius is not None:
        radius = check_real("cluster_radius", cluster_radius, above=0)
        # The cap keeps it finite, and is longer than the diagonal of any cube.
        with np.errstate(over="ignore"):
            radii = np.minimum(radius / box.free_sides, MAX_VARIABLES)
    return Plan(
        n_samples=_check_count("n_samples", n_samples, 2 * box.n_free + 1),
        max_passes=_check_count("max_passes", max_passes, sys.maxsize),
        # Two descents to one minimizer may end this far apart.
        radii=np.maximum(radii, np.maximum(2 * tol, box.resolution)).tolist(),
        tol=tol,
        resolution=float(box.resolution.max(initial=0)),
        has_gradient=task.gradient is not None,
        seed=task.settings.seed,
    )


def _check_count(name: str, value: int | None, default: int) -> int:
    return default if value is None else check_count(name, value)
