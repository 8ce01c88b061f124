import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_globopt.datasets import (
    load_co2,
    load_problems,
    load_sunspots,
    make_gkls,
    make_pinter,
    make_shekel,
)

GKLS = json.loads((Path(__file__).parent / "data/gkls_functions.json").read_text())
UNIVARIATE = [
    *load_problems("univariate"),
    *load_problems("univariate-applied"),
    *[make_pinter(random_state=seed) for seed in range(3)],
    *[
        make_shekel(n, wells=w, random_state=n)
        for n in (1, 10)
        for w in ("wide", "narrow")
    ],
]
MULTIVARIATE = [make_gkls(3, number=7, smoothness=kind) for kind in ("ND", "D", "D2")]


def assert_equals_published(parameters, published):
    for smoothness in ("ND", "D", "D2"):
        problem = make_gkls(**parameters, smoothness=smoothness)
        pairs = [
            (problem.local_minimizers, published["minimizers"]),
            (problem.local_minima, published["minima"]),
            (problem.radii, published["radii"]),
            *[(problem(s["x"]), s[smoothness]) for s in published["samples"]],
        ]
        for ours, theirs in pairs:
            assert_allclose(ours, theirs, rtol=0, atol=1e-12)


@pytest.mark.parametrize("published", GKLS, ids=lambda p: str(p["parameters"]))
def test_gkls_gives_the_published_functions(published):
    assert_equals_published(published["parameters"], published)


def test_gkls_gives_all_reference_functions(shared):
    for published in json.loads((shared / "reference/gkls_reference.json").read_text()):
        parameters = {name: published[name] for name in GKLS[0]["parameters"]}
        assert_equals_published(parameters, published)


@given(
    n_features=st.integers(2, 8),
    number=st.integers(1, 100),
    n_minima=st.integers(2, 30),
    distance=st.floats(0.1, 0.99),
    share=st.floats(0.05, 0.5),
    smoothness=st.sampled_from(["ND", "D", "D2"]),
)
def test_gkls_wells_are_as_described(share, **parameters):
    p = make_gkls(radius=share * parameters["distance"], **parameters)
    vertex = p.local_minimizers[0]
    assert np.linalg.norm(p.x_min - vertex) == pytest.approx(parameters["distance"])
    assert np.abs(p.local_minimizers).max() < 1
    assert p(p.x_min) == p.f_min <= p.sample(100, random_state=0)[1].min()
    assert_array_equal([p(x) for x in p.local_minimizers], p.local_minima)
    direction = np.ones(p.n_features) / np.sqrt(p.n_features)
    for centre, radius in zip(p.local_minimizers[1:], p.radii[1:], strict=True):
        rim = centre + (1 - 1e-9) * radius * direction
        assert p(rim) == pytest.approx(np.sum((rim - vertex) ** 2), abs=1e-6)


def test_gkls_with_more_minima_than_a_block_of_random_numbers():
    problem = make_gkls(2, number=1, n_minima=1200)
    assert problem.local_minima[2:].min() > problem.f_min
    assert problem.radii.min() > 0


@pytest.mark.parametrize("problem", UNIVARIATE, ids=str)
def test_stated_minimum_and_constant_hold_on_a_grid(problem):
    grid = np.linspace(*problem.bounds[0], 20_001)
    values = np.array([problem(x) for x in grid])
    assert values.min() >= problem.f_min - 1e-8
    assert np.abs(np.diff(values) / np.diff(grid)).max() <= problem.lipschitz
    for minimizer in problem.minimizers:
        assert problem(minimizer) == pytest.approx(problem.f_min, rel=1e-11, abs=1e-11)


@pytest.mark.parametrize(
    "problem", [p for p in UNIVARIATE + MULTIVARIATE if p.jac], ids=str
)
def test_gradients_match_differences(problem):
    near_minimum = problem.x_min + np.array([[0], [1e-3], [5e-3]])
    for x in [*problem.sample(100, random_state=0)[0], *near_minimum]:
        steps = 1e-7 * np.eye(problem.n_features)
        differences = [(problem(x + h) - problem(x - h)) / 2e-7 for h in steps]
        assert_allclose(problem.jac(x), differences, rtol=1e-5, atol=1e-4)


@pytest.mark.parametrize("problem", UNIVARIATE[19:] + MULTIVARIATE, ids=str)
def test_problems_pickle(problem):
    copy = pickle.loads(pickle.dumps(problem))
    assert_array_equal(
        copy.sample(random_state=0)[1], problem.sample(random_state=0)[1]
    )
    assert_array_equal(copy.minimizers, problem.minimizers)


@pytest.mark.parametrize("make", [make_gkls, make_pinter, make_shekel])
@pytest.mark.parametrize("seed", [int, np.random.default_rng, np.random.RandomState])
def test_random_state_picks_the_function(make, seed):
    first, again, other = (make(random_state=seed(s)).x_min for s in (0, 0, 1))
    assert_array_equal(first, again)
    assert np.all(first != other)


def test_sample_adds_noise_to_values_in_the_box():
    problem = make_pinter(random_state=0)
    X, y = problem.sample(5000, noise=0.5, random_state=0)
    assert X.shape == (5000, 1)
    assert np.abs(X).max() <= 5
    assert np.std(y - [problem(x) for x in X]) == pytest.approx(0.5, rel=0.05)


def test_the_last_thesis_class():
    problems = load_problems("gkls-thesis-8")
    assert len(problems) == 100
    assert {(p.n_features, p.radii[1]) for p in problems} == {(5, 0.2)}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: make_gkls(1), "n_features"),
        (lambda: make_gkls(10**6), "n_features"),
        (lambda: make_gkls(number=101), "number"),
        (lambda: make_gkls(n_minima=1), "n_minima"),
        (lambda: make_gkls(1000, n_minima=101), "n_minima"),
        (lambda: make_gkls(distance=1), "distance"),
        (lambda: make_gkls(radius=0.34), "radius"),
        (lambda: make_gkls(f_min=0), "f_min"),
        (lambda: make_gkls(smoothness="C"), "smoothness"),
        (lambda: make_shekel(0), "n_terms"),
        (lambda: make_pinter(random_state=-1), "random_state"),
        (lambda: load_problems("gkls"), "name must be one of 'univariate'"),
        (lambda: MULTIVARIATE[1]([0, 0]), "x must have 3"),
        (lambda: MULTIVARIATE[1].jac([]), "x must have 3"),
        (lambda: MULTIVARIATE[1](np.zeros((1, 3))), "x must have shape"),
        (lambda: MULTIVARIATE[1].sample(noise=-1), "noise"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(("load", "rows"), [(load_sunspots, 309), (load_co2, 2225)])
def test_signals_come_with_their_credit(load, rows):
    signal = load()
    assert (signal.data.shape, signal.target.shape) == ((rows, 1), (rows,))
    assert "Public domain" in signal.DESCR


@pytest.mark.parametrize(
    ("load", "name"), [(load_sunspots, "sunspots"), (load_co2, "co2")]
)
def test_signals_equal_the_reference_copies(shared, load, name):
    table = np.loadtxt(shared / f"data/signals/{name}.csv", delimiter=",", skiprows=1)
    assert_allclose(np.column_stack(load(return_X_y=True)), table, rtol=0, atol=1e-6)
