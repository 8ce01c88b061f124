"""`divide_the_best`: checks its options and composes the search."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Unpack

from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ..._core._box import BoundsLike, Box, make_box
from ..._core._callables import Function
from ..._core._checks import check_choice, check_real, check_real_array
from ..._core._constraint_forms import list_constraints
from ..._core._options import DEFAULT_TOL, MAXFEV_WITH_OWN_RULE, CommonOptions
from ..._core._search import Search
from ..._core._task import Task
from ...grossone import Gross
from ._certificate import Certificate
from ._general_scheme import GeneralScheme
from ._homogeneity import solve_on_any_scale
from ._index_proof import IndexProof
from ._index_scheme import IndexScheme
from ._lookout import Lookout
from ._parabolic import ParabolicScheme
from ._penalized import PenalizedSearch
from ._variants import (
    ALL_VARIANTS,
    VARIANTS,
    Characteristic,
    Handling,
    Improvement,
    Rules,
    Variant,
)

_THESIS_TOL = 1e-5
_THESIS_XI = 1e-8
# Index-LT sees nothing of a function until it has trials of that index.
_INDEX_LT_START_CELLS = 8


def divide_the_best(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[object, ...] = (),
    *,
    bounds: BoundsLike | None = None,
    variant: str = "auto",
    r: float | None = None,
    lipschitz: ArrayLike | Gross | Sequence[float | Gross] | None = None,
    penalty: float | Gross | None = None,
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    """Find the global minimum of a function of one variable on an interval.

    The trials divide the interval into parts. Each step rates the parts by how
    low the function could go between their ends, and divides the best. With a
    valid `lipschitz`, the minimum lies in ``[res.lower_bound, res.fun]``,
    whenever and however the search stops.

    Pass this function as `method` to `scipy.optimize.minimize_scalar` or
    `scipy.optimize.minimize`. Each trial depends on the last, so batches hold one
    point.

    Parameters
    ----------
    fun : callable, LowLevelCallable or Problem
        The objective, ``fun(x, *args) -> float``.

        It may instead return ``a * f(x) + b``, where `f` is real and the constants
        are `sklearn_globopt.grossone.Gross` numbers, infinite or infinitesimal. The
        trials are those on `f`. The values in the result are then Gross, and `jac`,
        `lipschitz`, `penalty` and `f_target` are in the units of `fun`.
    x0 : float or array-like, optional
        A point to try first.
    args : tuple, default=()
        Extra arguments of `fun` and `jac`.
    bounds : (float, float), sequence of pairs, or Bounds
        With a bare pair, or through ``minimize_scalar``, `x` is a float. Otherwise
        it is an array, in which equal bounds fix all variables but one.
    variant : str, default="auto"
        ``"auto"`` combines local tuning with parabolic steps and needs the fewest
        trials. The methods of [1]_, in any letter case, are ``"geom-"`` or
        ``"inf-"`` followed by ``al``, ``gl``, ``ltm``, ``lta``, ``ltma``,
        ``ltimp``, ``ltiap``, ``ltimap``, ``ltimo``, ``ltiao`` or ``ltimao``; and
        ``"smooth-ak"`` and ``"smooth-ltm"``, which need `jac`: a function, or
        ``"exact"``.

        Three more honour inequality `constraints`. ``"pen-al"`` adds a penalty to
        `fun`, and calls every function at every trial. ``"index-al"`` and
        ``"index-lt"`` call the constraints in their order and stop at the first
        that fails, so a later one, and `fun`, may be undefined there.
    r : float, optional
        The reliability parameter, above 1, that multiplies estimated slopes. A
        larger one costs trials and misses fewer minima. The default is 2.5 for
        ``"auto"``, 2 for ``"index-lt"``, and the value of [1]_ for the others.
    lipschitz : float or sequence of float, optional
        A bound on ``|f'|``, or on ``|f''|`` for ``"smooth-ak"``. That variant and
        the ``al`` ones need it, ``"auto"`` searches by it, and the others use
        it for `lower_bound` alone. If the trials contradict it, the search goes on
        with an estimate, `message` says so, and nothing is claimed.

        For ``"pen-al"`` it bounds the slope of the penalized function. The index
        variants take one bound for each entry of `constraints`, and then that of
        `fun`.
    penalty : float, optional
        ``"pen-al"`` minimizes `fun` plus `penalty` times the largest violation, and
        needs it if there are constraints. If it proves too small to make the
        minimizer feasible, `success` is false and `message` says so.
    **options
        The options of every solver: see `sklearn_globopt.global_minimize`.
        `maxfev` defaults to 1e6, and `tol` to 1e-8 for ``"auto"`` and 1e-5 for the
        other variants. Without `tol`, ``"auto"`` refines minima to 1e-8, but looks
        for others, and proves `lower_bound`, only down to intervals of 1e-5.

    Returns
    -------
    OptimizeResult
        See `sklearn_globopt.global_minimize`.

    References
    ----------
    .. [1] M. S. Mukhametzhanov, "Global Optimization, Ordinary Differential
       Equations and Infinity Computing", PhD thesis, University of Calabria, 2018,
       chapters 1 and 2.

    Examples
    --------
    >>> from math import sin
    >>> from scipy.optimize import minimize_scalar
    >>> from sklearn_globopt.optimize import divide_the_best
    >>> res = minimize_scalar(
    ...     lambda x: sin(x) + sin(10 * x / 3),
    ...     bounds=(2.7, 7.5),
    ...     method=divide_the_best,
    ...     options={"lipschitz": 13 / 3},
    ... )
    >>> print(f"{res.x:.5f}: between {res.lower_bound:.3f} and {res.fun:.3f}")
    5.14574: between -1.900 and -1.900

    An objective that is undefined where the constraint fails:

    >>> from math import sqrt
    >>> res = divide_the_best(
    ...     lambda x: sqrt(sin(x)) + (x - 5) ** 2,
    ...     bounds=(0, 10),
    ...     variant="index-lt",
    ...     constraints={"type": "ineq", "fun": sin},
    ... )
    >>> print(f"{res.x:.3f}")
    6.283
    """
    # Once only, as it may be an iterator.
    options["constraints"] = list_constraints(options.get("constraints"))
    return solve_on_any_scale(
        partial(_solve, x0=x0, args=args, bounds=bounds, variant=variant, r=r),
        fun,
        lambda: make_box(bounds, x0, scalar="bracket" in options),
        {**options, "lipschitz": lipschitz, "penalty": penalty},
    )


def _solve(
    fun: Function,
    *,
    x0: ArrayLike | None,
    args: tuple[object, ...],
    bounds: BoundsLike | None,
    variant: str,
    r: float | None,
    lipschitz: ArrayLike | None,
    penalty: float | None,
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    parts = check_choice("variant", variant, ALL_VARIANTS)
    if r is not None:
        parts = parts._replace(r=check_real("r", r, above=1))
    if lipschitz is None and parts.needs_constant:
        raise ValueError(f"variant {variant!r} needs the constant `lipschitz`.")
    if penalty is not None and parts.handling != Handling.PENALTY:
        raise ValueError(f"penalty is for the variant 'pen-al'; got {variant!r}.")
    is_smooth = parts.characteristic == Characteristic.SMOOTH
    task = Task(
        fun,
        x0,
        args,
        bounds,
        options,
        gradient_use="required" if is_smooth else "none",
        takes_constraints=parts.handling != Handling.REFUSES,
        constraints_in_order=parts.handling == Handling.INDEX,
    )
    if isinstance(fun, Lookout):
        fun.hand_back_to(task.objective)
    if task.box.n_free > 1:
        raise ValueError(
            "divide_the_best and its variants search one variable, but bounds "
            f"leaves {task.box.n_free} free."
        )
    if task.constraints is not None and task.constraints.has_equalities:
        raise ValueError(
            f"variant {variant!r} cannot honour equality constraints; use hybrid."
        )
    maxfev = task.settings.maxfev or MAXFEV_WITH_OWN_RULE
    if parts.handling == Handling.INDEX:
        constants = _check_constants(lipschitz, task)
        return task.solve(lambda: _make_index_search(task, parts, constants), maxfev)
    constant = (
        None if lipschitz is None else check_real("lipschitz", lipschitz, above=0)
    )
    if penalty is not None:
        weight = check_real("penalty", penalty, above=0)
        return task.solve(
            lambda: PenalizedSearch(_make_search(task, parts, constant), weight), maxfev
        )
    if task.constraints is not None:
        raise ValueError(f"variant {variant!r} needs `penalty` to honour constraints.")
    return task.solve(lambda: _make_search(task, parts, constant), maxfev)


def make_default_search(task: Task) -> Search:
    """Return the search of ``variant="auto"``, for use inside another."""
    return _make_search(task, VARIANTS["auto"], None)


def _make_search(task: Task, parts: Variant, lipschitz: float | None) -> Search:
    side = float(task.box.free_sides[0])
    is_smooth = parts.characteristic == Characteristic.SMOOTH
    constant, certificate = 0.0, None
    if lipschitz is not None:
        of_derivative = is_smooth and parts.needs_constant
        constant, certificate = certify(
            lipschitz, task.box, of_derivative=of_derivative
        )
    if parts.improvement != Improvement.PARABOLIC:
        xi = _THESIS_XI * side * (side if is_smooth else 1)
        rules = Rules(
            parts.characteristic,
            parts.estimate,
            parts.r,
            xi,
            constant if parts.needs_constant else 0.0,
        )
        return GeneralScheme(
            rules, certificate, task.tolerance(_THESIS_TOL), parts.improvement
        )
    rules = Rules(
        parts.characteristic,
        parts.estimate,
        parts.r,
        # Any absolute floor would make the trials depend on the scale of f.
        xi=0.0,
        constant=constant,
        # Only local steps go finer unasked: on noise, or for a proof, global steps
        # would cost tens of thousands of trials.
        resolution=task.tolerance(_THESIS_TOL),
        # These two keep one steep spot from making the whole interval look promising.
        min_global_length=1e-3,
        trusted_length=1 / 128,
        rescan_slack=0.05,
        leftmost_record=False,
    )
    return ParabolicScheme(rules, certificate, task.tolerance(DEFAULT_TOL))


def _count_functions(task: Task) -> int:
    return 1 if task.constraints is None else task.constraints.n_given + 1


def _check_constants(lipschitz: ArrayLike | None, task: Task) -> list[float]:
    if lipschitz is None:
        return []
    constants, count = check_real_array("lipschitz", lipschitz), _count_functions(task)
    if constants.ndim > 1 or constants.size != count:
        raise ValueError(
            "lipschitz must hold a number for each entry of constraints and then one "
            f"for fun, {count} in all; got {lipschitz!r}."
        )
    return [check_real("lipschitz", c, above=0) for c in constants.ravel().tolist()]


def _make_index_search(task: Task, parts: Variant, constants: list[float]) -> Search:
    certified = [certify(constant, task.box) for constant in constants]
    return IndexScheme(
        _count_functions(task),
        [constant for constant, _ in certified] if parts.needs_constant else [],
        IndexProof([certificate for _, certificate in certified])
        if constants
        else None,
        r=parts.r,
        xi=_THESIS_XI * float(task.box.free_sides[0]),
        tol=task.tolerance(_THESIS_TOL),
        start_cells=1 if parts.needs_constant else _INDEX_LT_START_CELLS,
    )


def certify(
    lipschitz: float, box: Box, *, of_derivative: bool = False, value_error: float = 0.0
) -> tuple[float, Certificate]:
    """Return the constant on [0, 1], and the certificate that rests on it.

    Beyond their rounding, values may be off by `value_error` times that constant.
    """
    side = float(box.free_sides[0])
    constant = lipschitz * side * (side if of_derivative else 1)
    if not 0 < constant < math.inf:
        raise ValueError(
            f"lipschitz={lipschitz!r} overflows or underflows on an interval of "
            f"length {side!r}; rescale the problem."
        )
    blur = float(box.resolution[0]) + value_error
    return constant, Certificate(constant, lipschitz / constant, of_derivative, blur)
