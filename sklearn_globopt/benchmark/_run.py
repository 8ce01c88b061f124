"""One run of one solver on one problem."""

import time
from typing import Any, NamedTuple

import numpy as np

from ._cases import Case
from ._entrants import Entrant
from ._referee import Finished


class Outcome(NamedTuple):
    solved: bool
    nfev: int
    fun: float
    seconds: float
    error: str


def run(entrant: Entrant, case: Case, seed: int, restart: bool) -> Outcome:
    referee, constraints = case.open_run()
    given: dict[str, Any] = {"constraints": constraints} if constraints else {}
    if entrant.is_stochastic:
        given["rng"] = np.random.default_rng(seed)
    error, start = "", time.perf_counter()
    try:
        while True:
            spent = referee.nfev
            # A copy, as the solver may change its bounds.
            bounds = list(case.bounds)
            entrant.call(referee, bounds, case.problem, case.maxfev - spent, **given)
            can_go_on = spent < referee.nfev < case.maxfev and not referee.is_solved
            if not (restart and entrant.is_stochastic and can_go_on):
                break
    except Finished:
        pass
    except Exception as raised:
        # The end may come as an error: from a worker, or a solver in another language.
        if not referee.has_finished:
            error = f"{type(raised).__name__}: {raised}"
    seconds = time.perf_counter() - start
    return Outcome(referee.is_solved, referee.nfev, referee.best_value, seconds, error)
