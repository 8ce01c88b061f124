"""The geometry on which the proofs along a curve rest."""

import itertools

import numpy as np
import pytest
from scipy.spatial import KDTree

from sklearn_globopt.optimize._curves._choice import check_curve
from sklearn_globopt.optimize._curves._hilbert import HilbertCurve
from sklearn_globopt.optimize._curves._plane import PlaneHilbertWalk


@pytest.mark.parametrize("curve", ["hilbert", "cherruault"])
@pytest.mark.parametrize(
    ("sides", "radius"),
    [
        ([1], 0.001),
        ([1, 1], 0.02),
        ([1, 0.1], 0.02),
        ([0.1, 1], 0.02),
        ([1, 0.5, 1], 0.15),
        ([1, 1, 1, 1], 0.45),
    ],
)
@pytest.mark.parametrize("miss_in_radii", [0.5, 5])
def test_a_walk_passes_near_every_point(curve, sides, radius, miss_in_radii):
    n = len(sides)
    walk = check_curve(curve, n)(sides)
    places = np.array(walk.trace(miss_in_radii * radius, radius))
    assert walk.miss <= miss_in_radii * radius
    assert 0 <= places.min() <= places.max() <= 1
    corners = list(itertools.product([0, 1], repeat=n))
    points = np.vstack([corners, np.random.default_rng(0).random((3000, n))])
    distances, _ = KDTree(places * sides).query(points * sides)
    assert distances.max() <= radius + walk.miss
    steps = np.linalg.norm(np.diff(places, axis=0) * sides, axis=1)
    assert steps.max() <= radius + 2 * walk.miss * walk.fills_space


def test_the_table_gives_the_general_curve():
    radius, level = 0.05, 28
    places = PlaneHilbertWalk().trace(2.0**-level, radius)
    stride, curve = int(radius * radius / 6 * 2**128), HilbertCurve(2, level)
    expected = [curve.point_at(k * stride) for k in range(len(places))]
    assert len(places) == pytest.approx(6 / radius**2, abs=1)
    assert np.abs(np.subtract(places, expected)).max() <= 4 * 2.0**-level


@pytest.mark.parametrize(
    ("n", "level", "constant"), [(2, 5, 6**0.5), (3, 3, 2 * 6**0.5), (5, 2, 2 * 8**0.5)]
)
def test_the_holder_constants_hold_for_every_pair_of_cells(n, level, constant):
    curve, count = HilbertCurve(n, level), 2 ** (n * level)
    centres = np.array(
        [curve.point_at(k * (2**128 - 1) // (count - 1)) for k in range(count)]
    )
    for apart in range(1, count):
        distances = np.linalg.norm(centres[apart:] - centres[:-apart], axis=1)
        assert distances.max() <= constant * (apart / count) ** (1 / n)


def test_cherruaults_curve_is_the_formula():
    walk = check_curve("cherruault", 3)([1, 1, 1])
    # pi / (2 sigma) * sqrt(2) is 0.28 for sigma = 8.
    places, rates = np.array(walk.trace(0.3, 0.1)), np.array([1, 8, 64])
    t = np.arange(len(places)) * 0.1 / (np.pi / 2 * np.linalg.norm(rates))
    assert places == pytest.approx((1 - np.cos(np.pi * np.outer(t, rates))) / 2)
