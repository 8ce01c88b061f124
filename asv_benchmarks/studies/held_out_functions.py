"""Sixty classic functions of 2 to 10 variables, none of them in `load_problems`.

Each has its usual box and one of its global minimizers. They take in bowls, valleys,
funnels with ripples, scattered wells, plateaus and kinks.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy import cos, exp, pi, sin, sqrt


@dataclass(frozen=True)
class HeldOutProblem:
    name: str
    fun: Callable
    bounds: list
    f_min: float
    minimizers: np.ndarray

    def __call__(self, x):
        return float(self.fun(np.asarray(x)))


_PROBLEMS = []


def classic(bounds, f_min, x_min):
    """Enter a function in the collection; a single pair bounds every variable."""

    def enter(fun):
        n = len(x_min)
        box = np.broadcast_to(bounds, (n, 2)).tolist()
        minimizers = np.array([x_min], dtype=float)
        _PROBLEMS.append(
            HeldOutProblem(f"{fun.__name__} {n}", fun, box, f_min, minimizers)
        )
        return fun

    return enter


def held_out_problems():
    for problem in _PROBLEMS:
        value = problem(problem.minimizers[0])
        if not abs(value - problem.f_min) <= 1e-8 * max(1, abs(problem.f_min)):
            raise ValueError(f"{problem.name} is {value} at its minimizer.")
    return list(_PROBLEMS)


def _indices(x):
    return np.arange(1, len(x) + 1)


@classic((-4.5, 4.5), 0, [3, 0.5])
def beale(x):
    return np.sum(([1.5, 2.25, 2.625] - x[0] * (1 - x[1] ** np.arange(1, 4))) ** 2)


@classic((-2 * pi, 2 * pi), -106.7645367, [4.701043, 3.152939])
def bird(x):
    a, b = x
    return (
        sin(a) * exp((1 - cos(b)) ** 2) + cos(b) * exp((1 - sin(a)) ** 2) + (a - b) ** 2
    )


@classic([(-15, -5), (-3, 3)], 0, [-10, 1])
def bukin_6(x):
    return 100 * sqrt(abs(x[1] - x[0] ** 2 / 100)) + abs(x[0] + 10) / 100


@classic((-5, 5), 0, [0, 0])
def three_hump_camel(x):
    a, b = x
    return 2 * a**2 - 1.05 * a**4 + a**6 / 6 + a * b + b**2


@classic([(-3, 3), (-2, 2)], -1.031628453, [0.089842, -0.712656])
def six_hump_camel(x):
    a, b = x
    return (4 - 2.1 * a**2 + a**4 / 3) * a**2 + a * b + 4 * (b**2 - 1) * b**2


@classic((-65.536, 65.536), 0.9980038378, [-31.97833, -31.97833])
def foxholes(x):
    holes = np.arange(25)
    a, b = 16 * (holes % 5 - 2), 16 * (holes // 5 - 2)
    return 1 / (0.002 + np.sum(1 / (holes + 1 + (x[0] - a) ** 6 + (x[1] - b) ** 6)))


@classic((-5.12, 5.12), -1, [0, 0])
def drop_wave(x):
    return -(1 + cos(12 * sqrt(x @ x))) / (x @ x / 2 + 2)


@classic((-100, 100), -1, [pi, pi])
def easom(x):
    return -np.prod(cos(x)) * exp(-np.sum((x - pi) ** 2))


@classic((-512, 512), -959.6406627, [512, 404.231805])
def eggholder(x):
    a, b = x[0], x[1] + 47
    return -b * sin(sqrt(abs(b + a / 2))) - a * sin(sqrt(abs(a - b)))


@classic((-10, 10), 0, [5, 4])
def freudenstein_roth(x):
    a, b = x
    return (a - 13 + ((5 - b) * b - 2) * b) ** 2 + (
        a - 29 + ((b + 1) * b - 14) * b
    ) ** 2


@classic((-1, 1), 0.06447042054, [0.46732, 0.46732])
def giunta(x):
    angles = 16 * x / 15 - 1
    return 0.6 + np.sum(sin(angles) + sin(angles) ** 2 + sin(4 * angles) / 50)


@classic((-2, 2), 3, [0, -1])
def goldstein_price(x):
    s, d = x[0] + x[1], 2 * x[0] - 3 * x[1]
    first = 1 + (s + 1) ** 2 * (19 - 14 * s + 3 * s**2)
    return first * (30 + d**2 * (18 - 16 * d + 3 * d**2))


@classic((-5, 5), 0, [3, 2])
def himmelblau(x):
    return (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2


@classic((-10, 10), -19.20850257, [8.055023, 9.66459])
def holder_table(x):
    return -abs(sin(x[0]) * cos(x[1]) * exp(abs(1 - sqrt(x @ x) / pi)))


@classic((-1, 1), 124.3621824, [0.2578252, 0.2578252])
def jennrich_sampson(x):
    i = np.arange(1, 11)
    return np.sum((2 + 2 * i - exp(i * x[0]) - exp(i * x[1])) ** 2)


@classic((0, 10), -5.162126160, [2.002992, 1.006096])
def langermann(x):
    squares = np.sum((x - [[3, 5], [5, 2], [2, 1], [1, 4], [7, 9]]) ** 2, axis=1)
    return -np.dot([1, 2, 5, 2, 3], exp(-squares / pi) * cos(pi * squares))


@classic((-10, 10), 0, [0, 0])
def matyas(x):
    return 0.26 * (x @ x) - 0.48 * x[0] * x[1]


@classic((-10, 10), 0.9, [0, 0])
def price_2(x):
    return 1 + np.sum(sin(x) ** 2) - 0.1 * exp(-(x @ x))


@classic((-100, 100), 0, [0, 0])
def schaffer_2(x):
    return 0.5 + (sin(x[0] ** 2 - x[1] ** 2) ** 2 - 0.5) / (1 + 0.001 * (x @ x)) ** 2


@classic((-500, 500), 1, [0, 0])
def bartels_conn(x):
    return abs(x @ x + x[0] * x[1]) + abs(sin(x[0])) + abs(cos(x[1]))


@classic((-10, 10), -3.306868647, [-0.02440308, 0.21061243])
def trefethen(x):
    a, b = x
    waves = exp(sin(50 * a)) + sin(60 * exp(b)) + sin(70 * sin(a)) + sin(sin(80 * b))
    return waves - sin(10 * (a + b)) + x @ x / 4


@classic((-100, 100), 0, [0, -50])
def tripod(x):
    right, up = float(x[0] >= 0), float(x[1] >= 0)
    return (
        up * (1 + right)
        + abs(x[0] + 50 * up * (1 - 2 * right))
        + abs(x[1] + 50 * (1 - 2 * up))
    )


@classic((-5, 10), -0.003791237220, [-0.02989599, 0])
def zettl(x):
    return (x @ x - 2 * x[0]) ** 2 + x[0] / 4


@classic((-20, 20), -24776.51834, [0, 14.945112])
def dekkers_aarts(x):
    return 1e5 * x[0] ** 2 + x[1] ** 2 - (x @ x) ** 2 + 1e-5 * (x @ x) ** 4


def _hartmann(x, sharpness, centres):
    squares = np.sum(sharpness * (x - np.divide(centres, 1e4)) ** 2, axis=1)
    return -np.dot([1, 1.2, 3, 3.2], exp(-squares))


@classic((0, 1), -3.862779787, [0.114589, 0.555649, 0.852547])
def hartmann_3(x):
    sharpness = [[3, 10, 30], [0.1, 10, 35]] * 2
    centres = [
        [3689, 1170, 2673],
        [4699, 4387, 7470],
        [1091, 8732, 5547],
        [381, 5743, 8828],
    ]
    return _hartmann(x, sharpness, centres)


@classic(
    (0, 1), -3.322368011, [0.20169, 0.150011, 0.476874, 0.275332, 0.311652, 0.657301]
)
def hartmann_6(x):
    sharpness = [
        [10, 3, 17, 3.5, 1.7, 8],
        [0.05, 10, 17, 0.1, 8, 14],
        [3, 3.5, 1.7, 10, 17, 8],
        [17, 8, 0.05, 10, 0.1, 14],
    ]
    centres = [
        [1312, 1696, 5569, 124, 8283, 5886],
        [2329, 4135, 8307, 3736, 1004, 9991],
        [2348, 1451, 3522, 2883, 3047, 6650],
        [4047, 8828, 8732, 5743, 1091, 381],
    ]
    return _hartmann(x, sharpness, centres)


@classic((-10, 10), 0, [1, 0, 0])
def helical_valley(x):
    turns = (np.arctan2(x[1], x[0]) / (2 * pi) + 0.25) % 1 - 0.25
    return (
        100 * ((x[2] - 10 * turns) ** 2 + (np.hypot(x[0], x[1]) - 1) ** 2) + x[2] ** 2
    )


@classic([(0.1, 100), (0, 25.6), (0, 5)], 0, [50, 25, 1.5])
def gulf(x):
    t = np.arange(1, 100) / 100
    u = 25 + (-50 * np.log(t)) ** (2 / 3)
    return np.sum((exp(-(abs(u - x[1]) ** x[2]) / x[0]) - t) ** 2)


@classic((-10, 10), 0, [1] * 4)
def colville(x):
    a, b, c, d = x
    valleys = 100 * (a**2 - b) ** 2 + (a - 1) ** 2 + 90 * (c**2 - d) ** 2 + (c - 1) ** 2
    return valleys + 10.1 * ((b - 1) ** 2 + (d - 1) ** 2) + 19.8 * (b - 1) * (d - 1)


@classic((-1000, 1000), 0, [0] * 4)
def corana(x):
    z = 0.2 * np.floor(abs(x / 0.2) + 0.49999) * np.sign(x)
    terms = np.where(abs(x - z) < 0.05, 0.15 * (z - 0.05 * np.sign(z)) ** 2, x**2)
    return np.dot([1, 1000, 10, 100], terms)


@classic((0, 0.42), 0.0003074859878, [0.192833, 0.190836, 0.123117, 0.135766])
def kowalik(x):
    rates = np.divide([1957, 1947, 1735, 1600, 844, 627, 456, 342, 323, 235, 246], 1e4)
    u = 1 / np.array([0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16])
    return np.sum((rates - x[0] * u * (u + x[1]) / (u**2 + u * x[2] + x[3])) ** 2)


@classic((-1, 1), 0, [0, 1, 1, 1])
def miele_cantrell(x):
    a, b, c, d = x
    return (exp(-a) - b) ** 4 + 100 * (b - c) ** 6 + np.tan(c - d) ** 4 + a**8


@classic((-4, 4), 0, [1, 2, 3, 4])
def perm(x):
    i = _indices(x)
    k = i[:, None]
    return np.sum(np.sum((i**k + 0.5) * ((x / i) ** k - 1), axis=1) ** 2)


@classic((0, 4), 0, [1, 2, 2, 3])
def power_sum(x):
    return np.sum((np.sum(x ** _indices(x)[:, None], axis=1) - [8, 18, 44, 114]) ** 2)


@classic((0, 20), 0, [1, 10, 1, 5])
def biggs_exp(x):
    t = np.arange(1, 11) / 10
    fit = x[2] * exp(-t * x[0]) - x[3] * exp(-t * x[1])
    return np.sum((fit - exp(-t) + 5 * exp(-10 * t)) ** 2)


@classic((-32.768, 32.768), 0, [0] * 3)
@classic((-32.768, 32.768), 0, [0] * 8)
def ackley(x):
    return (
        20 + np.e - 20 * exp(-0.2 * sqrt(np.mean(x**2))) - exp(np.mean(cos(2 * pi * x)))
    )


@classic((-5.12, 5.12), 0, [0] * 2)
@classic((-5.12, 5.12), 0, [0] * 6)
def rastrigin(x):
    return np.sum(x**2 + 10 - 10 * cos(2 * pi * x))


@classic((-500, 500), -418.9828873 * 5, [420.968746] * 5)
def schwefel(x):
    return -np.sum(x * sin(sqrt(abs(x))))


@classic((-5, 5), -39.16616570 * 7, [-2.903534] * 7)
def styblinski_tang(x):
    return np.sum(x**4 - 16 * x**2 + 5 * x) / 2


@classic((-10, 10), 0, [2 ** (2 ** (1 - i) - 1) for i in range(1, 6)])
def dixon_price(x):
    return (x[0] - 1) ** 2 + np.sum(_indices(x)[1:] * (2 * x[1:] ** 2 - x[:-1]) ** 2)


@classic((-4, 5), 0, [0] * 8)
def powell_singular(x):
    a, b, c, d = x.reshape(-1, 4).T
    return np.sum(
        (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4
    )


@classic((-36, 36), -50, [i * (7 - i) for i in range(1, 7)])
def trid(x):
    return np.sum((x - 1) ** 2) - x[1:] @ x[:-1]


@classic((-5, 10), 0, [0] * 10)
def zakharov(x):
    weighted = _indices(x) @ x / 2
    return x @ x + weighted**2 + weighted**4


@classic((-100, 100), 0, [0] * 3)
def salomon(x):
    radius = sqrt(x @ x)
    return 1 - cos(2 * pi * radius) + radius / 10


@classic((-500, 500), 0, sqrt(np.arange(1, 6)))
def qing(x):
    return np.sum((x**2 - _indices(x)) ** 2)


@classic((-100, 100), 0, [0] * 10)
def schwefel_1_2(x):
    return np.sum(np.cumsum(x) ** 2)


@classic((-100, 100), 0, [0] * 4)
def schwefel_2_21(x):
    return np.max(abs(x))


@classic((-10, 10), 0, [0] * 6)
def schwefel_2_22(x):
    return np.sum(abs(x)) + np.prod(abs(x))


@classic((-100, 100), 0, [0] * 5)
def step(x):
    return np.sum(np.floor(x + 0.5) ** 2)


@classic((-0.5, 0.5), 0, [0] * 3)
def weierstrass(x):
    k = np.arange(21)[:, None]
    return np.sum(0.5**k * (1 - cos(2 * pi * 3.0**k * x)))


@classic((-10.24, 10.24), 0, [1] * 3)
def whitley(x):
    valleys = 100 * (x[:, None] ** 2 - x) ** 2 + (1 - x) ** 2
    return np.sum(valleys**2 / 4000 - cos(valleys) + 1)


@classic((-1, 1), -1, [0] * 10)
def exponential(x):
    return -exp(-(x @ x) / 2)


@classic((-1, 4), 0, [0] * 7)
def brown(x):
    left, right = x[:-1] ** 2, x[1:] ** 2
    return np.sum(left ** (right + 1) + right ** (left + 1))


@classic((-50, 50), 0, [-1] * 8)
def penalized(x):
    y = (x + 1) / 4
    ripples = 10 * sin(pi * y) ** 2
    inside = ripples[0] + y[:-1] ** 2 @ (1 + ripples[1:]) + y[-1] ** 2
    return pi * inside / len(x) + 100 * np.sum(np.maximum(abs(x) - 10, 0) ** 4)


@classic((0, pi), -3.5, [2 * pi / 3] * 9)
def sinusoidal(x):
    return -2.5 * np.prod(sin(x - pi / 6)) - np.prod(sin(5 * (x - pi / 6)))


@classic((-5, 5), -4, [0] * 5)
def inverted_cosine_wave(x):
    squares = x[:-1] ** 2 + x[1:] ** 2 + x[:-1] * x[1:] / 2
    return -np.sum(exp(-squares / 8) * cos(4 * sqrt(squares)))


@classic((-2 * pi, 2 * pi), 0, [0] * 3)
def xin_she_yang_2(x):
    return np.sum(abs(x)) * exp(-np.sum(sin(x**2)))


@classic((-10, 10), 0, [0] * 9)
def sum_of_squares(x):
    return _indices(x) @ x**2
