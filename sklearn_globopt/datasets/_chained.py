"""Convex test problems with kinks, in any number of variables."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from .._core._checks import check_choice, check_integer
from .._core._problem import Problem
from ._chained_formulas import ChainedCB3I, ChainedCB3II, ChainedFunction, ChainedLQ

_BOUNDS = (-5.0, 5.0)


class _Facts(NamedTuple):
    name: str
    formula: type[ChainedFunction]
    start: float
    minimizer: float
    minimum_per_link: float


_FUNCTIONS = {
    "LQ": _Facts("Chained LQ", ChainedLQ, -0.5, sqrt(0.5), -sqrt(2)),
    "CB3-I": _Facts("Chained CB3 I", ChainedCB3I, 2.0, 1.0, 2.0),
    "CB3-II": _Facts("Chained CB3 II", ChainedCB3II, 2.0, 1.0, 2.0),
}


def make_chained(n_features: int = 50, *, function: str = "LQ") -> Problem:
    """Generate a convex function that has a kink at its minimum.

    These are the problems of Table 3.1 of [1]_. With ``a, b = x[:-1], x[1:]``:

    - ``"LQ"`` is ``sum(max(-a - b, -a - b + a**2 + b**2 - 1))``;
    - ``"CB3-I"`` is ``sum(max(p, q, r))``;
    - ``"CB3-II"`` is ``max(sum(p), sum(q), sum(r))``,

    where ``p = a**4 + b**2``, ``q = (2 - a)**2 + (2 - b)**2`` and
    ``r = 2 * exp(b - a)``.

    Parameters
    ----------
    n_features : int, default=50
        Number of variables, at least 2.
    function : {"LQ", "CB3-I", "CB3-II"}, default="LQ"
        In any letter case.

    Returns
    -------
    Problem
        Its `jac` gives a subgradient, and its `x0` is the published start. The
        functions are defined everywhere; `bounds` is (-5, 5) in each variable, for
        the solvers that need a box.

    References
    ----------
    .. [1] M. S. Mukhametzhanov, "Global Optimization, Ordinary Differential
       Equations and Infinity Computing", PhD thesis, University of Calabria, 2018.

    Examples
    --------
    >>> from sklearn_globopt.datasets import make_chained
    >>> problem = make_chained(3, function="CB3-I")
    >>> problem(problem.x0), problem.jac(problem.x0)
    (40.0, array([32., 36.,  4.]))
    >>> problem.x_min, problem.f_min
    (array([1., 1., 1.]), 4.0)
    """
    n_features = check_integer("n_features", n_features, at_least=2)
    facts = check_choice("function", function, _FUNCTIONS)
    return Problem(
        facts.formula(n_features),
        name=facts.name,
        bounds=[_BOUNDS] * n_features,
        minimizers=np.full(n_features, facts.minimizer),
        f_min=facts.minimum_per_link * (n_features - 1),
        x0=np.full(n_features, facts.start),
    )
