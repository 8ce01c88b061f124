"""Checks a call of the root finders, composes the search and runs it."""

import math
from typing import Any, Literal, cast

from scipy import LowLevelCallable
from scipy.optimize import OptimizeResult

from .._core._box import BoundsLike
from .._core._callables import Function, adapt_callback, is_exact
from .._core._checks import check_real
from .._core._options import DEFAULT_TOL, MAXFEV_WITH_OWN_RULE, CommonOptions
from .._core._task import Task
from ..optimize._univariate._solver import certify, make_default_search
from ._chain import Chain
from ._findings import Findings, report, to_user
from ._mapped import UndefinedIfUnbounded
from ._options import RootOptions, check_f
from ._plan import Plan
from ._survey import survey
from ._sweep import Sweep

# Beside a tangent root, the cost of a proof grows as the inverse square root of this.
_DEFAULT_PROOF_TOL = 1e-6
# Values may be off by this share of lipschitz * (b - a). Trials come within rounding
# of each other at a root, where any cancellation in f would refute a valid constant.
_VALUE_ERROR = 1e-11


def find_roots(
    f: Function,
    bounds: BoundsLike,
    args: tuple[object, ...],
    options: RootOptions,
    *,
    lipschitz: float | None,
    fprime: Function | Literal["exact"] | None,
    max_step: float | None,
    first_only: bool,
    from_right: bool = False,
    marches: bool = False,
) -> OptimizeResult:
    _check_functions(f, fprime, options)
    if lipschitz is not None:
        lipschitz = check_real("lipschitz", lipschitz, above=0)
    if max_step is not None:
        max_step = check_real("max_step", max_step, above=0)
    listener = adapt_callback(options.get("callback"))

    def closest(result: OptimizeResult) -> tuple[float, float]:
        """The driver's best point has the least f, and ours the least |f|."""
        # The sweep has no trial if a checkpoint's trials have spent the budget.
        trial = None if sweep is None else sweep.chain.closest()
        if trial is None:
            return result["x"], result["fun"]
        return to_user([trial[0]], task.box)[0], trial[1]

    def relay(intermediate_result: OptimizeResult) -> None:
        if listener is not None:
            nfev, nit = intermediate_result["nfev"], intermediate_result["nit"]
            listener(*closest(intermediate_result), nfev, nit)

    # With `bracket` among the options, x is a float whatever the form of `bounds`.
    ours = {"jac": fprime, "bracket": None, "disp": False}
    common = {**options, **ours, "callback": None if listener is None else relay}
    task = Task(
        f, None, args, bounds, cast(CommonOptions, common), gradient_use="optional"
    )
    task.objective = UndefinedIfUnbounded(task.objective)
    sweep, certificate = None, None
    if task.box.n_free:
        side = float(task.box.free_sides[0])
        if lipschitz is not None:
            _, certificate = certify(lipschitz, task.box, value_error=_VALUE_ERROR)
        plan = Plan(
            first_only,
            from_right,
            marches,
            uses_derivative=fprime is not None,
            tol=task.tolerance(DEFAULT_TOL),
            proof_tol=max(task.tolerance(_DEFAULT_PROOF_TOL), _VALUE_ERROR),
            max_step=math.inf if max_step is None else max_step / side,
        )
        chain = Chain(float(task.box.lower[0]) / side, certificate)
        sweep = Sweep(chain, plan, make_default_search(task))
    result = task.solve(
        lambda: cast(Sweep, sweep), task.settings.maxfev or MAXFEV_WITH_OWN_RULE
    )
    if sweep is None:
        found = _survey_point(result["fun"])
        constant_holds = lipschitz is not None and math.isfinite(result["fun"])
    else:
        found = survey(sweep)
        constant_holds = certificate is not None and not certificate.is_refuted
    report(
        result,
        found,
        closest(result),
        task.box,
        first_only=first_only,
        constant_holds=constant_holds and not task.has_unseen_trials,
    )
    if options.get("disp"):
        print(f"{result['message']}\nx: {result['x']}, nfev: {result['nfev']}")
    return result


def _check_functions(f: Any, fprime: Any, options: RootOptions) -> None:
    check_f(f)
    is_function = callable(fprime) or isinstance(fprime, LowLevelCallable)
    if not (fprime is None or is_function or is_exact(fprime)):
        raise TypeError(f'fprime must be a function, "exact" or None; got {fprime!r}.')
    for name, advice in [
        ("jac", "pass the derivative as fprime"),
        ("f_target", "subtract the level from f"),
        ("constraints", "let f return NaN where it is undefined"),
    ]:
        if options.get(name) is not None:
            raise ValueError(f"A root search takes no {name}; {advice}.")


def _survey_point(value: float) -> Findings:
    """The findings on an interval of one point."""
    if value == 0:
        return Findings([0.0], [0.0], [[0.0, 0.0]], [], [], [], -math.inf)
    undefined = [] if math.isfinite(value) else [[0.0, 0.0]]
    return Findings([], [], [], [], undefined, [], abs(value))
