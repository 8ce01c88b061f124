"""`interval_branch_and_bound`: checks its options and records the function."""

import math
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import Any, Unpack

from numpy.typing import ArrayLike
from scipy import LowLevelCallable
from scipy.optimize import OptimizeResult

from ..._core._box import BoundsLike, Box
from ..._core._callables import Function, Listener, adapt_callback, is_problem
from ..._core._checks import check_real
from ..._core._options import (
    DEFAULT_TOL,
    MAXFEV_WITH_OWN_RULE,
    CommonOptions,
    warn_caller,
)
from ..._core._progress import Show, open_bar
from ..._core._returns import as_numbers, as_value_and_gradient
from ..._core._task import Task
from ..._trace._operations import Operation
from ..._trace._record import record
from ..._trace._tape import REFUSAL, Tape
from ._box_search import BoxSearch
from ._monotone import find_core
from ._reduction import Reduction
from ._report import report
from ._rewriting import spread_over_products

# A box costs up to the cube of this, and a slope for each step and variable.
MAX_VARIABLES = 100
# Keeps the default gap above the rounding errors of large values.
_DEFAULT_RELATIVE_TOL = 1e-12


def interval_branch_and_bound(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[object, ...] = (),
    *,
    bounds: BoundsLike | None = None,
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    """Prove the global minimum of a formula, and enclose all its minimizers.

    The minimum lies in ``[res.lower_bound, res.fun]``, and every global minimizer in
    one of ``res.boxes``, however the run ends and with rounding errors included.
    `fun` is called on symbols, to record its operations. Branch and bound [1]_
    then evaluates that record in interval arithmetic, without the GIL. The cost can
    grow exponentially with the number of variables.

    Pass this function as `method` to `scipy.optimize.minimize` or `minimize_scalar`.

    Parameters
    ----------
    fun : callable or Problem
        The objective, ``fun(x, *args)``, written with NumPy: indexing, arithmetic,
        powers, sums, products, ``@``, ``np.linalg.norm``, ``abs``, ``np.minimum``,
        ``np.maximum`` and the elementary functions, in at most 250,000 operations.
        A `Problem` must come from ``load_problems("branch-and-bound")``.
    x0 : array-like, optional
        A point to try first. A good one saves memory, but few boxes.
    args : tuple, default=()
        Extra arguments of `fun`.
    bounds : sequence of pairs, or Bounds
        Finite bounds, for at most 100 variables.
    **options
        The options of every solver: see `sklearn_globopt.global_minimize`. `tol` is
        the gap ``fun - lower_bound`` to prove; the default is 1e-8, or
        ``1e-12 * abs(fun)`` if that is more. `maxfev` counts boxes, and defaults to
        1e6. An iteration takes one box. `jac`, `rng` and `batch_size` have no effect.

    Returns
    -------
    OptimizeResult
        As for `sklearn_globopt.global_minimize`, with

        ``fun``
            A proven upper bound on the value at `x`; it is that value but for rounding.
        ``success``
            True if the gap is proven or `f_target` is reached.
        ``boxes``
            Of shape (n_boxes, N, 2): the lower and upper end of each side. For a
            function of one number the shape is (n_boxes, 2).
        ``clusters``
            In the same form, the disjoint boxes around groups of neighbouring `boxes`.
            One may hold several minimizers, or only points that are nearly as low.
        ``xl``, ``funl``
            `x`, and a point for each other cluster that is fully narrowed, best first.
        ``x_iters``, ``func_vals``
            With `history`, a point of each box, and the upper bound there; NaN if it
            is undefined or was not needed.

    Raises
    ------
    TypeError
        If `fun` cannot be recorded: it branches on `x`, or passes it to ``float``,
        ``math.sin`` or compiled code. The message says what to write instead.

    Notes
    -----
    The proof is about the recorded operations on real numbers, with each constant
    taken as the float that it is. Points where an operation is undefined are left
    out. The C math library is assumed to err by at most 8 units in the last place.

    References
    ----------
    .. [1] K. Madsen and S. Žertchaninov, the branch-and-bound method known as StoGO,
       section 2.1.

    Examples
    --------
    >>> from sklearn_globopt.optimize import interval_branch_and_bound
    >>> def camel(x):
    ...     a, b = x
    ...     return (4 - 2.1 * a**2 + a**4 / 3) * a**2 + a * b + 4 * (b**2 - 1) * b**2
    >>> res = interval_branch_and_bound(camel, bounds=[(-3, 3), (-2, 2)])
    >>> print(f"{res.lower_bound:.10f} {res.fun:.10f}", res.success)
    -1.0316284535 -1.0316284535 True
    >>> res.clusters.mean(axis=2).round(6)
    array([[-0.089842,  0.712656],
           [ 0.089842, -0.712656]])
    """
    # A gap in value, unlike a share of the box, may exceed 1.
    tol = options.pop("tol", None)
    relative_tol = _DEFAULT_RELATIVE_TOL if tol is None else 0.0
    tol = DEFAULT_TOL if tol is None else check_real("tol", tol, at_least=0)
    task = Task(fun, x0, args, bounds, options)
    box, settings = task.box, task.settings
    if box.lower.size > MAX_VARIABLES:
        raise ValueError(
            f"The interval method has a limit of {MAX_VARIABLES} variables; bounds "
            f"has {box.lower.size}."
        )
    if settings.workers != 1 or settings.checkpoint is not None:
        warn_caller(
            "The interval method is sequential, and calls fun only to record it: "
            "workers and checkpoint have no effect."
        )
    tape = _record_objective(task, fun, args, has_gradient=options.get("jac") is True)
    tape = spread_over_products(tape, box)
    maxfev = settings.maxfev or MAXFEV_WITH_OWN_RULE
    listener = _adapt_listener(options.get("callback"), box.is_scalar)
    with open_bar(maxfev) if settings.progress else nullcontext() as show:
        search = BoxSearch(
            Reduction(tape, find_core(tape, box), box.lower, box.upper),
            listener if show is None else partial(_show_and_tell, show, listener),
            settings,
            maxfev,
            tol,
            relative_tol,
        )
        stop = search.run(box.start if box.n_free else None)
        if show is not None:
            show(search.nfev, search.best_value)
    return report(task, search, stop)


def _show_and_tell(
    show: Show, listener: Listener | None, x: Any, fun: float, nfev: int, nit: int
) -> None:
    show(nfev, fun)
    if listener is not None:
        listener(x, fun, nfev, nit)


def _record_objective(
    task: Task, fun: Function, args: object, *, has_gradient: bool
) -> Tape:
    formula = _as_formula(fun)
    extra = args if isinstance(args, tuple) else (args,)
    shape: tuple[int, ...] = task.box.lower.shape
    if not is_problem(fun):
        shape = () if task.box.is_scalar else shape
        shape += (1,) if task.settings.vectorized else ()

    def value(x: Any) -> Any:
        returned = formula(x, *extra)
        return as_value_and_gradient(returned)[0] if has_gradient else returned

    tape = record(value, shape, n_outputs=1)
    # A function that is +inf throughout is undefined, as for the other solvers.
    is_undefined = tape.steps[tape.outputs[0]].constant == math.inf
    if not is_undefined and any(math.isinf(step.constant) for step in tape.steps):
        raise ValueError("fun computes with an infinite constant; use finite ones.")
    if tape.steps[tape.outputs[0]].operation == Operation.CONSTANT:
        _confirm_constant(value, shape, task.box, tape.steps[tape.outputs[0]].constant)
    return tape


def _confirm_constant(
    value: Callable[[Any], Any], shape: tuple[int, ...], box: Box, constant: float
) -> None:
    """A function that tests the type of x may have returned a stand-in."""
    centre = (box.lower / 2 + box.upper / 2).reshape(shape)[()]
    on_numbers = as_numbers("fun", value(centre), 1)[0]
    if math.isfinite(on_numbers) and on_numbers != constant:
        raise TypeError(
            f"{REFUSAL}: it returned {constant} for symbols, but {on_numbers} for "
            "numbers. Remove any test of the type of x."
        )


def _as_formula(fun: Function) -> Callable[..., Any]:
    if isinstance(fun, LowLevelCallable):
        raise TypeError(
            f"{REFUSAL}: a LowLevelCallable is compiled code. Pass a Python function "
            "written with NumPy."
        )
    if not is_problem(fun):
        return fun
    if fun._formula is None:
        raise TypeError(
            f"{REFUSAL}: {fun!r} exists only as compiled code. Write its formula with "
            'NumPy, or take a problem of load_problems("branch-and-bound").'
        )
    return fun._formula


def _adapt_listener(
    callback: Callable[..., object] | None, is_scalar: bool
) -> Listener | None:
    listener = adapt_callback(callback)
    if listener is None or not is_scalar:
        return listener
    return lambda x, fun, nfev, nit: listener(float(x[0]), fun, nfev, nit)
