"""The papers' collections of test problems, by name."""

from collections.abc import Callable
from functools import partial

from .._core._checks import check_choice
from .._core._problem import Problem
from ._gkls import CLASS_SIZE, make_gkls
from ._multivariate import bisection_problems, branch_and_bound_problems
from ._univariate import (
    constrained_problems,
    make_pinter,
    make_shekel,
    numbered_problem,
    sine_fit_problems,
    univariate_bisection_problems,
)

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


def _drawn_class(make: Callable[..., Problem]) -> list[Problem]:
    problems = [make(random_state=seed) for seed in range(1, CLASS_SIZE + 1)]
    for number, problem in enumerate(problems, start=1):
        problem.name += f" {number}"
    return problems


def _gkls_class(n_features: int, distance: float, radius: float) -> list[Problem]:
    return [
        make_gkls(n_features, number=number, distance=distance, radius=radius)
        for number in range(1, CLASS_SIZE + 1)
    ]


_COLLECTIONS: dict[str, Callable[[], list[Problem]]] = {
    "univariate": partial(_numbered, 1, 20),
    "univariate-applied": partial(_numbered, 21, 24),
    "univariate-sinusoids": sine_fit_problems,
    "univariate-constrained": constrained_problems,
    "univariate-bisection": univariate_bisection_problems,
    "pinter": partial(_drawn_class, make_pinter),
    "shekel": partial(_drawn_class, make_shekel),
    "bisection": bisection_problems,
    "branch-and-bound": branch_and_bound_problems,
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
        ``"univariate-sinusoids"``
            The 3 noise-free frequency fits of its Table 1.8.
        ``"univariate-constrained"``
            Problem 9 of its Table 2.6, with three `constraints`. The other nine are
            not printed.
        ``"pinter"``, ``"shekel"``
            100 functions of each of its random classes. Its own draws are not
            published: these are `make_pinter` and `make_shekel` with the seeds 1 to
            100.
        ``"univariate-bisection"``
            Problems 1 to 22 and 24 of [5]_; the first 20 are ``"univariate"``. We
            lack the parameters of problem 23, and 25 to 46 are not printed.
        ``"gkls-1"`` to ``"gkls-10"``
            The classes of Table 1 of [2]_: 100 functions each, a simple and a hard
            class in each of 2 to 6 variables.
        ``"gkls-thesis-1"`` to ``"gkls-thesis-8"``
            The classes of chapter 2 of [1]_, in 2 to 5 variables.
        ``"bisection"``
            The 40 problems of the appendix of [3]_, in 2 variables, without `jac`.
        ``"branch-and-bound"``
            The 12 problems of section 5 of [4]_, in 2 to 10 variables, with `jac`.
            These alone can be passed to `optimize.interval_branch_and_bound`.

    Returns
    -------
    list of Problem
        In the published order.

    Notes
    -----
    The problems of ``"bisection"`` and ``"branch-and-bound"`` have no `lipschitz`.
    Multimod (27) is least on both axes; its `minimizers` holds their 41 points with
    integer coordinates, the origin first. The chained crescents (11 and 12) are the
    same function in two variables.

    The formulas are the papers' own. Some differ from the usual one of that name,
    so minima quoted elsewhere may not apply. In ``"bisection"``:

    - Alpine 2 (3) is minimized, not maximized.
    - Chichinadze (15) has ``sin(pi x1)``, the weight ``1 / sqrt(2 pi)`` on its
      exponential, and a smaller box.
    - Cosine mixture (16) adds the squares, which some collections subtract.
    - El-Attar-Vidyasagar-Dutta (20) sums absolute values, not squares, and has
      ``-x2**3`` for ``+x2**3``.
    - Levy (22) has a factor 10 on the sine of its last term.
    - Pinter (32) has no factor 20 on its sines, and the natural logarithm.
    - Ursem F3 (36) has the minimum -2.5, where SciPy's benchmark has -3.
    - Yang 1 (40) has its well near ``(pi, pi)``, not at the origin.

    In ``"branch-and-bound"``:

    - Levy does not square the factor ``x[-1] - 1`` of its last term, so its minimum
      is negative and lies near a face of the box.
    - Shubert is a sum over the two variables, not the product.
    - McCormick's box reaches ``x2 = 4``; in ``"bisection"`` it ends at 3.

    References
    ----------
    .. [1] M. S. Mukhametzhanov, "Global Optimization, Ordinary Differential
       Equations and Infinity Computing", PhD thesis, University of Calabria, 2018.
    .. [2] D. Lera and Ya. D. Sergeyev, "GOSH: derivative-free global optimization
       using multi-dimensional space-filling curves".
    .. [3] J. Abaffy and A. Galántai, "An always convergent algorithm for global
       minimization of multivariable continuous functions".
    .. [4] K. Madsen and S. Žertchaninov, the stochastic branch-and-bound method known
       as StoGO.
    .. [5] J. Abaffy and A. Galántai, "An always convergent algorithm for global
       minimization of univariate Lipschitz functions".

    Examples
    --------
    >>> from sklearn_globopt.datasets import load_problems
    >>> problems = load_problems("univariate")
    >>> len(problems), problems[1].bounds, problems[1].lipschitz
    (20, [(2.7, 7.5)], 4.3)
    """
    return check_choice("name", name, _COLLECTIONS)()
