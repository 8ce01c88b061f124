import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sklearn_globopt.optimize._curves._hilbert import MAX_BITS, MAX_LEVEL, HilbertCurve


@st.composite
def curves(draw):
    n = draw(st.integers(1, 60))
    return HilbertCurve(n, draw(st.integers(1, min(MAX_LEVEL - 8, MAX_BITS // n))))


def n_cells(curve):
    return 2 ** (curve.n_variables * curve.level)


def at(curve, index, halves=0):
    """The point at a cell's centre, or half a piece on, in units of a cell."""
    numerator = -(-(2 * index + halves) * 2**127 // (n_cells(curve) - 1))
    point = curve.point_at(min(numerator, 2**128 - 1))
    return np.array(point) * 2**curve.level - 0.5


def cell(curve, index):
    assert np.abs(at(curve, index) - at(curve, index).round()).max() < 0.02
    return at(curve, index).round()


@pytest.mark.parametrize(
    ("n", "level"), [(1, 6), (2, 5), (3, 3), (4, 3), (6, 2), (9, 1)]
)
def test_the_curve_visits_every_cell_once_by_unit_steps(n, level):
    curve = HilbertCurve(n, level)
    cells = np.array([cell(curve, index) for index in range(n_cells(curve))])
    assert len(np.unique(cells, axis=0)) == n_cells(curve)
    assert (cells.min(), cells.max()) == (0, 2**level - 1)
    assert np.all(np.abs(np.diff(cells, axis=0)).sum(axis=1) == 1)


@given(curves(), st.data())
def test_neighbouring_cells_touch_and_are_joined_straight(curve, data):
    index = data.draw(st.integers(0, n_cells(curve) - 2))
    # A run of ones ends a large subcube, where the orientation changes most.
    ones = data.draw(st.integers(0, curve.n_variables * curve.level))
    index = min(index | (2**ones - 1), n_cells(curve) - 2)
    here, there = cell(curve, index), cell(curve, index + 1)
    assert np.abs(here - there).sum() == 1
    assert at(curve, index, halves=1) == pytest.approx((here + there) / 2, abs=0.02)


@given(curves(), st.data())
def test_each_level_refines_the_one_before(curve, data):
    if curve.level > 1:
        index = data.draw(st.integers(0, n_cells(curve) - 1))
        coarse = HilbertCurve(curve.n_variables, curve.level - 1)
        assert np.all(
            cell(curve, index) // 2 == cell(coarse, index >> curve.n_variables)
        )


def test_cells_are_told_apart_beyond_the_bits_of_a_double():
    curve, index = HilbertCurve(12, 10), 3**75
    assert len({tuple(cell(curve, index + i)) for i in range(100)}) == 100
