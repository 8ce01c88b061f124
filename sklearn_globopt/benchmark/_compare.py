"""`compare`: every solver on every problem."""

import sys
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from scipy.optimize import OptimizeWarning

from .._core._callables import is_problem
from .._core._checks import (
    Seed,
    check_choice,
    check_flag,
    check_integer,
    check_real,
    check_seed,
)
from .._core._extras import import_extra
from ._cases import RULES, Case, make_cases
from ._comparison import Comparison
from ._entrants import Entrant, make_entrants
from ._run import Outcome, run

_Job = tuple[Entrant, Case, int, bool]


def compare(
    solvers: Any,
    problems: Any,
    *,
    maxfev: int | None = None,
    rule: str = "value",
    tol: float = 1e-4,
    n_runs: int = 10,
    restart: bool = False,
    random_state: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Comparison:
    """Count the trials that each solver needs to solve each problem.

    A run ends at its first success, at `maxfev` trials, or when the solver returns.
    The calls are counted here, and what a solver returns is not read. A solver that
    raises fails that run; the study goes on, and warns at its end.

    Parameters
    ----------
    solvers : solver, list of solvers, or dict from labels to solvers
        Each is one of these, or a pair ``(solver, options)`` with a dict:

        - A `method` of `global_minimize`, or its function in `optimize`. A variant
          that needs `lipschitz` or `jac` gets the problem's; no other solver is given
          either. ``"interval"`` is refused, as it evaluates boxes, not points.
        - A baseline: ``"ga"``, ``"de"``, ``"pso"``, ``"abc"``, ``"firefly"`` or
          ``"simulated-annealing"``.
        - One of SciPy's, by name or as the function: ``"basinhopping"``,
          ``"differential_evolution"``, ``"direct"``, ``"direct-l"`` (locally biased,
          as the function is by default), ``"dual_annealing"`` or ``"shgo"``.
        - A callable ``solver(fun, bounds)``. If it has parameters of these names, it
          also gets the budget as `maxfev` and a Generator as `rng`. It gets
          `constraints`, a list of ``NonlinearConstraint``, if the problem has any,
          and otherwise an empty tuple if that parameter has no default. `fun` takes a
          point, or points in columns.
    problems : problem, str, list of these, or dict from labels to these
        A string names a collection of `datasets.load_problems`. A problem is a
        `Problem`, or any function of an array with the attributes `bounds`, `f_min`
        or (for the ball) `x_min` or `minimizers`, and optionally `constraints` and
        `name`.
    maxfev : int, optional
        The budget of a run; by default 1000 trials for each free variable. With
        constraints, the trials are the calls of the objective or of one constraint,
        whichever is called most.
    rule : {"value", "ball"}, default="value"
        A success is a call of the objective, in the box and within 1e-8 of every
        constraint, with ``f(x) <= f_min + tol``; or, for ``"ball"``, with a finite
        value and no further from a global minimizer than `tol` times the box's
        diagonal.
    tol : float, default=1e-4
        The accuracy of `rule`. A solver's own `tol` goes in its options.
    n_runs : int, default=10
        Runs on each problem of a stochastic solver: one that takes `rng`, other than
        `gosh`, `bolzano` and `divide_the_best`. The rest run once.
    restart : bool, default=False
        Whether a stochastic solver that returns with budget left is started again.
    random_state : int, Generator, RandomState or None, default=0
        The source of a seed for each problem and run, which all solvers share. The
        counts do not depend on `n_jobs`.
    n_jobs : int, optional
        Workers, as in joblib; -1 is one for each processor. They are threads if all
        solvers and problems are this package's, and otherwise processes.
        `joblib.parallel_config` can choose another backend.
    progress : bool, default=False
        Show a progress bar, which needs tqdm.

    Returns
    -------
    Comparison
        A table with a row for each run.

    See Also
    --------
    OperationalZoneDisplay, PerformanceProfileDisplay : Draw the table.

    Examples
    --------
    >>> from sklearn_globopt.benchmark import compare
    >>> def random_search(fun, bounds, rng):
    ...     while True:
    ...         fun(rng.uniform(*bounds[0]))
    >>> runs = compare(["geom-gl", random_search], "univariate", rule="ball", tol=0.01)
    >>> table = runs.summary()
    >>> table["solver"].tolist(), table["runs"].tolist(), table["failures"].tolist()
    (['geom-gl', 'random_search'], [20, 200], [0, 0])
    """
    if maxfev is not None:
        maxfev = check_integer("maxfev", maxfev, at_least=1, at_most=sys.maxsize)
    make_goal = check_choice("rule", rule, RULES)
    tol = check_real("tol", tol, at_least=0)
    n_runs = check_integer("n_runs", n_runs, at_least=1)
    restart = check_flag("restart", restart)
    rng = check_seed("random_state", random_state)
    if n_jobs is not None:
        n_jobs = check_integer("n_jobs", n_jobs, at_least=-(2**15), at_most=2**15)
        if n_jobs == 0:
            raise ValueError("n_jobs must be None or an integer other than 0; got 0.")
    tqdm = None
    if check_flag("progress", progress):
        tqdm = import_extra("tqdm.auto", "progress", "progress=True").tqdm
    entrants = make_entrants(solvers)
    cases = make_cases(problems, maxfev, make_goal, tol)

    # Drawn run by run, so that more runs leave the earlier ones as they were.
    seeds = rng.integers(2**32, size=(n_runs, len(cases))).tolist()
    jobs, indices, repeats = [], [], []
    for entrant in entrants:
        for index, case in enumerate(cases):
            for repeat in range(n_runs if entrant.is_stochastic else 1):
                jobs.append((entrant, case, seeds[repeat][index], restart))
                indices.append(index)
                repeats.append(repeat)
    is_compiled = all(entrant.is_ours for entrant in entrants) and all(
        is_problem(case.problem) for case in cases
    )
    outcomes = _run_all(jobs, n_jobs, is_compiled, one_by_one=tqdm is not None)
    if tqdm is not None:
        outcomes = tqdm(outcomes, total=len(jobs), unit="run")
    result = _tabulate(jobs, indices, repeats, list(outcomes))
    _warn_of_errors(result)
    return result


def _run_all(
    jobs: list[_Job], n_jobs: int | None, is_compiled: bool, *, one_by_one: bool
) -> Iterable[Outcome]:
    if effective_n_jobs(n_jobs) == 1:
        return (run(*job) for job in jobs)
    # Compiled runs hold no GIL, and threads cost neither a start nor a pickle.
    prefer = "threads" if is_compiled else None
    # Not every backend can yield its results.
    return_as = "generator" if one_by_one else "list"
    parallel = Parallel(n_jobs, prefer=prefer, return_as=return_as)
    outcomes: Iterable[Outcome] = parallel(delayed(run)(*job) for job in jobs)
    return outcomes


def _tabulate(
    jobs: list[_Job], indices: list[int], repeats: list[int], outcomes: list[Outcome]
) -> Comparison:
    entrants, cases, seeds, _ = zip(*jobs, strict=True)
    solved, nfev, fun, seconds, errors = zip(*outcomes, strict=True)
    return Comparison(
        solver=np.array([entrant.label for entrant in entrants], object),
        collection=np.array([case.collection for case in cases], object),
        problem=np.array(indices),
        name=np.array([case.name for case in cases], object),
        n_features=np.array([len(case.bounds) for case in cases]),
        run=np.array(repeats),
        seed=np.array(seeds, np.int64),
        solved=np.array(solved),
        nfev=np.array(nfev),
        maxfev=np.array([case.maxfev for case in cases]),
        fun=np.array(fun),
        seconds=np.array(seconds),
        error=np.array(errors, object),
    )


def _warn_of_errors(result: Comparison) -> None:
    has_raised = result["error"] != ""
    for label in dict.fromkeys(result["solver"][has_raised]):
        errors = result["error"][has_raised & (result["solver"] == label)]
        warnings.warn(
            f"{label!r} raised in {len(errors)} runs, which count as failures; see "
            f"the column 'error'. The first: {errors[0]}",
            OptimizeWarning,
            stacklevel=3,
        )
