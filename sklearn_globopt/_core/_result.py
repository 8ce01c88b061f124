"""Why a run ended, and what it may claim."""

import math
from enum import IntEnum
from typing import NamedTuple

from scipy.optimize import OptimizeResult


class Status(IntEnum):
    """The values of ``result.status``. They are public: never renumber them."""

    FINISHED = 0
    MAXFEV = 1
    MAXITER = 2
    MAXTIME = 3
    F_TARGET = 4
    NO_FINITE_VALUE = 5
    UNBOUNDED = 6
    CONTRADICTED = 7
    INFEASIBLE = 8
    STALLED = 9
    UNSAVED = 10
    RUNNING = 11
    CALLBACK = 99


class Conclusion(NamedTuple):
    """A search's own account of a run."""

    rule: str
    """The message for a run that the search's own rule ended."""
    lower_bound: float = -math.inf
    locally_converged: bool | None = None
    """None for a method that has a stopping rule and is judged by it."""
    contradiction: str = ""
    """How the trials refute a constant that the user gave, if they do."""
    is_stalled: bool = False
    """Whether the search's rule ends it short of `tol`, as it can do no more."""
    minima: list[tuple[list[float], float]] | None = None
    """Local minima other than the best point: a point of the unit cube, its value."""


def refute_constant(name: str, needed: float | None) -> str:
    """Word a contradiction; `needed` is None if a value that is not finite made it."""
    evidence = "one of them is not finite"
    if needed is not None:
        evidence = f"they need at least {needed:.9g}"
    return (
        f"The trials contradict the Lipschitz constant `{name}`: {evidence}. "
        "Nothing is proven; the point is the best found."
    )


class Verdict(NamedTuple):
    success: bool
    status: Status
    message: str


_LIMITS = {
    Status.MAXFEV: "The budget of evaluations (maxfev) is spent.",
    Status.MAXITER: "The limit on iterations (maxiter) is reached.",
    Status.MAXTIME: "The time limit (maxtime) is reached.",
    Status.RUNNING: "The search can go on.",
}
_INTERRUPTIONS = {
    Status.F_TARGET: "The target value (f_target) is reached.",
    Status.UNBOUNDED: "The objective returned -inf: it has no finite minimum.",
    Status.CALLBACK: "`callback` raised `StopIteration`.",
    Status.UNSAVED: "The checkpoint cannot be written.",
}


def make_result(**fields: object) -> OptimizeResult:
    result = OptimizeResult()
    result.update(fields)
    return result


def withdraw_claims(conclusion: Conclusion, *, covers_best: bool) -> Conclusion:
    """For a run with stored or told trials that the search has not seen.

    They may contradict a constant, and its rule says nothing of one of them.
    """
    rule = "The method's own rule ended the run, but it has not seen every trial, so"
    rule += " it claims no bound." if covers_best else " it claims nothing of x."
    return conclusion._replace(
        rule=rule,
        lower_bound=-math.inf,
        locally_converged=conclusion.locally_converged and covers_best,
        is_stalled=conclusion.is_stalled or not covers_best,
    )


def judge(
    stop: Status, best_value: float, is_feasible: bool, conclusion: Conclusion
) -> Verdict:
    """Combine the driver's reason to stop with the search's conclusion."""
    if stop == Status.RUNNING and not (is_feasible and best_value < math.inf):
        return Verdict(False, stop, "No feasible trial has a finite value yet.")
    if not is_feasible and stop != Status.CALLBACK:
        message = "No trial point satisfied the constraints; x violates them least."
        if conclusion.lower_bound == math.inf:
            message += " If `lipschitz` is valid, no point satisfies them."
        return Verdict(False, Status.INFEASIBLE, message)
    if not best_value < math.inf and stop != Status.CALLBACK:
        message = "The objective gave no finite value at any feasible trial point."
        return Verdict(False, Status.NO_FINITE_VALUE, message)
    if stop in _INTERRUPTIONS:
        success, message = stop == Status.F_TARGET, _INTERRUPTIONS[stop]
    else:
        success, message = _judge_convergence(stop, conclusion)
    if not conclusion.contradiction:
        if stop == Status.FINISHED and conclusion.is_stalled:
            return Verdict(False, Status.STALLED, message)
        return Verdict(success, stop, message)
    if stop == Status.FINISHED:
        return Verdict(False, Status.CONTRADICTED, conclusion.contradiction)
    return Verdict(success, stop, f"{message} {conclusion.contradiction}")


def _judge_convergence(stop: Status, conclusion: Conclusion) -> tuple[bool, str]:
    reason = _LIMITS.get(stop, conclusion.rule)
    if conclusion.locally_converged is None:
        return stop == Status.FINISHED, reason
    if conclusion.locally_converged:
        return True, (
            f"{reason} The point is locally converged; it is the best found, not a "
            "proof of the global minimum."
        )
    return False, f"{reason} The best point found is not locally converged."
