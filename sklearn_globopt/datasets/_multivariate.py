"""Test problems in several variables, from the bisection and branch-and-bound papers.

Figures without a closed form are computed to 13 digits.
"""

from collections.abc import Callable, Sequence
from itertools import product
from math import asin, exp, pi, sqrt

from .._core._checks import FloatArray
from .._core._function import CompiledFunction
from .._core._problem import Problem
from . import _branch_and_bound_formulas as smooth
from . import _branch_and_bound_twins as twins
from ._bisection_formulas import BisectionFunction

_Points = Sequence[Sequence[float]]
# Name, bounds, minimum and global minimizers.
_Facts = tuple[str, Sequence[tuple[float, float]], float, _Points]


def _grid(coordinates: Sequence[float]) -> _Points:
    return list(product(sorted(coordinates), repeat=2))


def _periodic(x: float) -> list[float]:
    return [x - 2 * pi, x, x + 2 * pi]


_ALPINE_ZEROS = [
    0,
    *_periodic(-asin(0.1)),
    *(k * pi + asin(0.1) for k in (-3, -1, 1, 3)),
]
_AXIS_POINTS = [(0, 0), *(p for k in range(-10, 11) if k for p in [(k, 0), (0, k)])]
_MCCORMICK_MINIMIZER = (0.5 - pi / 3, -0.5 - pi / 3)

_BISECTION: dict[int, _Facts] = {
    1: ("Adjiman", [(-1, 2), (-1, 1)], -2.0218067833598, [(2, 0.1057834694517)]),
    2: ("Alpine 1", [(-10, 10)] * 2, 0, _grid(_ALPINE_ZEROS)),
    3: (
        "Alpine 2",
        [(0, 10)] * 2,
        -6.1295038911307,
        [(4.815842317846, 7.917052684666), (7.917052684666, 4.815842317846)],
    ),
    4: ("Bohachevsky 1", [(-1, 1)] * 2, 0, [(0, 0)]),
    5: ("Bohachevsky 2", [(-1, 1)] * 2, 0, [(0, 0)]),
    6: ("Bohachevsky 3", [(-1, 1)] * 2, 0, [(0, 0)]),
    7: ("Booth", [(-10, 10)] * 2, 0, [(1, 3)]),
    8: (
        "Branin",
        [(-5, 10), (0, 15)],
        0.39788735772974,
        [(-pi, 12.275), (pi, 2.275), (3 * pi, 2.475)],
    ),
    9: ("Brown almost linear", [(-1, 2)] * 2, 0, [(0.5, 2), (1, 1)]),
    10: ("Bukin 12", [(-10, 0)] * 2, 0, [(-5, -5)]),
    11: ("Chained crescent 1", [(-1, 1)] * 2, 0, [(0, 0)]),
    12: ("Chained crescent 2", [(-1, 1)] * 2, 0, [(0, 0)]),
    13: ("Chained LQ", [(-1, 1)] * 2, -1.4142135623731, [(sqrt(0.5), sqrt(0.5))]),
    14: ("Chained Mifflin", [(-1, 4)] * 2, -1, [(1, 0)]),
    15: ("Chichinadze", [(0, 10), (0, 5)], -40.964153764541, [(5.62352373855, 0.5)]),
    16: ("Cosine mixture", [(-1, 1)] * 2, -0.2, [(0, 0)]),
    17: (
        "Cross in tray",
        [(-10, 10)] * 2,
        -2.0626118708227,
        _grid([-1.349406617154, 1.349406617154]),
    ),
    18: ("Deb", [(-1, 1)] * 2, -1, _grid([k / 10 for k in range(-9, 10, 2)])),
    19: ("Egg crate", [(-5, 5)] * 2, 0, [(0, 0)]),
    20: (
        "El-Attar-Vidyasagar-Dutta",
        [(-5, 5)] * 2,
        0.47042422655335,
        [(2.842503276806, 1.920175121347)],
    ),
    21: ("Hosaki", [(0, 5), (0, 6)], -2.3458115761013, [(4, 2)]),
    22: ("Levy", [(-10, 10)] * 2, 0, [(1, 1)]),
    23: ("MAXHILB", [(-1, 1)] * 2, 0, [(0, 0)]),
    24: ("McCormick", [(-1.5, 4), (-3, 3)], -1.913222954981, [_MCCORMICK_MINIMIZER]),
    25: ("Michalewicz", [(0, pi)] * 2, -1.8013034100986, [(2.202905520173, pi / 2)]),
    26: ("Mishra 2", [(0, 1)] * 2, 2, [(1, 1)]),
    27: ("Multimod", [(-10, 10)] * 2, 0, _AXIS_POINTS),
    28: ("Nesterov 2", [(0, 2)] * 2, 0, [(1, 1)]),
    29: ("Nesterov 3", [(0, 2)] * 2, 0, [(1, 1)]),
    30: (
        "Parsopoulos",
        [(-5, 5)] * 2,
        0,
        list(product([k * pi / 2 for k in (-3, -1, 1, 3)], [-pi, 0, pi])),
    ),
    31: (
        "Pathological",
        [(-100, 100)] * 2,
        0,
        [(k * pi / sqrt(101),) * 2 for k in range(-319, 320)],
    ),
    32: ("Pinter", [(-1, 1)] * 2, 0, [(0, 0)]),
    33: ("Powell sum", [(-1, 1)] * 2, 0, [(0, 0)]),
    34: (
        "Trigonometric",
        [(-1, 1)] * 2,
        0,
        [(0, 0), (0.2430642022016, 0.6126761171373)],
    ),
    35: ("Ursem F1", [(-2.5, 3), (-2, 2)], -4.8168140637348, [(1.697136454366, 0)]),
    36: ("Ursem F3", [(-2, 2), (-1.5, 1.5)], -2.5, [(0, 0)]),
    37: ("Ursem F4", [(-2, 2)] * 2, -1.5, [(0, 0)]),
    38: (
        "Vincent",
        [(0.25, 10)] * 2,
        -2,
        _grid([exp((4 * k + 1) * pi / 20) for k in range(-2, 4)]),
    ),
    39: ("W", [(-pi, pi)] * 2, 0, [(0, 0)]),
    40: ("Yang 1", [(-1, 4)] * 2, -1.0000003248001, [(3.141592739746, 3.141592739746)]),
}

_BRANCH_AND_BOUND: list[tuple[CompiledFunction, _Facts]] = [
    (smooth.Rosenbrock(), ("Rosenbrock", [(-10, 10)] * 2, 0, [(1, 1)])),
    (
        smooth.McCormick(),
        ("McCormick", [(-1.5, 4), (-3, 4)], -1.913222954981, [_MCCORMICK_MINIMIZER]),
    ),
    (
        smooth.BoxBetts(),
        ("Box-Betts", [(0.9, 1.2), (9, 11.2), (0.9, 1.2)], 0, [(1, 10, 1)]),
    ),
    (
        smooth.Paviani(),
        ("Paviani", [(2.001, 9.999)] * 10, -45.778469707446, [[9.350265833069] * 10]),
    ),
    (
        smooth.Shekel(),
        (
            "Shekel 10",
            [(0, 10)] * 4,
            -10.536409816692,
            [(4.000746531592, 4.000592934139, 3.99966339804, 3.999509800587)],
        ),
    ),
    (
        smooth.Levy(4),
        ("Levy 4", [(-10, 10)] * 4, -21.502355962386, [(1, 1, 1, -9.752355876368)]),
    ),
    *(
        (
            smooth.Levy(n),
            (
                f"Levy {n}",
                [(-5, 5)] * n,
                -11.504403021376,
                [[1] * (n - 1) + [-4.754402460291]],
            ),
        )
        for n in (5, 6, 7)
    ),
    (smooth.Griewank(), ("Griewank 10", [(-500, 700)] * 10, 0, [[0] * 10])),
    (
        smooth.Shubert(),
        (
            "Shubert",
            [(-10, 10)] * 2,
            -24.062498884334,
            _grid(_periodic(-0.4913908362593)),
        ),
    ),
    (
        smooth.Hansen(),
        (
            "Hansen",
            [(-10, 10)] * 2,
            -176.54179313675,
            list(product(_periodic(-1.306707703621), _periodic(-1.42512842832))),
        ),
    ),
]
_TWINS: dict[type[CompiledFunction], Callable[[FloatArray], object]] = {
    smooth.Rosenbrock: twins.rosenbrock,
    smooth.McCormick: twins.mccormick,
    smooth.BoxBetts: twins.box_betts,
    smooth.Paviani: twins.paviani,
    smooth.Shekel: twins.shekel,
    smooth.Levy: twins.levy,
    smooth.Griewank: twins.griewank,
    smooth.Shubert: twins.shubert,
    smooth.Hansen: twins.hansen,
}


def _problem(function: CompiledFunction, facts: _Facts) -> Problem:
    name, bounds, f_min, minimizers = facts
    return Problem(
        function,
        name=name,
        bounds=[(float(lower), float(upper)) for lower, upper in bounds],
        minimizers=minimizers,
        f_min=float(f_min),
        _formula=_TWINS.get(type(function)),
    )


def bisection_problems() -> list[Problem]:
    return [
        _problem(BisectionFunction(number), facts)
        for number, facts in _BISECTION.items()
    ]


def branch_and_bound_problems() -> list[Problem]:
    return [_problem(function, facts) for function, facts in _BRANCH_AND_BOUND]
