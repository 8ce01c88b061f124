"""The sections that the docstrings of all baselines share."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

_Solver = TypeVar("_Solver", bound=Callable[..., Any])

_SECTIONS = """

The settings follow chapter 2 of [1]_. The search spends its budget and does not
polish, so `success` is false unless it reaches `f_target` or nothing is free.

Parameters
----------
fun : callable, LowLevelCallable or Problem
    The objective, ``fun(x, *args) -> float``.
x0 : array-like, optional
    A point to try first. {start}
args : tuple, default=()
    Extra arguments of `fun`.
bounds : sequence of pairs, or Bounds
    Finite bounds, which leave N variables free.{size}
**options
    The options of every solver: see `sklearn_globopt.global_minimize`.
    `maxfev` defaults to ``1000 * N``; `tol` and `jac` have no effect.

Returns
-------
OptimizeResult
    See `sklearn_globopt.global_minimize`.

References
----------
.. [1] M. S. Mukhametzhanov, "Global Optimization, Ordinary Differential
   Equations and Infinity Computing", PhD thesis, University of Calabria, 2018.

Examples
--------
>>> from sklearn_globopt.benchmark import {name}
>>> res = {name}(lambda x: (x[0] - 1) ** 2, bounds=[(-5, 5)])
>>> print(f"{{res.x[0]:.1f}}", res.nfev)
1.0 1000
"""
_SIZE = """
population_size : int, optional
    Number of {members}, from 6 to 1000.
    The default is 10 in one variable, and 100 in more."""


def with_shared_sections(*, members: str | None) -> Callable[[_Solver], _Solver]:
    """Complete a docstring. `members` is what `population_size` counts, if any."""
    start = "It joins the first population." if members else "The chain starts there."
    size = _SIZE.format(members=members) if members else ""

    def complete(solver: _Solver) -> _Solver:
        # Python's -OO removes docstrings.
        if solver.__doc__ is not None:
            solver.__doc__ = inspect.cleandoc(solver.__doc__) + _SECTIONS.format(
                name=solver.__name__, start=start, size=size
            )
        return solver

    return complete
