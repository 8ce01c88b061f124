"""No enclosure misses a true value or derivative, as computed by mpmath."""

import itertools
import math
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from mpmath import mpf

from sklearn_globopt._trace._operations import Operation
from sklearn_globopt._trace._record import record
from sklearn_globopt.optimize._interval._elementary import Regularity
from sklearn_globopt.optimize._interval._enclosure import Enclosure

N_BOXES = 80
LARGEST = sys.float_info.max
# Domain edges, poles, extrema, and where results overflow or underflow.
DELICATE = [
    *(0, 5e-324, sys.float_info.min, 1e-290, 1e-162, 1e-154, 1e-17, 0.5, 1, 2, 3),
    *(k * math.pi / 2 for k in (1, 2, 3, 4, 1001)),
    *(6381956970095103 * 2.0**797, 2.0**53, 1e22),
    *(709.782712893384, 710.475860073944, 745.133219101941, 1.34078079299426e154),
    LARGEST,
]


@pytest.fixture(autouse=True)
def _precision():
    with mpmath.workprec(300):
        yield


def draw_number(rng):
    kind = rng.integers(4)
    if kind == 0:
        x = rng.uniform(0, rng.choice([1, 10]))
    elif kind == 1:
        x = 10 ** rng.uniform(-323, 308)
    else:
        x = float(rng.choice(DELICATE))
        for _ in range(rng.integers(3)):
            x = math.nextafter(x, LARGEST if kind == 2 else 0)
    return float(x) * int(rng.choice([-1, 1, 1]))


def draw_side(rng):
    x = draw_number(rng)
    width = [0.0, abs(x) * 10 ** rng.uniform(-16, 0), rng.uniform(0, 7)][
        rng.integers(3)
    ]
    y = draw_number(rng) if rng.random() < 0.2 else min(x + width, LARGEST)
    return min(x, y), max(x, y)


def points_in(side, rng):
    lo, hi = map(mpf, side)
    quarter = mpmath.ceil(lo / (mpmath.pi / 2))
    extrema = [(quarter + k) * mpmath.pi / 2 for k in range(4)] if hi - lo > 0.1 else []
    candidates = {lo, hi, lo + rng.random() * (hi - lo), *map(mpf, (-1, 0, 1, 2))}
    return [x for x in (*candidates, *extrema) if lo <= x <= hi]


def real(formula, *x):
    """The value of a formula, or None if it is undefined."""
    try:
        y = formula(*x)
    except ZeroDivisionError:
        return None
    return y if isinstance(y, mpf | int) and mpmath.isfinite(y) else None


def holds(interval, y):
    lo, hi = interval
    assert lo <= hi and lo < math.inf and hi > -math.inf  # noqa: PT018
    # mpmath rounds too, though 60 digits later than a float.
    slack = mpmath.ldexp(abs(y), -280)
    return lo <= y + slack and y - slack <= hi


def enclosure_of(fun, n):
    return Enclosure(record(lambda x: fun(*x), (n,), 1))


def cbrt(x):
    return mpmath.sign(x) * mpmath.cbrt(abs(x))


def power_rule(p):
    q = mpf(p)
    # The exponent less one must be exact for the tiniest p too.
    less = [mpmath.fsub(q, k, exact=True) for k in (1, 2)]
    return (
        lambda x: x**p,
        lambda x: x**q,
        lambda x: q * x ** less[0],
        lambda x: q * less[0] * x ** less[1],
    )


m = mpmath
# The function in NumPy; in mpmath; its two derivatives.
UNARY = {
    "negative": (np.negative, lambda x: -x, lambda x: -1, lambda x: 0),
    "absolute": (np.abs, abs, m.sign, lambda x: 0),
    "square": (np.square, lambda x: x * x, lambda x: 2 * x, lambda x: 2),
    "sqrt": (np.sqrt, *power_rule(0.5)[1:]),
    "cbrt": (
        np.cbrt,
        cbrt,
        lambda x: cbrt(x) / (3 * x),
        lambda x: -2 * cbrt(x) / (9 * x * x),
    ),
    "exp": (np.exp, m.exp, m.exp, m.exp),
    "expm1": (np.expm1, m.expm1, m.exp, m.exp),
    "log": (np.log, m.log, lambda x: 1 / x, lambda x: -1 / x**2),
    "log1p": (np.log1p, m.log1p, lambda x: 1 / (1 + x), lambda x: -1 / (1 + x) ** 2),
    "log10": (
        np.log10,
        m.log10,
        lambda x: 1 / (x * m.ln10),
        lambda x: -1 / (x * x * m.ln10),
    ),
    "sin": (np.sin, m.sin, m.cos, lambda x: -m.sin(x)),
    "cos": (np.cos, m.cos, lambda x: -m.sin(x), lambda x: -m.cos(x)),
    "tan": (
        np.tan,
        m.tan,
        lambda x: m.sec(x) ** 2,
        lambda x: 2 * m.tan(x) * m.sec(x) ** 2,
    ),
    "arcsin": (
        np.arcsin,
        m.asin,
        lambda x: (1 - x * x) ** -0.5,
        lambda x: x * (1 - x * x) ** -1.5,
    ),
    "arccos": (
        np.arccos,
        m.acos,
        lambda x: -((1 - x * x) ** -0.5),
        lambda x: -x * (1 - x * x) ** -1.5,
    ),
    "arctan": (
        np.arctan,
        m.atan,
        lambda x: 1 / (1 + x * x),
        lambda x: -2 * x / (1 + x * x) ** 2,
    ),
    "sinh": (np.sinh, m.sinh, m.cosh, m.sinh),
    "cosh": (np.cosh, m.cosh, m.sinh, m.cosh),
    "tanh": (
        np.tanh,
        m.tanh,
        lambda x: m.sech(x) ** 2,
        lambda x: -2 * m.tanh(x) * m.sech(x) ** 2,
    ),
    "arcsinh": (
        np.arcsinh,
        m.asinh,
        lambda x: (1 + x * x) ** -0.5,
        lambda x: -x * (1 + x * x) ** -1.5,
    ),
    "arccosh": (
        np.arccosh,
        m.acosh,
        lambda x: (x * x - 1) ** -0.5,
        lambda x: -x * (x * x - 1) ** -1.5,
    ),
    "arctanh": (
        np.arctanh,
        m.atanh,
        lambda x: 1 / (1 - x * x),
        lambda x: 2 * x / (1 - x * x) ** 2,
    ),
    **{f"x**{p}": power_rule(p) for p in (-4, -1, 3, 6, 101, 0.2, 1.5, 2.5, -0.7)},
}
# The function in NumPy; in mpmath; its gradient and Hessian.
BINARY = {
    "add": (np.add, lambda a, b: a + b, lambda a, b: [1, 1, 0, 0, 0, 0]),
    "subtract": (np.subtract, lambda a, b: a - b, lambda a, b: [1, -1, 0, 0, 0, 0]),
    "multiply": (np.multiply, lambda a, b: a * b, lambda a, b: [b, a, 0, 1, 1, 0]),
    "divide": (
        np.divide,
        lambda a, b: a / b,
        lambda a, b: [1 / b, -a / b**2, 0, -1 / b**2, -1 / b**2, 2 * a / b**3],
    ),
    "minimum": (np.minimum, min, lambda a, b: [a < b, b < a, 0, 0, 0, 0]),
    "maximum": (np.maximum, max, lambda a, b: [a > b, b > a, 0, 0, 0, 0]),
    "power": (
        np.power,
        lambda a, b: a**b,
        lambda a, b: [
            b * a**b / a,
            a**b * m.log(a),
            b * (b - 1) * a**b / a**2,
            *[a**b / a * (1 + b * m.log(a))] * 2,
            a**b * m.log(a) ** 2,
        ],
    ),
}


def check(enclosure, box, points, formula, derivatives):
    """Check all that a regularity promises, and return whether it is SMOOTH."""
    regularity, value, gradient, hessian = enclosure.enclose(box)
    for x in points:
        y = real(formula, *x)
        if y is None:
            assert regularity <= Regularity.PARTIAL, (box, x)
            continue
        assert regularity != Regularity.UNDEFINED, (box, x)
        assert holds(value, y), (box, x)
        if regularity == Regularity.SMOOTH:
            for entry, exact in zip(gradient + hessian, derivatives(*x), strict=True):
                assert holds(entry, mpf(exact)), (box, x)
    if regularity >= Regularity.CONTINUOUS and len(box) == 1:
        a, b = map(mpf, box[0])
        rise = formula(b) - formula(a)
        # Unless mpmath has lost the difference.
        if abs(rise) > abs(formula(a)) * mpf(2) ** -15:
            assert holds(gradient[0], rise / (b - a)), box
    return regularity == Regularity.SMOOTH


def test_every_operation_is_covered():
    names = {name.lower() for name in Operation.__members__}
    assert names - {*UNARY, *BINARY} == {"variable", "constant"}


@pytest.mark.parametrize("name", UNARY)
def test_functions_of_one_operand(name):
    fun, formula, first, second = UNARY[name]
    enclosure, rng, n_smooth = enclosure_of(fun, 1), np.random.default_rng(0), 0
    for _ in range(N_BOXES):
        side = draw_side(rng)
        points = [(x,) for x in points_in(side, rng)]
        n_smooth += check(
            enclosure, [side], points, formula, lambda x: (first(x), second(x))
        )
    assert n_smooth > N_BOXES / 10


@pytest.mark.parametrize("name", BINARY)
def test_functions_of_two_operands(name):
    fun, formula, derivatives = BINARY[name]
    enclosure, rng, n_smooth = enclosure_of(fun, 2), np.random.default_rng(0), 0
    for _ in range(N_BOXES):
        box = [draw_side(rng), draw_side(rng)]
        if name == "power":
            # mpmath takes seconds for a larger whole exponent.
            box[1] = tuple(np.clip(box[1], -1e17, 1e17).tolist())
        points = itertools.product(*(points_in(side, rng)[:4] for side in box))
        n_smooth += check(enclosure, box, points, formula, derivatives)
    assert n_smooth > N_BOXES / 10


@pytest.mark.parametrize("name", ["add", "subtract", "multiply", "divide"])
def test_arithmetic_gives_the_nearest_floats_on_either_side(name):
    fun, formula, _ = BINARY[name]
    enclosure, rng = enclosure_of(fun, 2), np.random.default_rng(1)
    for _ in range(10 * N_BOXES):
        a, b = draw_number(rng), draw_number(rng) or 1.0
        exact = formula(Fraction(a), Fraction(b))
        lo, hi = enclosure.enclose([(a, a), (b, b)])[1]
        assert lo <= exact <= hi
        if min(abs(a), abs(exact)) > 1e-289:
            assert math.nextafter(lo, math.inf) > exact > math.nextafter(hi, -math.inf)


@pytest.mark.parametrize("name", UNARY)
def test_unbounded_operands(name):
    fun, formula, _, _ = UNARY[name]
    enclosure = enclosure_of(lambda x: fun(1 / x), 1)
    for side in [(0, 0.5), (-0.5, 0), (-2, 2), (0, 5e-324)]:
        regularity, value, _, _ = enclosure.enclose([side])
        assert regularity <= Regularity.PARTIAL
        for end, share in itertools.product(side, (1, 0.7, 1e-3, 1e-300)):
            y = real(lambda x: formula(1 / x), mpf(end) * share)
            assert y is None or holds(value, y)


@pytest.mark.parametrize("name", UNARY)
def test_a_point_has_a_narrow_enclosure(name):
    x = 1.3 if name == "arccosh" else 0.7
    _, value, gradient, hessian = enclosure_of(UNARY[name][0], 1).enclose([(x, x)])
    for lo, hi in [value, *gradient, *hessian]:
        assert hi - lo <= 1e-13 * abs(hi) + 1e-300


def test_the_chain_rule_in_several_variables():
    def fun(a, b, c, lib=np):
        inner = lib.sin(a * b) + c / (1 + a * a)
        return inner**3 * lib.exp(b - c) + (2 + a * a) ** (b * c) - inner * a

    def formula(*x):
        return fun(*x, lib=mpmath)

    def derivatives(*x):
        units = np.eye(3, dtype=int)
        orders = [*units, *(u + v for u in units for v in units)]
        return [mpmath.diff(formula, x, order.tolist()) for order in orders]

    enclosure, rng = enclosure_of(fun, 3), np.random.default_rng(2)
    for _ in range(10):
        x, widths = rng.uniform(-2, 2, 3), 10 ** rng.uniform(-16, 0, (2, 3))
        box = list(zip(x - widths[0], x + widths[1], strict=True))
        assert check(enclosure, box, [[*map(mpf, x)]], formula, derivatives)


@pytest.mark.parametrize("side", [(0, 1), (-1, 0)])
@pytest.mark.parametrize("fun", [abs, lambda x: np.maximum(x, -x)])
def test_a_kink_on_a_face_has_the_slopes_of_both_sides(fun, side):
    regularity, _, [(lo, hi)], _ = enclosure_of(fun, 1).enclose([side])
    assert regularity == Regularity.LIPSCHITZ
    assert lo <= -1 < 1 <= hi
