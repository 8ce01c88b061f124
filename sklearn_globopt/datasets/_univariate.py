"""Test problems in one variable, from the thesis and the bisection paper."""

import math

import numpy as np
from scipy.optimize import brentq

from .._core._checks import Seed, check_choice, check_integer, check_seed
from .._core._function import CompiledFunction
from .._core._problem import Problem
from ._formulas import (
    AddedFunction,
    NinthConstraint,
    NinthObjective,
    NumberedFunction,
    PinterFunction,
    ShekelFunction,
    SineFitError,
)

_Facts = tuple[tuple[float, float], float, float, list[float]]

# Bounds and Lipschitz constant as printed in Appendix A and Table 1.13; then the
# minimum and the global minimizers, computed to 13 digits.
_NUMBERED: dict[int, _Facts] = {
    1: ((-1.5, 11.0), 13870.0, -29763.23333333, [10.0]),
    2: ((2.7, 7.5), 4.3, -1.899599349152, [5.145735290256]),
    3: (
        (-10.0, 10.0),
        68.5,
        -12.03124944217,
        [-6.774576143439, -0.4913908362593, 5.79179447092],
    ),
    4: ((1.9, 3.9), 3.0, -3.8504507088, [2.86803398875]),
    5: ((0.0, 1.2), 36.0, -1.48907253869, [0.9660858038269]),
    6: ((-10.0, 10.0), 2.5, -0.8242393984761, [0.6795786600199]),
    7: ((2.7, 7.5), 6.0, -1.601307546494, [5.199778371061]),
    8: (
        (-10.0, 10.0),
        69.5,
        -14.5080079272,
        [-7.083506407652, -0.800321100472, 5.482864206708],
    ),
    9: ((3.1, 20.4), 1.7, -1.905961118716, [17.0391989476]),
    10: ((0.0, 10.0), 11.0, -7.916727371588, [7.978665712413]),
    11: ((-1.57, 6.28), 3.6, -1.5, [2.094395102393, 4.188790204786]),
    12: ((0.0, 6.28), 2.2, -1.0, [3.14159265359, 4.712388980385]),
    13: ((0.001, 0.99), 8.5, -1.587401051968, [0.7071067811865]),
    14: ((0.0, 4.0), 6.5, -0.7886853874087, [0.2248803858916]),
    15: ((-5.0, 5.0), 6.5, -0.03553390593274, [2.414213562373]),
    16: ((-3.0, 3.0), 294.1, 7.515924153082, [1.590717095771]),
    17: ((-4.0, 4.0), 2520.0, 7.0, [-3.0, 3.0]),
    18: ((0.0, 6.0), 4.0, 0.0, [2.0]),
    19: ((0.0, 6.5), 4.1, -7.815674542981, [5.872865501399]),
    20: ((-10.0, 10.0), 1.3, -0.06349052893644, [1.195136641757]),
    21: ((0.0, 2 * math.pi), 2.2, 0.1, [2.356194490192, 5.497787143782]),
    22: ((-10.0, 10.0), 9.7, -1.916727371588, [-7.978665712413]),
    23: ((0.0, 1.0), 432.0, 0.0, [0.4]),
    24: ((0.0, 1.0), 28690.8, 0.0, [0.4]),
}
_SINE_FIT_LENGTHS = {23: 10, 24: 100}
_SINE_FIT_FREQUENCY = 0.4
# Table 1.8: the Lipschitz constant for each number of observations.
_CASE_STUDY = {10: 354.1, 50: 7216.4, 100: 28126.7}
_CASE_STUDY_FREQUENCY = 0.7

# The bisection paper's own problems, laid out as above. It prints no constants: these
# bound the terms of the derivative. Problem 21 is least in the trough of sin(1 / x)
# nearest its lower bound; the slope of exp(-x) moves that point by 1e-20.
_FIRST_TROUGH = 1 / (2 * math.pi * (15914 + 0.75))
_ADDED: dict[int, _Facts] = {
    21: ((1e-5, 1.0), 1e10, -math.exp(-_FIRST_TROUGH), [_FIRST_TROUGH]),
    22: ((0.0, 1000.0), 1.0, -1.0, [2 * math.pi * (k + 0.75) for k in range(159)]),
    24: ((-600.0, 600.0), 1.3, 0.0, [0.0]),
}

# The power of a uniform draw that gives k, the range of that draw, and the range of c.
_SHEKEL_CLASSES = {
    "wide": (1, (5.0, 25.0), (1.0, 1.2)),
    "narrow": (2, (1.0, 3.0), (0.1, 0.3)),
}
_MAX_SHEKEL_TERMS = 10_000
# The narrowest well has the half-width sqrt(c / k) > 0.1: twenty grid steps.
_SHEKEL_GRID_SIZE = 2001


def _sine_fit(frequency: float, length: int) -> SineFitError:
    times = range(1, length + 1)
    return SineFitError([math.sin(2 * math.pi * frequency * i) for i in times])


def _problem(function: CompiledFunction, name: str, facts: _Facts) -> Problem:
    bounds, lipschitz, f_min, minimizers = facts
    return Problem(
        function,
        name=name,
        bounds=[bounds],
        minimizers=minimizers,
        f_min=f_min,
        lipschitz=lipschitz,
    )


def numbered_problem(number: int) -> Problem:
    function: CompiledFunction
    if number in _SINE_FIT_LENGTHS:
        function = _sine_fit(_SINE_FIT_FREQUENCY, _SINE_FIT_LENGTHS[number])
    else:
        function = NumberedFunction(number)
    return _problem(function, f"univariate {number}", _NUMBERED[number])


def sine_fit_problems() -> list[Problem]:
    return [
        Problem(
            _sine_fit(_CASE_STUDY_FREQUENCY, length),
            name=f"sine fit {length}",
            bounds=[(0.0, 1.0)],
            minimizers=[_CASE_STUDY_FREQUENCY],
            f_min=0.0,
            lipschitz=lipschitz,
        )
        for length, lipschitz in _CASE_STUDY.items()
    ]


def univariate_bisection_problems() -> list[Problem]:
    return [numbered_problem(number) for number in range(1, 21)] + [
        _problem(AddedFunction(number), f"univariate bisection {number}", facts)
        for number, facts in _ADDED.items()
    ]


def constrained_problems() -> list[Problem]:
    # The minimizer is the root of f' at which tan(pi (4.4 - x)) = 2 pi.
    minimizer = 1.4 - math.atan(2 * math.pi) / math.pi
    function = NinthObjective()
    return [
        Problem(
            function,
            name="univariate constrained 9",
            bounds=[(0.0, 4.0)],
            minimizers=[minimizer],
            f_min=function.value_at(np.array([minimizer])),
            # The largest slope, near x = 3.5, rounded up.
            lipschitz=4.01,
            _constraints=[NinthConstraint(number) for number in (1, 2, 3)],
        )
    ]


def make_pinter(*, random_state: Seed = None) -> Problem:
    """Generate a function of Pintér's class on [-5, 5].

    With ``d = x - x_min``, and `x_min` uniform in the interval::

        f(x) = 0.025 d**2 + sin(d + d**2)**2 + sin(d)**2

    Parameters
    ----------
    random_state : int, Generator, RandomState or None, default=None
        Draws the minimizer. Pass an int for the same function on each call.

    Returns
    -------
    Problem
        With `jac` and `lipschitz`. The minimum is 0.

    References
    ----------
    .. [1] M. S. Mukhametzhanov, "Global Optimization, Ordinary Differential
       Equations and Infinity Computing", PhD thesis, 2018, equation (1.16).

    Examples
    --------
    >>> from sklearn_globopt.datasets import make_pinter
    >>> problem = make_pinter(random_state=0)
    >>> problem(problem.x_min)
    0.0
    """
    minimizer = check_seed("random_state", random_state).uniform(-5, 5)
    extremes = (-5 - minimizer, 5 - minimizer)
    return Problem(
        PinterFunction(minimizer),
        name="Pinter",
        bounds=[(-5.0, 5.0)],
        minimizers=[minimizer],
        f_min=0.0,
        lipschitz=max(0.05 * abs(d) + abs(1 + 2 * d) + 1 for d in extremes),
    )


def make_shekel(
    n_terms: int = 10, *, wells: str = "wide", random_state: Seed = None
) -> Problem:
    """Generate a Shekel-type function on [0, 10].

    With centres ``a[i]`` uniform in the interval::

        f(x) = -sum(1 / (k[i] * (x - a[i])**2 + c[i]))

    Parameters
    ----------
    n_terms : int, default=10
        Number of wells, at most 10,000. Close wells merge.
    wells : {"wide", "narrow"}, default="wide"
        ``"wide"`` draws k uniformly from [5, 25] and c from [1, 1.2]. ``"narrow"``
        draws sqrt(k) from [1, 3] and c from [0.1, 0.3].
    random_state : int, Generator, RandomState or None, default=None
        Pass an int for the same function on each call.

    Returns
    -------
    Problem
        With `jac` and `lipschitz`. The minimizer has no closed form: it is the
        best root of the derivative, bracketed on a grid far finer than the wells.

    References
    ----------
    .. [1] M. S. Mukhametzhanov, "Global Optimization, Ordinary Differential
       Equations and Infinity Computing", PhD thesis, 2018, section 1.1.2. Its own
       100 functions are not published.

    Examples
    --------
    >>> from sklearn_globopt.datasets import make_shekel
    >>> problem = make_shekel(random_state=0)
    >>> abs(problem.jac(problem.x_min[0])) < 1e-10
    True
    """
    n_terms = check_integer("n_terms", n_terms, at_least=1, at_most=_MAX_SHEKEL_TERMS)
    power, k_range, c_range = check_choice("wells", wells, _SHEKEL_CLASSES)
    rng = check_seed("random_state", random_state)
    a = rng.uniform(0, 10, n_terms)
    k = rng.uniform(*k_range, n_terms) ** power
    c = rng.uniform(*c_range, n_terms)
    function = ShekelFunction(k.tolist(), a.tolist(), c.tolist())

    def derivative(x: float) -> float:
        return float(function.gradient_at(np.array([x]))[0])

    # f falls at 0 and rises at 10, so the minimum is a root of the derivative.
    grid = np.linspace(0, 10, _SHEKEL_GRID_SIZE)
    slopes = function.gradients_at(grid[:, np.newaxis]).ravel()
    turns = np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0))
    roots = np.array(
        [[brentq(derivative, grid[i], grid[i + 1], xtol=1e-14)] for i in turns]
    )
    minimizer = min(roots, key=function.value_at)
    return Problem(
        function,
        name="Shekel",
        bounds=[(0.0, 10.0)],
        minimizers=minimizer,
        f_min=function.value_at(minimizer),
        # Each term is steepest at the distance sqrt(c / (3 k)) from its centre.
        lipschitz=float(np.sum(3 * np.sqrt(3 * k) / (8 * c**1.5))),
    )
