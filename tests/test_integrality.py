import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import LinearConstraint, NonlinearConstraint, milp, rosen

from sklearn_globopt import global_minimize, global_minimize_scalar


def solve_distinctly(fun, bounds, integrality, **options):
    seen = []
    res = global_minimize(
        lambda x: seen.append(x) or fun(x), bounds, integrality=integrality, **options
    )
    assert len(np.unique(seen, axis=0)) == len(seen)
    whole = np.array(seen)[:, np.resize(np.array(integrality, bool), len(bounds))]
    assert_array_equal(whole, whole.round())
    return res


@settings(max_examples=40)
@given(
    st.lists(st.integers(0, 6), min_size=1, max_size=3),
    st.integers(1, 5),
    st.integers(0, 2**32),
)
def test_a_small_lattice_is_tried_whole(sides, batch_size, seed):
    table = np.random.default_rng(seed).random(np.add(sides, 1))
    res = solve_distinctly(
        lambda x: table[tuple(x.astype(int) + 3)],
        [(-3.9, side - 2.5) for side in sides],
        True,
        batch_size=batch_size,
        x0=[0.4] * len(sides) if seed % 2 else None,
    )
    assert (res.nfev, res.fun) == (table.size, table.min())
    assert (res.success, res.status) == (True, 0)
    assert_array_equal(res.funl, [table[tuple(x.astype(int) + 3)] for x in res.xl])


@pytest.mark.parametrize("jac", [None, lambda x: 2 * (x - [2.4, 0.3, -7.6, 1.5])])
@pytest.mark.parametrize("batch_size", [1, 4])
def test_mixed_variables(jac, batch_size):
    res = solve_distinctly(
        lambda x: np.sum((x - [2.4, 0.3, -7.6, 1.5]) ** 2),
        [(-10, 10)] * 4,
        [1, 0, 1, 0],
        jac=jac,
        batch_size=batch_size,
    )
    assert (res.success, res.nfev) == (True, 4000)
    assert_allclose(res.x, [2, 0.3, -8, 1.5], atol=1e-6)


@pytest.mark.parametrize("integrality", [[1, 1, 1, 1], [1, 0, 1, 0], [0, 1, 0, 1]])
def test_a_curved_valley(integrality):
    res = solve_distinctly(lambda x: rosen(x / 3), [(-12, 9)] * 4, integrality)
    assert_allclose(res.x, 3, atol=1e-4)


def test_an_integer_with_one_value():
    res = solve_distinctly(lambda x: x @ x, [(-0.3, 0.7), (1.5, 2.5)], [0, 1])
    assert_allclose(res.x, [0, 2], atol=1e-6)


def test_a_wide_range():
    target = np.array([123_456_789, -987_654])
    res = solve_distinctly(lambda x: np.abs(x - target).sum(), [(-1e9, 1e9)] * 2, True)
    assert_array_equal(res.x, target)


@pytest.mark.parametrize("seed", range(5))
def test_knapsacks_agree_with_milp(seed):
    prices, weights = np.random.default_rng(seed).integers(1, 50, (2, 15))
    load = LinearConstraint(weights, ub=weights.sum() / 2)
    res = solve_distinctly(lambda x: -prices @ x, [(0, 1)] * 15, True, constraints=load)
    expected = milp(-prices, constraints=load, integrality=1, bounds=(0, 1))
    assert res.fun == pytest.approx(expected.fun)


def test_an_equality_between_integers():
    target = np.array([1.2, 30.7, 4.1, 18.4])
    res = solve_distinctly(
        lambda x: np.sum((x - target) ** 2),
        [(0, 40)] * 4,
        True,
        constraints=LinearConstraint(np.ones(4), 40, 40),
    )
    points = np.array(list(itertools.product(range(41), repeat=3)))
    points = np.column_stack([points, 40 - points.sum(axis=1)])
    values = np.sum((points[points[:, 3] >= 0] - target) ** 2, axis=1)
    assert res.fun == pytest.approx(values.min())


def test_the_pressure_vessel():
    # Yang, Huyck, Karamanoglu and Khan, "True global optimality of the pressure vessel
    # design problem". The two thicknesses are in sixteenths of an inch.
    def cost(x):
        shell, head, radius, length = x / [16, 16, 1, 1]
        return (0.6224 * shell * length + 1.7781 * head * radius) * radius + (
            3.1661 * length + 19.84 * radius
        ) * shell**2

    def margins(x):
        volume = np.pi * x[2] ** 2 * (x[3] + 4 / 3 * x[2])
        return [x[0] / 16 - 0.0193 * x[2], x[1] / 16 - 0.00954 * x[2], volume - 1296e3]

    res = solve_distinctly(
        cost,
        [(1, 99)] * 2 + [(10, 200)] * 2,
        [1, 1, 0, 0],
        constraints=NonlinearConstraint(margins, 0, np.inf),
    )
    assert res.fun == pytest.approx(6059.714335, rel=1e-7)


def test_one_variable_goes_to_hybrid():
    res = global_minimize_scalar(np.sin, (0, 20), integrality=True)
    assert (res.x, res.nfev) == (11, 21)


@pytest.mark.parametrize(
    ("bounds", "integrality"),
    [
        ([(0, 1)] * 2, [True] * 3),
        ([(0, 1)] * 2, [2, 0]),
        ([(0, 1)] * 2, "yes"),
        ([(0.2, 0.8)], True),
        ([(0, 1e15)], True),
    ],
)
def test_bad_input_is_refused(bounds, integrality):
    with pytest.raises(ValueError, match="integrality"):
        global_minimize(pytest.fail, bounds, integrality=integrality)


def test_other_methods_refuse_it():
    with pytest.raises(ValueError, match="integrality"):
        global_minimize(pytest.fail, [(0, 5)] * 2, method="gosh", integrality=True)
