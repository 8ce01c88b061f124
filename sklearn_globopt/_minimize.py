"""The two front doors, which pick a solver by name."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from ._core._box import BoundsLike, make_box
from ._core._callables import Function
from ._core._checks import add_implied, check_choice
from ._core._constraint_forms import list_constraints
from .optimize import (
    bolzano,
    branch_and_bound,
    divide_the_best,
    gosh,
    hybrid,
    interval_branch_and_bound,
    multistart,
)
from .optimize._univariate._variants import ALL_VARIANTS

_Solver = Callable[..., OptimizeResult]

# Each name with its solver, and the options that the name stands for.
_METHODS: dict[str, tuple[_Solver | None, dict[str, object]]] = {
    "auto": (None, {}),
    "hybrid": (hybrid, {}),
    "gosh": (gosh, {}),
    "core": (gosh, {"local_phase": False}),
    "branch-and-bound": (branch_and_bound, {}),
    "multistart": (multistart, {}),
    "bolzano": (bolzano, {}),
    "interval": (interval_branch_and_bound, {}),
    **{
        name: (divide_the_best, {"variant": name})
        for name in ALL_VARIANTS
        if name != "auto"
    },
}


def global_minimize(
    fun: Function, bounds: BoundsLike, *, method: str = "auto", **options: Any
) -> OptimizeResult:
    """Find the global minimum of a function in a box.

    The options below are those of every solver. `scipy.optimize.minimize` takes
    `x0`, `args`, `jac`, `constraints`, `callback` and `tol` as its own arguments,
    and the others in ``options``. An unknown one gives an ``OptimizeWarning``.

    Parameters
    ----------
    fun : callable, LowLevelCallable or Problem
        The objective, ``fun(x, *args) -> float``, with `x` of shape (N,). It may
        keep or overwrite `x`. NaN and +inf mark points where it is undefined. An
        exception ends the run and reaches the caller.

        A `scipy.LowLevelCallable` has the signature ``double (int, double *)``, with
        `args` appended to the array, or ``double (double)``; either may end in
        ``void *``. It runs without the GIL, as a `Problem` does.
    bounds : sequence of pairs, or Bounds
        Finite ``(lower, upper)`` for each variable; a single pair is broadcast
        against `x0`. Equal bounds fix a variable. No call leaves the box.
    method : str, default="auto"
        In any letter case. Each is a function of `optimize`, with its own options.

        ``"auto"``
            The best method of this release: ``"hybrid"``, or `divide_the_best` for
            one real variable without constraints.
        ``"hybrid"``, ``"gosh"``, ``"core"``
            Search for the global minimum.
        ``"branch-and-bound"``, ``"multistart"``
            Search for all global minimizers.
        ``"interval"``, ``"bolzano"``
            Prove the minimum: of a NumPy formula, or from a Lipschitz constant.
        ``"geom-ltma"``, ``"index-lt"``, ...
            The variants of `divide_the_best`, for one variable.
    x0 : array-like, optional
        A point to try first, clipped into the box. The result is no worse.
    args : tuple, default=()
        Extra arguments of `fun` and `jac`.
    jac : callable, bool or "exact", optional
        The gradient, ``jac(x, *args)``, or True if `fun` returns it as
        ``(value, gradient)``. Derivative-free methods do not call it.

        ``"exact"`` computes it to machine precision, by one more call of `fun` with
        numbers that are not floats; `njev` counts those calls. `fun` may branch and
        loop, but must use NumPy's functions and not those of `math`.
        `scipy.optimize.minimize` drops this string before a solver sees it.
    constraints : dict, LinearConstraint, NonlinearConstraint or a list, optional
        As for `scipy.optimize.minimize`; each holds within 1e-8. They are evaluated
        first, and `fun` is spared where an inequality fails, unless the feasible set
        has no interior. Their own ``jac`` is not used. `hybrid` honours them, as
        ``"pen-al"``, ``"index-al"`` and ``"index-lt"`` do inequalities (``"pen-al"``
        never spares `fun`); other methods raise ``ValueError``.
    callback : callable, optional
        Called after each iteration, as ``callback(x)`` with the best point or, if
        its one parameter has that name, as ``callback(intermediate_result=res)``
        with `x`, `fun`, `nfev` and `nit`. It may raise ``StopIteration``.
    tol : float, default=1e-8
        The accuracy in `x`, as a share of each side of the box. For ``"interval"``
        and ``"bolzano"`` it is the gap in value, and for the latter 1e-3 by default.
    maxfev : int, optional
        The most trial points, also those where `fun` is spared; it is never
        exceeded. The default is 1000 for each free variable if the method runs until
        its budget ends, and 1e6 if it has a stopping rule.
    maxiter : int, optional
        The most iterations.
    maxtime : float, optional
        Seconds after which no further batch is started.
    f_target : float, optional
        Stop at a value this low.
    rng : int, Generator or None, optional
        The seed of a stochastic method, fixed by default.
    history : bool, default=False
        Keep every trial in the result.
    disp : bool, default=False
        Print the outcome.
    progress : bool, default=False
        Show a bar with the calls and the best value. It needs tqdm.
    workers : int or map-like callable, default=1
        Evaluate `fun` and `jac` in so many of joblib's workers, -1 for all, or by
        ``workers(function, points)``. A compiled `fun` runs in threads. `hybrid` and
        `gosh` keep the workers busy; a sequential method warns.
    batch_size : int, optional
        The most points that are evaluated together: by default the number of workers,
        or of cores for a map. The trials depend on it, and not on `workers`. A batch
        is always finished.
    vectorized : bool, default=False
        Call a Python `fun` once for each batch, with `x` of shape (N, S), for S
        values.
    checkpoint : path, optional
        Append each finished evaluation to this file, and take those that it holds in
        place of calling `fun`. The same call then continues an interrupted run. If
        the disk fills up, the ``OSError`` has the best point in its ``result``.
    checkpoint_label : str, optional
        A name for the problem. A checkpoint with another label is refused.
    **options
        The method's own options.

    Returns
    -------
    OptimizeResult
        ``x``, ``fun``
            The best feasible trial and its value.
        ``success``
            True if `f_target` or the method's stopping rule ended the run. For a
            method that runs until its budget ends, true if the best point is locally
            converged. Neither proves that the minimum is global.
        ``status``, ``message``
            0: the method's own rule; 1: `maxfev`; 2: `maxiter`; 3: `maxtime`;
            4: `f_target`; 5: no finite value; 6: a value of -inf; 7: the trials
            contradict `lipschitz`, `f_lower` or `penalty`; 8: no feasible trial;
            9: a proof cannot close its gap; 10: `checkpoint` cannot be written;
            11: an `Optimizer` can go on; 99: `callback`.
        ``lower_bound``
            -inf, unless it follows from interval arithmetic, or from a constant that
            you gave and that no trial contradicted.
        ``nfev``, ``nit``, ``njev``
            Evaluations, iterations and, where the method uses `jac`, its calls.
        ``xl``, ``funl``
            From `hybrid`, `branch_and_bound`, `multistart` and ``"interval"``: `x`,
            and the other local minima found, best first. Each is a point where a
            descent came to rest; at a kink, at the edge of the domain or in a valley
            narrower than `tol`, it may be no minimum.
        ``maxcv``
            With `constraints`, the largest violation at `x`.
        ``x_iters``, ``func_vals``
            With `history`, all trials in order; NaN where `fun` was spared.

    See Also
    --------
    global_minimize_scalar : The same for a function of one number.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_globopt import global_minimize
    >>> def rastrigin(x):
    ...     return np.sum((x - 1) ** 2 + 10 - 10 * np.cos(2 * np.pi * (x - 1)))
    >>> global_minimize(rastrigin, [(-5, 5)] * 2).x.round(5)
    array([1., 1.])
    """
    return _dispatch(fun, bounds, method, options, scalar=False)


def global_minimize_scalar(
    fun: Function, bounds: BoundsLike, *, method: str = "auto", **options: Any
) -> OptimizeResult:
    """Find the global minimum of a function of one number on an interval.

    Parameters
    ----------
    fun : callable, LowLevelCallable or Problem
        The objective, ``fun(x, *args) -> float``, with `x` a float. For
        `optimize.divide_the_best` its values may be `grossone.Gross` numbers.
    bounds : (float, float)
        The interval, ends included.
    method : str, default="auto"
        As for `global_minimize`.
    **options
        The options of `global_minimize`, and the method's own, such as `r` and
        `lipschitz` of `optimize.divide_the_best`.

    Returns
    -------
    OptimizeResult
        As for `global_minimize`, with `x` a float.

    Examples
    --------
    >>> from math import sin
    >>> from sklearn_globopt import global_minimize_scalar
    >>> res = global_minimize_scalar(lambda x: -x * sin(x), (0, 10))
    >>> print(f"{res.x:.6f} {res.fun:.6f}")
    7.978666 -7.916727
    """
    # Solvers recognise minimize_scalar's convention by this keyword.
    return _dispatch(fun, bounds, method, {"bracket": None, **options}, scalar=True)


def _dispatch(
    fun: Function,
    bounds: BoundsLike,
    method: str,
    options: dict[str, Any],
    scalar: bool,
) -> OptimizeResult:
    solver, implied = check_choice("method", method, _METHODS)
    add_implied(f"method={method!r}", implied, options)
    box = make_box(bounds, options.get("x0"), scalar=scalar)
    if solver is None:
        # Once only, as it may be an iterator.
        options["constraints"] = list_constraints(options.get("constraints"))
        is_plain = not options["constraints"] and options.get("integrality") is None
        solver = divide_the_best if box.n_free <= 1 and is_plain else hybrid
    return solver(fun, bounds=np.column_stack([box.lower, box.upper]), **options)
