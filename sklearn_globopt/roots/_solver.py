"""`first_root` and `all_roots`."""

from typing import Literal, Unpack

from scipy.optimize import OptimizeResult

from .._core._box import BoundsLike
from .._core._callables import Function
from .._core._checks import check_choice
from ._options import RootOptions
from ._run import find_roots


def first_root(
    f: Function,
    bounds: BoundsLike,
    *,
    lipschitz: float | None = None,
    fprime: Function | Literal["exact"] | None = None,
    args: tuple[object, ...] = (),
    start: str = "left",
    method: str = "auto",
    max_step: float | None = None,
    **options: Unpack[RootOptions],
) -> OptimizeResult:
    """Find the root of a function that is nearest to one end of an interval.

    No sign change is needed: a root where `f` only touches zero is found, and a
    pole or a jump is passed over. If there is no root, the result holds the least
    ``|f|``. Only `lipschitz` can prove that nothing was missed; without it, a dip
    that is narrower than the steps and leaves no trace beside it goes unseen.

    Parameters
    ----------
    f : callable, LowLevelCallable or Problem
        ``f(x, *args) -> float`` for a float `x`, of either sign at the start. NaN
        and infinities mark points where it is undefined.
    bounds : (float, float)
        The interval ``(a, b)``, ends included. No call leaves it.
    lipschitz : float, optional
        A bound on ``|f'|`` over the interval. If the trials contradict it, the
        search goes on with estimates, `status` is 7, and nothing is claimed.
    fprime : callable, LowLevelCallable or "exact", optional
        The derivative, ``fprime(x, *args)``. It sharpens estimates and local steps.
        ``"exact"`` computes it from `f`, which must then use NumPy's functions and
        not those of `math`.
    args : tuple, default=()
        Extra arguments of `f` and `fprime`.
    start : {"left", "right"}, default="left"
        The end to search from; ``"right"`` finds the last root.
    method : {"auto", "always-convergent"}, default="auto"
        ``"always-convergent"`` steps by ``|f(x)| / lipschitz``, which cannot pass a
        root [1]_. It needs `lipschitz`, and usually more trials than ``"auto"``.
    max_step : float, optional
        The longest gap to leave between trials, in the unit of `x`, so that any
        wider excursion through zero is seen. Without `lipschitz`, no gap exceeds
        1/64 of the interval in any case.
    **options
        `tol`, `maxfev` (1e6 by default), `maxiter`, `maxtime`, `callback`,
        `history`, `disp`, `progress`, `checkpoint` and `vectorized`, as for
        `sklearn_globopt.global_minimize`; the callback gets the trial of least
        ``|f|``. Roots closer than ``tol * (b - a)`` are not told apart, but an
        isolated root is refined to rounding at any `tol`. The default is 1e-8, with
        a proof pursued down to 1e-6. For a noisy `f`, set it above the share of the
        interval over which the noise blurs a root.

    Returns
    -------
    OptimizeResult
        ``root``
            The root; NaN if none was found.
        ``success``, ``status``, ``message``
            `success` is true, and `status` 0, if the search finished, with or
            without a root. Otherwise `status` is 1, 2 or 3 for `maxfev`, `maxiter`
            or `maxtime`, 5 if no value was finite, 7 for a contradicted
            `lipschitz`, or 99 for `callback`; a `root` may then not be the first.
        ``proven``
            Whether `lipschitz`, if valid, excludes any root before `bracket` or,
            with no `root`, in the whole interval.
        ``bracket``
            A pair around the root. With `lipschitz`, it reaches back as far as
            the constant cannot exclude an earlier one nearby.
        ``x``, ``fun``
            The root or, with none, the point of least ``|f|``; and `f` there.
        ``lower_bound``
            A positive bound on ``|f|`` if there is proven to be no root; else -inf.
        ``discontinuities``
            The poles and jumps at which `f` changes sign before the root.
        ``undefined``, ``unresolved``
            Arrays of shape (k, 2): the stretches before the root where `f` is not
            finite, and those where the search could not decide.
        ``nfev``, ``nit``, ``njev``, ``x_iters``, ``func_vals``
            As for `sklearn_globopt.global_minimize`.

    See Also
    --------
    all_roots : Every root in the interval.
    sklearn_globopt.MinimalRootFinder : The same for a sampled signal.

    References
    ----------
    .. [1] J. Abaffy and A. Galántai, "An always convergent algorithm for global
       minimization of univariate Lipschitz functions", section 2.

    Examples
    --------
    >>> from math import sin
    >>> from sklearn_globopt.roots import first_root
    >>> round(first_root(lambda x: (x * x - 2) ** 2 * (3 - x), (0, 4)).root, 12)
    1.414213562373
    >>> res = first_root(lambda x: sin(x) + 1.25, (0, 10), lipschitz=1)
    >>> res.root, res.proven, round(res.fun, 12)
    (nan, True, 0.25)
    """
    from_right = check_choice("start", start, {"left": False, "right": True})
    marches = check_choice("method", method, {"auto": False, "always-convergent": True})
    if marches and lipschitz is None:
        raise ValueError(f"method {method!r} needs the constant `lipschitz`.")
    return find_roots(
        f,
        bounds,
        args,
        options,
        lipschitz=lipschitz,
        fprime=fprime,
        max_step=max_step,
        first_only=True,
        from_right=from_right,
        marches=marches,
    )


def all_roots(
    f: Function,
    bounds: BoundsLike,
    *,
    lipschitz: float | None = None,
    fprime: Function | Literal["exact"] | None = None,
    args: tuple[object, ...] = (),
    max_step: float | None = None,
    **options: Unpack[RootOptions],
) -> OptimizeResult:
    """Find every root of a function on an interval.

    This is the search of `first_root`, carried on to the far end.

    Parameters
    ----------
    f, bounds, lipschitz, fprime, args, max_step, **options
        As for `first_root`.

    Returns
    -------
    OptimizeResult
        As for `first_root`, but about the whole interval, and with these in place
        of `root` and `bracket`:

        ``roots``
            A sorted array that holds each root once, whatever its multiplicity. A
            stretch on which `f` is 0 counts as one root, at its left end.
        ``brackets``
            An array of shape (n_roots, 2). If `proven`, and `lipschitz` is valid,
            no root lies outside them.

    Examples
    --------
    >>> from math import tan
    >>> from sklearn_globopt.roots import all_roots
    >>> res = all_roots(tan, (1, 7))
    >>> res.roots.round(6), res.discontinuities.round(6)
    (array([3.141593, 6.283185]), array([1.570796, 4.712389]))
    """
    return find_roots(
        f,
        bounds,
        args,
        options,
        lipschitz=lipschitz,
        fprime=fprime,
        max_step=max_step,
        first_only=False,
    )
