"""The papers' collections of test problems, by name."""

from collections.abc import Callable
from functools import partial

from .._core._checks import check_choice
from .._core._problem import Problem
from ._gkls import CLASS_SIZE, make_gkls
from ._univariate import numbered_problem

# n_features, distance and radius: Table 1 of the GOSH paper.
_GOSH_CLASSES = [
    (2, 0.90, 0.2),
    (2, 0.90, 0.1),
    (3, 0.66, 0.2),
    (3, 0.90, 0.2),
    (4, 0.66, 0.2),
    (4, 0.90, 0.2),
    (5, 0.90, 0.4),
    (5, 0.90, 0.3),
    (6, 0.90, 0.4),
    (6, 0.90, 0.3),
]
_THESIS_CLASSES = [*_GOSH_CLASSES[:6], (5, 0.66, 0.3), (5, 0.66, 0.2)]


def _numbered(first: int, last: int) -> list[Problem]:
    return [numbered_problem(number) for number in range(first, last + 1)]


def _gkls_class(n_features: int, distance: float, radius: float) -> list[Problem]:
    return [
        make_gkls(n_features, number=number, distance=distance, radius=radius)
        for number in range(1, CLASS_SIZE + 1)
    ]


_COLLECTIONS: dict[str, Callable[[], list[Problem]]] = {
    "univariate": partial(_numbered, 1, 20),
    "univariate-applied": partial(_numbered, 21, 24),
    **{
        f"{prefix}-{index}": partial(_gkls_class, *parameters)
        for prefix, classes in [
            ("gkls", _GOSH_CLASSES),
            ("gkls-thesis", _THESIS_CLASSES),
        ]
        for index, parameters in enumerate(classes, start=1)
    },
}


def load_problems(name: str) -> list[Problem]:
    """Load a published collection of test problems.

    Parameters
    ----------
    name : str
        ``"univariate"``
            The 20 problems of Appendix A of [1]_.
        ``"univariate-applied"``
            The 4 problems of its Table 1.13.
        ``"gkls-1"`` to ``"gkls-10"``
            The classes of Table 1 of [2]_: 100 functions each, a simple and a hard
            class in each of 2 to 6 variables.
        ``"gkls-thesis-1"`` to ``"gkls-thesis-8"``
            The classes of chapter 2 of [1]_, in 2 to 5 variables.

    Returns
    -------
    list of Problem
        In the published order.

    References
    ----------
    .. [1] M. S. Mukhametzhanov, "Global Optimization, Ordinary Differential
       Equations and Infinity Computing", PhD thesis, University of Calabria, 2018.
    .. [2] D. Lera and Ya. D. Sergeyev, "GOSH: derivative-free global optimization
       using multi-dimensional space-filling curves".

    Examples
    --------
    >>> from sklearn_globopt.datasets import load_problems
    >>> problems = load_problems("univariate")
    >>> len(problems), problems[1].bounds, problems[1].lipschitz
    (20, [(2.7, 7.5)], 4.3)
    """
    return check_choice("name", name, _COLLECTIONS)()
