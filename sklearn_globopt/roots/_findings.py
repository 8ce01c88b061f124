"""What a root search found, and how it is told to the user."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import OptimizeResult

from .._core._box import Box
from .._core._checks import FloatArray
from .._core._result import Status


class Findings(NamedTuple):
    """Places are in [0, 1], in the order of the search; a stretch is two of them."""

    roots: list[float]
    values: list[float]
    brackets: list[list[float]]
    discontinuities: list[float]
    undefined: list[list[float]]
    unresolved: list[list[float]]
    margin: float
    """What a constant proves of |f| on the whole interval."""


def to_user(places: list[float], box: Box) -> list[float]:
    """Scale as the driver does, so that a root is the very point that was tried."""
    lower, upper = box.lower.item(), box.upper.item()
    points = [
        lower + place * (upper - lower) if place < 1 else upper for place in places
    ]
    return [x if x <= upper else upper for x in points]


def report(
    result: OptimizeResult,
    found: Findings,
    closest: tuple[float, float],
    box: Box,
    *,
    first_only: bool,
    constant_holds: bool,
) -> None:
    """Rewrite the driver's result, which speaks of minimization.

    `closest` is the user's x and f at the trial of least |f|.
    """
    brackets = _stretches(found.brackets, box)
    x, fun = closest
    if found.roots:
        [x], fun = to_user(found.roots[:1], box), found.values[0]
    proven = constant_holds and not found.unresolved and not found.discontinuities
    result.update(
        x=x,
        fun=fun if abs(fun) < np.inf else np.nan,
        proven=proven,
        lower_bound=found.margin if proven and found.margin > 0 else -np.inf,
        discontinuities=_points(found.discontinuities, box),
        undefined=_stretches(found.undefined, box),
        unresolved=_stretches(found.unresolved, box),
    )
    if not first_only:
        result.update(roots=_points(found.roots, box), brackets=brackets)
    elif found.roots:
        result.update(root=result["x"], bracket=tuple(brackets[0].tolist()))
    else:
        result.update(root=np.nan, bracket=(np.nan, np.nan))
    result["message"] = " ".join(_sentences(result, found, first_only))


def _points(places: list[float], box: Box) -> FloatArray:
    return np.array(to_user(sorted(places), box), np.float64)


def _stretches(pairs: list[list[float]], box: Box) -> FloatArray:
    if not pairs:
        return np.empty((0, 2))
    ends = [end for pair in sorted(pairs) for end in sorted(pair)]
    return np.array(to_user(ends, box), np.float64).reshape(-1, 2)


def _sentences(result: OptimizeResult, found: Findings, first_only: bool) -> list[str]:
    status, proven, count = result["status"], result["proven"], len(found.roots)
    if status == Status.NO_FINITE_VALUE:
        return ["f gave no finite value at any trial point."]
    sentences = [result["message"]] if result["message"] else []
    if status not in (Status.FINISHED, Status.CONTRADICTED) and not proven:
        sentences.append(
            f"The search is unfinished, with {count} root(s) so far; `unresolved` may "
            "hold others."
        )
    elif not count:
        sentences.append(
            "If `lipschitz` is valid, it is proven that there is no root."
            if proven
            else "No root was found; this is not a proof that there is none."
        )
        sentences.append(f"The least |f| found is {abs(result['fun']):.6g}.")
    else:
        other = "earlier root" if first_only else "other root"
        where = "`bracket`" if first_only else "`brackets`"
        sentences.append("Found a root." if count == 1 else f"Found {count} roots.")
        sentences.append(
            f"If `lipschitz` is valid, there is no {other} outside {where}."
            if proven
            else f"It is not proven that there is no {other}."
        )
    if found.unresolved and status == Status.FINISHED:
        sentences.append(
            "In `unresolved`, f is too near 0 for a root to be found or excluded at "
            "this `tol`."
        )
    if found.discontinuities:
        sentences.append("f changes sign without a root at `discontinuities`.")
    if found.undefined:
        sentences.append("f is not finite in `undefined`.")
    return sentences
