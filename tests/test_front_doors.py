import numpy as np
import pytest

from sklearn_globopt import global_minimize, global_minimize_scalar


def q(x):
    return float(np.sum((x - 0.3) ** 2))


@pytest.mark.parametrize("bounds", [(0, 1), [(0, 1)]])
def test_each_door_keeps_its_convention(bounds):
    shapes = set()
    res = global_minimize(lambda x: shapes.add(x.shape) or q(x), bounds)
    assert shapes == {res.x.shape} == {(1,)}
    kinds = set()
    res = global_minimize_scalar(lambda x: kinds.add(type(x)) or q(x), bounds, x0=0.5)
    assert kinds == {type(res.x)} == {float}


def test_auto_counts_only_free_variables():
    res = global_minimize(q, [(1, 1), (0, 1), (2, 2)])
    assert res.status == 0
    assert res.x == pytest.approx([1, 0.3, 2])


@pytest.mark.parametrize(
    ("bounds", "options", "message"),
    [
        ([(0, 1)], {"method": "bfgs"}, "method must be one of 'auto'"),
        ([(0, 1)], {"method": None}, "method must be one of"),
        ([(0, 1)], {"method": "geom-gl", "variant": "inf-gl"}, "means variant"),
        ([(0, 1)] * 2, {"method": "geom-gl"}, "one variable"),
        ([(0, 1)] * 2, {"x0": [0, 0, 0]}, "x0 has 3 variables"),
    ],
)
def test_inconsistent_calls_are_refused(bounds, options, message):
    with pytest.raises(ValueError, match=message):
        global_minimize(q, bounds, **options)


@pytest.mark.parametrize("method", ["auto", "gosh", "geom-gl"])
def test_scipys_default_of_integrality_suits_every_method(method):
    res = global_minimize(q, [(0, 1)], method=method, integrality=None)
    assert res.x == pytest.approx([0.3], abs=1e-3)


def test_the_scalar_door_takes_one_variable():
    with pytest.raises(ValueError, match="one number"):
        global_minimize_scalar(q, [(0, 1)] * 2)
