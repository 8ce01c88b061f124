"""What the root finders find, and what they claim."""

import math
from bisect import bisect
from math import cos, exp, pi, sin, sqrt

import numpy as np
import pytest
from benchmarks.roots import dip, kink, plain, tangent
from hypothesis import assume, example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import brentq
from scipy.special import exprel

from sklearn_globopt.roots import all_roots, first_root

MARCH = {"method": "always-convergent"}


def log_less_one(x):
    with np.errstate(all="ignore"):
        return np.log(x) - 1


@pytest.mark.parametrize("tol", [None, 1e-6])
@pytest.mark.parametrize(
    ("f", "bounds", "lipschitz", "root", "most_trials"),
    [
        (plain, (2.7, 7.5), None, brentq(plain, 4.5, 5.1, xtol=1e-15), 48),
        (tangent, (0, 5), None, 1.234, 89),
        (lambda x: tangent(x, 1e-4), (0, 5), None, 4, 112),
        (dip, (0, 10), 130, brentq(dip, 3.1, 3.137, xtol=1e-15), 450),
        (kink, (0, 2 * pi), None, 0.75 * pi, 48),
    ],
)
def test_hard_cases_are_solved_to_rounding_in_few_trials(
    f, bounds, lipschitz, root, most_trials, tol
):
    res = first_root(f, bounds, lipschitz=lipschitz, tol=tol)
    assert res.root == pytest.approx(root, abs=1e-14)
    assert res.success
    assert res.nfev <= most_trials
    assert res.proven == (lipschitz is not None)


@pytest.mark.parametrize(
    ("f", "bounds", "roots", "accuracy"),
    [
        (lambda x: (x - 1) * (x - 2) * (x - 6), (0, 7), [1, 2, 6], 1e-14),
        (lambda x: (x - 1) * (x - 2) * (x - 6), (-1e6, 1e6), [1, 2, 6], 1e-9),
        (lambda x: (x * x - 2) ** 2, (0, 3), [sqrt(2)], 1e-14),
        (lambda x: (x - 0.7) * (x - 0.7002), (0, 2), [0.7, 0.7002], 1e-14),
        (lambda x: x * (2 - x), (0, 2), [0, 2], 0),
        (sin, (0, pi), [0, pi], 0),
        (sin, (1, 100), pi * np.arange(1, 32), 1e-13),
        (sin, (1, 1e4), pi * np.arange(1, 3184), 1e-11),
        (lambda x: abs(sin(x)), (1, 100), pi * np.arange(1, 32), 1e-13),
        (lambda x: sin(1 / x), (1e-3, 1), 1 / (pi * np.arange(318, 0, -1)), 1e-15),
        (lambda x: exp(-x) * sin(x), (1, 100), pi * np.arange(1, 32), 1e-13),
        (lambda x: 1e-200 * (x - 0.3), (0, 1), [0.3], 1e-15),
        (lambda x: 1e308 * (x - 0.3), (0, 1), [0.3], 1e-15),
        (lambda x: sqrt(abs(x * x - 2)), (0, 3), [sqrt(2)], 1e-14),
        (lambda x: math.cbrt(x * x - 2), (0, 3), [sqrt(2)], 1e-14),
        (lambda x: math.tanh(1e9 * (x - 0.3)), (0, 1), [0.3], 1e-15),
        (lambda x: abs(x - 1e-4 * pi), (0, 1), [1e-4 * pi], 1e-15),
        (lambda x: sin(x - 1.7e9), (1.7e9 + 1, 1.7e9 + 4), [1.7e9 + pi], 1e-6),
        # Rounding in f blurs these.
        (lambda x: abs(sin(x + 1000)), (0, 3), [319 * pi - 1000], 1e-11),
        (lambda x: x * x - 0.2 * x + 0.01, (0, 1), [0.1], 1e-7),
        (lambda x: x * x - 2 * sqrt(2) * x + (2 + 5e-16), (0, 3), [sqrt(2)], 1e-7),
        (lambda x: x**3 - 3 * x * x + 3 * x - 1, (0, 3), [1], 1e-4),
        (lambda x: np.float32(x) ** 2 - np.float32(2), (0, 3), [sqrt(2)], 1e-6),
    ],
)
def test_each_root_is_found_once(f, bounds, roots, accuracy):
    res = all_roots(f, bounds)
    assert res.success
    assert_allclose(res.roots, roots, rtol=0, atol=accuracy)
    assert np.all((res.brackets[:, 0] <= res.roots) & (res.roots <= res.brackets[:, 1]))
    ends = [first_root(f, bounds, start=start).root for start in ("left", "right")]
    assert_allclose(ends, [roots[0], roots[-1]], rtol=0, atol=accuracy)


@pytest.mark.parametrize("start", ["left", "right"])
@pytest.mark.parametrize(
    ("f", "bounds", "x", "fun"),
    [
        (lambda x: (x - 1) ** 2 + 1e-3, (0, 3), 1, 1e-3),
        (lambda x: -((x - 1) ** 2) - 1e-12, (0, 3), 1, -1e-12),
        (lambda x: abs(x - 0.3) + 1e-4, (0, 1), 0.3, 1e-4),
        (lambda x: x + 1e-20, (0, 1), 0, 1e-20),
        (math.cosh, (-50, 50), 0, 1),
        # The minimum of this classic is -1.899599 at 5.145735.
        (lambda x: plain(x) + 8.5, (2.7, 7.5), 5.145735, 8.100401),
    ],
)
def test_no_root_comes_with_the_least_value(f, bounds, x, fun, start):
    res = first_root(f, bounds, start=start)
    assert math.isnan(res.root)
    assert (res.success, res.status, res.proven) == (True, 0, False)
    assert res.x == pytest.approx(x, abs=2e-6)
    assert res.fun == pytest.approx(fun, rel=1e-3, abs=0)
    assert res.lower_bound == -math.inf
    assert all_roots(f, bounds).roots.shape == (0,)


@pytest.mark.parametrize("power", [0.5, 1, 2])
@pytest.mark.parametrize("shift", [1e2, 1e4, 1e5])
def test_touching_roots_when_f_rounds_its_argument(shift, power):
    turns = np.arange(math.ceil(shift / pi), (shift + 60) / pi)
    res = all_roots(lambda x: abs(sin(60 * x + shift)) ** power, (0, 1))
    assert_allclose(res.roots, (pi * turns - shift) / 60, atol=1e-10)


def test_the_three_outcomes_without_a_root_differ():
    def f(x):
        return (x - 1) ** 2 + 1e-3

    unproven, proven = first_root(f, (0, 3)), first_root(f, (0, 3), lipschitz=4)
    spent = first_root(f, (0, 3), lipschitz=4, maxfev=20)
    outcomes = [(r.success, r.status, r.proven) for r in (unproven, proven, spent)]
    assert outcomes == [(True, 0, False), (True, 0, True), (False, 1, False)]
    assert 0 < proven.lower_bound <= 1e-3
    assert proven.fun == pytest.approx(1e-3)
    assert any(low <= 1 <= high for low, high in spent.unresolved)
    assert "not a proof" in unproven.message
    assert "proven" in proven.message
    assert "unfinished" in spent.message


def test_a_near_miss_is_proven_only_at_a_fine_enough_tol():
    def f(x):
        return abs(x - 0.3) + 1e-8

    coarse = first_root(f, (0, 1), lipschitz=2)
    assert math.isnan(coarse.root)
    assert not coarse.proven
    assert_allclose(coarse.unresolved, [[0.3, 0.3]], atol=1e-5)
    assert first_root(f, (0, 1), lipschitz=2, tol=1e-9).proven


@pytest.mark.parametrize("options", [{}, {"start": "right"}, MARCH])
@pytest.mark.parametrize(
    ("f", "root"),
    [
        (lambda x: x - 0.5, 0.5),
        (lambda x: abs(x - 0.5) + 0.005, math.nan),
        (lambda x: max(abs(x - 0.5), 0.02), math.nan),
    ],
    ids=["shallow crossing", "near miss", "plateau"],
)
def test_a_loose_constant_does_not_stop_the_proof_far_from_a_root(f, root, options):
    # Steps of tol exclude a root only where |f| > 0.025.
    res = first_root(f, (0, 1), lipschitz=500, tol=1e-4, **options)
    assert res.proven
    assert_allclose(res.root, root)
    assert not res.bracket[1] - res.bracket[0] > 0.02


def test_a_proof_that_needs_more_trials_than_tol_allows_is_not_begun():
    res = first_root(lambda x: 0.01, (0, 1), lipschitz=500, tol=1e-4)
    assert (res.success, res.proven) == (True, False)
    assert res.nfev < 500 / (2 * 0.01)
    assert res.unresolved.tolist() == [[0, 1]]


@pytest.mark.parametrize(
    ("f", "bounds", "roots", "breaks"),
    [
        (np.tan, (1, 4), [pi], [pi / 2]),
        (lambda x: 1.0 if x > 0.3 else -1.0, (0, 1), [], [0.3]),
        (lambda x: x - 0.3 + math.copysign(1e-4, x - 0.3), (0, 1), [], [0.3]),
        (lambda x: x % 1 - 0.5, (0, 2.9), [0.5, 1.5, 2.5], [1, 2]),
        (lambda x: 5 if x < 0.3 else x - 0.29, (0, 1), [], []),
    ],
)
def test_poles_and_jumps_are_not_roots(f, bounds, roots, breaks):
    res = all_roots(f, bounds)
    assert_allclose(res.roots, roots)
    assert_allclose(res.discontinuities, breaks)
    assert_allclose(first_root(f, bounds).root, roots[0] if roots else np.nan)


@pytest.mark.parametrize("lower", [-1, 0])
def test_undefined_parts_are_flagged(lower):
    res = first_root(log_less_one, (lower, 4))
    assert res.success
    assert res.root == pytest.approx(math.e, abs=1e-14)
    assert_allclose(res.undefined, [[lower, 0]], atol=1e-14)


def test_a_root_at_the_edge_of_the_domain():
    res = all_roots(lambda x: sqrt(2 - x * x) if x * x <= 2 else math.nan, (-2, 3))
    assert_allclose(res.roots, [-sqrt(2), sqrt(2)], rtol=1e-14)


def test_a_function_that_is_never_finite():
    res = first_root(lambda x: math.nan, (0, 1))
    assert (res.success, res.status) == (False, 5)
    assert math.isnan(res.root)


def test_a_stretch_of_zeros_is_one_root():
    assert first_root(lambda x: 0.0, (2, 3)).root == 2
    assert all_roots(lambda x: 0.0, (2, 3)).brackets.tolist() == [[2, 3]]
    assert_allclose(all_roots(lambda x: max(0, 1 - x), (0, 3)).roots, [1], atol=3e-8)


def test_underflow_is_not_a_root():
    res = first_root(lambda x: exp(-x), (0, 1000))
    assert math.isnan(res.root)
    assert_allclose(res.unresolved, [[1075 * math.log(2), 1000]], atol=0.1)


def test_max_step_finds_a_dip_that_is_wider():
    res = first_root(dip, (0, 10), max_step=0.012)
    assert res.root == pytest.approx(brentq(dip, 3.1, 3.137))


@pytest.mark.parametrize("options", [{}, MARCH])
def test_a_contradicted_constant_proves_nothing(options):
    res = first_root(lambda x: 3 * cos(x), (0, 3), lipschitz=0.5, **options)
    assert (res.success, res.status, res.proven) == (False, 7, False)
    assert res.root == pytest.approx(pi / 2)


def test_an_exact_constant_survives_cancellation():
    res = first_root(lambda x: (x + 100) - 100.3, (0, 1), lipschitz=1)
    assert res.proven
    assert res.root == pytest.approx(0.3)


@pytest.mark.parametrize(("start", "sign", "root"), [("left", 1, 1), ("right", -1, 2)])
def test_the_always_convergent_iteration_takes_the_papers_steps(start, sign, root):
    res = first_root(sin, (1, 8), lipschitz=3, start=start, history=True, **MARCH)
    # The second trial is the far end.
    x, z = np.delete(res.x_iters, 1)[:20], np.delete(res.func_vals, 1)[:20]
    assert_allclose(np.diff(x), sign * np.abs(z[:-1]) / 3, rtol=1e-6)
    assert res.root == pytest.approx(root * pi, abs=1e-14)
    assert res.proven


@pytest.mark.parametrize("start", ["left", "right"])
def test_the_always_convergent_iteration_at_a_tangent_and_with_no_root(start):
    options = {"lipschitz": 1, "start": start, **MARCH}
    touch = first_root(lambda x: sin(x) + 1, (0, 6), **options)
    assert touch.root == pytest.approx(1.5 * pi, abs=1e-7)
    miss = first_root(lambda x: sin(x) + 1.01, (0, 6), **options)
    assert math.isnan(miss.root)
    assert miss.proven


def test_a_derivative_is_used_and_a_wrong_one_does_no_harm():
    roots = pi * np.arange(1, 32)
    res = all_roots(sin, (1, 100), fprime=cos)
    assert_allclose(res.roots, roots)
    assert res.njev == res.nfev
    assert_allclose(first_root(sin, (1, 100), fprime=cos, start="right").root, 31 * pi)
    assert_allclose(all_roots(sin, (1, 100), fprime=lambda x: math.nan).roots, roots)
    assert_allclose(all_roots(sin, (1, 100), fprime=lambda x: 1.0).roots, roots)


@given(
    st.lists(
        st.tuples(st.integers(1, 999), st.integers(1, 3)),
        min_size=1,
        max_size=5,
        unique_by=lambda factor: factor[0],
    ),
    st.sampled_from([1e-100, -1.0, 1e100]),
)
def test_roots_of_any_multiplicity(factors, scale):
    def f(x):
        return scale * math.prod((x - k / 1000) ** power for k, power in factors)

    expected = sorted(k / 1000 for k, _ in factors)
    assert_allclose(all_roots(f, (0, 1)).roots, expected, atol=1e-9)


def least_trials_of_a_proof(x, z, roots, lipschitz):
    """Bound from below the trials that exclude a root outside the widest brackets.

    Cones from the ends of a step h exclude a root only if the mean of the two |f|
    exceeds lipschitz * h / 2. So the trials need the density lipschitz / (2 |f|).
    """
    reach = 0.01 * (x[-1] - x[0])
    t = np.unique(np.clip([*x, *(roots - reach), *(roots + reach)], x[0], x[-1]))
    distances = np.abs((t[:-1] + t[1:]) / 2 - roots[:, None])
    outside = distances.min(axis=0, initial=np.inf) > reach
    size = np.abs(np.interp(t, x, z))
    a, b = size[:-1][outside], size[1:][outside]
    logarithmic_mean = a * exprel(np.log(b / a))
    return lipschitz / 2 * np.sum(np.diff(t)[outside] / logarithmic_mean)


def broken_line(x, z):
    """As `numpy.interp`, but quick enough for a million calls."""
    corners, heights, slopes = x.tolist(), z.tolist(), np.diff(z) / np.diff(x)
    slopes = [*slopes.tolist(), 0.0]

    def f(t):
        i = bisect(corners, t) - 1
        return heights[i] + slopes[i] * (t - corners[i])

    return f


@example([1, 90, 90, 1, 1, -12, 1, 1, -17, 59], 0, 10, 10**6)
@given(
    st.lists(st.integers(-20, 100).filter(bool), min_size=2, max_size=12),
    st.integers(0, 2**32),
    st.sampled_from([1, 1.5, 10]),
    st.sampled_from([3, 30, 10**6]),
)
def test_a_valid_constant_never_hides_a_root(heights, seed, slack, maxfev):
    # Cubes of uniform numbers put some corners very close together.
    x = np.cumsum(np.random.default_rng(seed).uniform(0.1, 1, len(heights)) ** 3)
    z = np.array(heights, float)
    slopes = np.diff(z) / np.diff(x)
    assume(slopes.any())
    crosses = z[:-1] * z[1:] < 0
    roots = x[:-1][crosses] - z[:-1][crosses] / slopes[crosses]
    call = (broken_line(x, z), (x[0], x[-1]))
    options = {"lipschitz": slack * np.abs(slopes).max(), "maxfev": maxfev}
    res = all_roots(*call, **options)
    places = np.vstack([res.brackets, res.unresolved]) + np.array([-1e-12, 1e-12])
    assert all(any(low <= root <= high for low, high in places) for root in roots)
    assert res.lower_bound <= (0 if roots.size else np.abs(z).min())
    # Some draws need millions of trials. The always-convergent steps are half as long.
    needed = least_trials_of_a_proof(x, z, roots, options["lipschitz"])
    if maxfev > max(30, 2.5 * needed):
        assert res.proven
        assert_allclose(res.roots, roots, atol=1e-10)
        last = first_root(*call, **options, start="right", **MARCH)
        assert_allclose(last.root, roots[-1] if roots.size else np.nan, atol=1e-10)


@given(st.floats(3, 300), st.floats(0, 7), st.floats(0, 0.999))
def test_every_crossing_of_a_shifted_sine(rate, phase, offset):
    turns = 2 * pi * np.arange(-1, 51)
    angles = np.append(turns - math.asin(offset), turns + pi + math.asin(offset))
    roots = np.sort(angles - phase) / rate
    assume(np.minimum(np.abs(roots), np.abs(roots - 1)).min() > 1e-9)
    res = all_roots(lambda x: sin(rate * x + phase) + offset, (0, 1))
    assert_allclose(res.roots, roots[(roots > 0) & (roots < 1)], atol=1e-11)
