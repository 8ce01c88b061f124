"""The number type: the thesis' identities, the field laws, truncation and NumPy."""

import copy
import math
import operator
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

from sklearn_globopt.grossone import GROSSONE as G
from sklearn_globopt.grossone import Gross, TruncationError

EPS = 1 / G
POWERS = [2, 1, 0.7, 1 / 3, 0, -0.1, -0.2, -0.3, -1, -math.pi]


def draw(rng):
    """Small whole coefficients, so that sums and products do not round."""
    powers = rng.choice(POWERS, rng.integers(1, 5), replace=False)
    return Gross({p: rng.choice([-3, -2, -1, 1, 2, 3]) for p in powers})


def assert_agree(a, b, tol=1e-11):
    """Each term that both numbers claim to know is the same in both."""
    a, b = Gross(a), Gross(b)
    size = max(map(abs, [1, *a.terms.values(), *b.terms.values()]))
    assert all(abs(c) <= tol * size for c in (a - b).terms.values())


def test_identities_3_1():
    assert 0 * G == G * 0 == G - G == 0 * EPS == EPS - EPS == 0**G == 0
    assert G / G == G**0 == 1**G == EPS**0 == G * EPS == G**-2.7 / G**-2.7 == 1
    assert G * G**-2 == EPS > G**-2.7 > 0
    assert G / EPS == G**2
    assert (G - G**2).terms == {2: -1, 1: 1}
    assert G - 1 < G < G + 1 < math.inf


def test_example_3_1():
    t = 3 + EPS
    y = (t + 1) / (t - 1)
    assert [y.coefficient(-k) for k in range(4)] == [2, -0.5, 0.25, -0.125]


def test_example_3_2():
    def f(t, y):
        return (y - 2 * t * y**2) / (1 + t)

    y1 = 0.4 + EPS * f(0, 0.4)
    y2 = y1 + EPS * f(EPS, y1)
    assert_agree(y2.truncate(-4), Gross({0: 0.4, -1: 0.8, -2: -0.32, -3: -0.32}), 1e-15)
    assert ((0.4 - 2 * y1 + y2) / EPS**2).coefficient(0) == pytest.approx(-0.32)
    assert ((f(EPS, y1) - f(0, 0.4)) / EPS).coefficient(0) == pytest.approx(-0.32)


@pytest.mark.parametrize(
    ("epsilon", "expected_b", "expected_h"),
    [
        (1e-3, [1, 20 * G, 1], [1, 0.05, 1]),
        (1e-5, [EPS, 20 * G, EPS], [1, 0.05, 1]),
        (1e-8, [EPS, 2e7, 0.1], [1, 5e-8, 10]),
    ],
)
def test_example_3_3(epsilon, expected_b, expected_h):
    s, u = np.array([1e-4, 1e-6, 1e-4]), np.array([-1e-4, 20, 1e-5])
    delta, gamma = (np.where(abs(v) > epsilon, v, EPS) for v in (s, u))
    ratio = gamma / delta
    b = np.maximum(EPS, np.where((ratio > 0) & (ratio <= epsilon), EPS, ratio))
    for entry, wanted_b, wanted_h in zip(b, expected_b, expected_h, strict=True):
        assert_agree(entry, wanted_b, 1e-15)
        (power,) = Gross(entry).terms
        assert float(G**power / entry) == pytest.approx(wanted_h)  # (3.58)


@pytest.mark.parametrize("seed", range(10))
def test_laws_of_an_ordered_field(seed):
    rng = np.random.default_rng(seed)
    for _ in range(20):
        a, b, c = draw(rng), draw(rng), draw(rng)
        assert a + b == b + a
        assert a * b == b * a
        assert (a + b) + c == a + (b + c)
        assert (a * b) * c == a * (b * c)
        assert hash((a * b) * c) == hash(a * (b * c))
        assert a * (b + c) == a * b + a * c
        assert a + 0 == a * 1 == -1 * -a == a
        assert a + -a == 0
        assert a * b / b == a
        assert a**3 == a * a * a
        assert (a < b) + (a == b) + (a > b) == 1
        assert (a < b) == (a + c < b + c) == (a * abs(c) < b * abs(c))
        inverse = 1 / a
        size = max(map(abs, inverse.terms.values()))
        assert (a * inverse).coefficient(0) == pytest.approx(1)
        assert_agree(a * inverse, 1, 1e-14 * max(size, 1))


OPERATIONS = {
    "add": operator.add,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "root": lambda a, b: abs(a) ** 0.5 * b,
    "power": lambda a, b: a**-2 + b**3,
    "exp": lambda a, b: np.exp(a / G**2) * b,
    "log": lambda a, b: np.log(4 + a / G**2) - np.sin(b / G**2),
    "sinc": lambda a, b: np.sinc(a / G**2) * b,
    "arctan": lambda a, b: np.arctan(a) * b,
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_no_kept_term_depends_on_one_that_was_cut_off(name):
    rng = np.random.default_rng(0)
    for _ in range(25):
        known = [draw(rng) for _ in range(2)]
        cuts = [min(a.terms) - rng.choice([0.25, 1]) for a in known]
        cuts[0] = min(cuts[0], -0.25)
        short = OPERATIONS[name](*map(Gross.truncate, known, cuts))
        longer = [
            (a + 2 * G**cut).truncate(cut - 0.5)
            for a, cut in zip(known, cuts, strict=True)
        ]
        assert short.remainder > -math.inf
        assert_agree(short, OPERATIONS[name](*longer))


def test_remainders_follow_the_rules_of_big_o():
    x = Gross({0: 1, -1: 1}, remainder=-4)
    assert (x * G).remainder == -3
    assert ((x - 1) ** 2).remainder == -5
    assert (1 / (x - 1)).remainder == -2
    assert np.sqrt(x - 1).remainder == -3.5
    assert repr(x - x) == "O(①^-4)"
    assert ((x - x) ** 2).remainder == -8
    assert (0 * x).remainder == ((G**2 - 1) / (G - 1)).remainder == -math.inf
    assert (1 / (1 + EPS)).remainder == np.exp(EPS).remainder == -16
    assert np.exp(EPS.truncate(-40)).coefficient(-39) == pytest.approx(
        1 / math.factorial(39), rel=1e-14, abs=0
    )


@pytest.mark.parametrize(
    "question",
    [
        float,
        math.floor,
        lambda x: x > 1,
        lambda x: x == 1,
        lambda x: bool(x - 1),
        lambda x: max(x, 1),
        lambda x: x.coefficient(-2),
        lambda x: 1 / (x - 1),
        lambda x: np.sqrt(x - 1),
        lambda x: np.exp((x - 1) * G**2),
    ],
)
def test_what_the_kept_terms_cannot_decide_raises(question):
    with pytest.raises(TruncationError):
        question(Gross(1, remainder=-2))


def test_functions_of_real_powers_match_mpmath():
    u = 0.3 + 2 * EPS**0.5 - EPS ** (2**0.5)
    with mpmath.workdps(40):
        for ours, theirs in [
            (np.exp, mpmath.exp),
            (np.cos, mpmath.cos),
            (np.log, mpmath.log),
            (np.cbrt, mpmath.cbrt),
            (np.sinc, mpmath.sincpi),
        ]:
            # f(0.3 + 2s - t) as a series in s and t, which are independent powers.
            y = ours(u.truncate(-4))
            for i, j in [(0, 0), (1, 0), (0, 1), (3, 1), (2, 2)]:
                slope = mpmath.diff(theirs, mpmath.mpf(0.3), i + j)
                share = 2**i * (-1) ** j / (math.factorial(i) * math.factorial(j))
                found = y.coefficient(-0.5 * i - 2**0.5 * j)
                assert found == pytest.approx(float(slope) * share, rel=1e-13)


def test_limits_come_out_as_finite_parts():
    assert ((1 + EPS) ** G).coefficient(0) == pytest.approx(math.e, rel=1e-15)
    assert (np.sqrt(G**2 + G) - G).coefficient(0) == 0.5
    assert np.arctan(-G).truncate(-2).terms == {0: -math.pi / 2, -1: 1}
    assert np.cbrt(-8 * G**3) == -2 * G
    assert np.hypot(3 * G, 4 * G) == 5 * G


def test_powers_that_differ_by_rounding_are_the_same():
    assert G**0.1 * G**0.2 == G**0.3
    assert (G ** (1 / 49)) ** 49 == G
    assert math.prod([G**0.1] * 10) / G == 1
    assert Gross({0.1 + 0.2: 1, 0.3: 2}).terms == {0.3: 3}
    assert Gross({9e-10: 1, -9e-10: 2}) == 3
    assert G**1e-8 > 1e300


@pytest.mark.parametrize(
    ("error", "match", "action"),
    [
        (ValueError, "infinite", lambda: np.exp(G)),
        (ValueError, "infinite", lambda: np.sin(G)),
        (ValueError, "infinite", lambda: np.log(G)),
        (ValueError, "infinite", lambda: 2**G),
        (ValueError, "domain", lambda: np.log(EPS)),
        (ValueError, "domain", lambda: np.arcsin(2 + EPS)),
        (ValueError, "negative", lambda: np.sqrt(-EPS)),
        (ValueError, "not a Gross", lambda: G**math.inf),
        (ValueError, "terms must be finite", lambda: Gross(math.nan)),
        (ValueError, "coefficient in terms", lambda: Gross({1: math.inf})),
        (ValueError, "power in terms", lambda: Gross({math.nan: 1})),
        (ValueError, "remainder", lambda: Gross(1, remainder=math.nan)),
        (TypeError, "terms", lambda: Gross("1")),
        (TypeError, "power", lambda: G.coefficient("1")),
        (TypeError, "unsupported", lambda: G + 1j),
        (TypeError, "np.exp, not math.exp", lambda: math.exp(1 + EPS)),
        (TypeError, "np.exp, not math.exp", lambda: np.array([G], float)),
        (TypeError, "gamma", lambda: special.gamma(1 + EPS)),
        (ZeroDivisionError, "zero", lambda: G / 0),
        (ZeroDivisionError, "zero", lambda: Gross(0) ** -1),
        (OverflowError, "coefficient", lambda: 1e200 * G * 1e200),
        (OverflowError, "coefficient", lambda: np.exp(1000 + EPS)),
        (OverflowError, "coefficient", lambda: (2 + EPS) ** 10**9),
        (OverflowError, "power", lambda: (G + 1) ** 10**18),
        (OverflowError, "infinite", lambda: round(G)),
    ],
)
def test_errors_say_what_is_wrong(error, match, action):
    with pytest.raises(error, match=match):
        action()


def test_terms_beyond_the_limit_go_into_the_remainder():
    long = Gross(dict.fromkeys(range(0, -2000, -1), 1))
    assert (len(long.terms), long.remainder) == (512, -512)
    assert (long * long).coefficient(-511) == 512
    assert (1 / (1 - EPS.truncate(-1e6))).terms == long.terms
    assert len(np.exp((EPS**1e-6 + EPS**math.e).truncate(-9)).terms) <= 512
    assert ((1 + EPS) ** 10**9).coefficient(-2) == pytest.approx(math.comb(10**9, 2))


def test_nan_and_inf_give_floats():
    assert math.isnan(math.nan / G + G)
    assert math.inf * -EPS + G == -math.inf
    assert G / math.inf == 0
    assert not math.nan > G
    assert math.nan != G


@pytest.mark.parametrize(
    ("number", "spec", "expected"),
    [
        (1 - EPS, "+.2f", "+1.00 - 1.00①^-1"),
        (EPS - 1, "+.2f", "-1.00 + 1.00①^-1"),
        (1 - EPS, " .1f", " 1.0 - 1.0①^-1"),
        (1 - EPS, "16.1f", "   1.0 - 1.0①^-1"),
        (1 - G, "8", "  -① + 1"),
        (G + 1, "*^9", "**① + 1**"),
        (G + 1, "+<7", "① + 1++"),
        (1 - 2 * G, "09", "-002① + 1"),
        (1000 * G + 2000, ",.0f", "1,000① + 2,000"),
        (Gross(remainder=1), ">+6", " +O(①)"),
    ],
)
def test_sign_and_width_apply_to_the_whole_number(number, spec, expected):
    assert format(number, spec) == expected


@pytest.mark.parametrize(
    "spec", ["+.2f", " e", "9.3g", "<09.1f", "+09.1f", "x=9.1f", "z.1f", "#.0f", ".0%"]
)
def test_a_real_number_is_formatted_as_a_float(spec):
    for value in (0.0, 1.0, -1.0, -0.01, 1234.5):
        assert format(Gross(value), spec) == format(value, spec)
    with pytest.raises(ValueError, match="format"):
        format(G, "d")


def test_python_protocols():
    x = Gross({1.5: -1, 0: 2.5, -1: 1}, remainder=-2)
    assert repr(x) == "-①^1.5 + 2.5 + ①^-1 + O(①^-2)"
    assert f"{G / 3:.2f}" == "0.33①"
    for twin in (pickle.loads(pickle.dumps(x)), copy.deepcopy(x), Gross(x)):
        assert (twin.terms, twin.remainder) == (x.terms, -2)
    assert pickle.loads(pickle.dumps(G)) == G
    assert {2.5: "a", 0: "b"}[Gross(2.5)] + {0: "b"}[G - G] == "ab"
    assert float(G / G) == 1
    assert sum([G, 1, -G, Fraction(1, 2)]) == Fraction(1, 2) * Gross(3) == 1.5
    assert sorted([G, 1, -G, EPS, 0]) == [-G, 0, EPS, 1, G]
    assert [math.floor(2 - EPS), math.ceil(2 + EPS), int(EPS - 2)] == [1, 3, -1]
    assert [round(2.5 + EPS), round(3.5 - EPS), round(Gross(2.5))] == [3, 3, 2]
    assert round(0.126 + EPS, 2) == 0.13
    assert divmod(7 - EPS, 3.5) == (1, 3.5 - EPS)


@pytest.mark.parametrize(
    "operation", [operator.add, operator.sub, operator.mul, operator.truediv]
)
@pytest.mark.parametrize("kind", [np.float64, np.float32, np.int64, np.array])
def test_numpy_operands_on_either_side(operation, kind):
    assert operation(kind(2), G) == operation(2, G)
    assert operation(G, kind(2)) == operation(G, 2)
    assert list(operation(np.full(2, kind(2)), G)) == [operation(2, G)] * 2
    assert list(operation(G, np.full(2, kind(2)))) == [operation(G, 2)] * 2
    assert kind(2) < G


ON_ANY_ARRAY = [
    *(np.sin, np.exp, np.log1p, np.expm1, np.square, np.cbrt, np.sign, np.abs),
    *(np.mean, np.std, np.linalg.norm, np.max, np.cumsum, np.prod, np.floor),
    lambda v: np.arctan2(v, v[::-1]),
    lambda v: np.hypot(v, 2),
    lambda v: np.dot(v, v),
    lambda v: np.arange(6.0).reshape(2, 3) @ v,
    lambda v: np.where(v > 0, v, 0),
    lambda v: np.maximum(v, 0.5),
]
ON_OUR_ARRAYS = [
    *(np.isfinite, np.isnan, special.erf, special.expit, special.ndtr, np.sinc),
    lambda v: np.hypot(2, v),
    lambda v: np.logaddexp(0, v),
    lambda v: np.exp(np.where(v > 0, v, 0)),
    lambda v: np.cos(np.stack([v[0], 1.0])),
    lambda v: np.clip(v, 0, 1),
    lambda v: v.reshape(3, 1).max(),
]


@pytest.mark.parametrize("function", ON_ANY_ARRAY + ON_OUR_ARRAYS)
def test_numpy_functions_agree_with_floats_in_the_finite_part(function):
    floats = np.array([-0.6, 0.3, 1.7])
    ours = floats + EPS.truncate(-3)
    for array in (ours, np.array(list(ours)))[: 1 + (function in ON_ANY_ARRAY)]:
        found = [Gross(y).coefficient(0) for y in np.ravel(function(array))]
        assert_allclose(found, np.ravel(function(floats)), rtol=1e-14)


def test_arrays_work_in_place_and_give_plain_masks():
    array = np.array([1.0, 2.0]) * G
    array += EPS
    array /= G
    assert list(array) == [1 + EPS**2, 2 + EPS**2]
    assert (array > 2).dtype == np.isfinite(array).dtype == bool
    assert_array_equal(array > 2, [False, True])
    assert np.isfinite(G)
    floats = np.zeros(2)
    with pytest.raises(TypeError):
        floats += G
