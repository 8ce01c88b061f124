"""Emmental problems: the thesis' section 2.3.2, and their use by solvers."""

import pickle
import sys

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize
from scipy.optimize import NonlinearConstraint
from scipy.spatial.distance import cdist

from sklearn_globopt import global_minimize
from sklearn_globopt._core._box import make_box
from sklearn_globopt._core._constraint_forms import adapt_constraints
from sklearn_globopt.datasets import make_emmental, make_gkls

FIGURE_2_21 = {"number": 3, "n_minima": 30, "distance": 0.8, "radius": 0.4}
ALL_TYPES = {
    "number": 5,
    "n_well_constraints": 5,
    "n_corner_constraints": 2,
    "n_random_constraints": 3,
    "n_active": 2,
    "random_state": 0,
}


@st.composite
def parameters(draw, most_features=6):
    n_features, n_minima = draw(st.integers(2, most_features)), draw(st.integers(3, 30))
    distance = draw(st.floats(0.1, 0.99))
    return {
        "n_features": n_features,
        "number": draw(st.integers(1, 100)),
        "n_minima": n_minima,
        "distance": distance,
        "radius": distance * draw(st.floats(0.05, 0.5)),
        "f_min": -(10 ** draw(st.floats(-3, 3))),
        "smoothness": draw(st.sampled_from(["ND", "D", "D2"])),
        "n_well_constraints": draw(st.integers(3, n_minima)),
        "n_corner_constraints": draw(st.integers(0, 2**n_features)),
        "n_random_constraints": draw(st.integers(0, 15)),
        "n_active": draw(st.integers(1, 8)),
        "random_state": draw(st.integers(0, 2**32)),
    }


def extreme(**changes):
    return {"f_min": -1.0, "number": 1, "n_active": 3, "random_state": 0} | changes


def excesses(problem, X):
    """(2.16), in rows, without the compiled constraint."""
    return problem.constraint_radii - cdist(
        np.atleast_2d(X), problem.constraint_centers
    )


def towards_vertex(problem):
    axis = problem.local_minimizers[0] - problem.local_minimizers[1]
    return axis / np.linalg.norm(axis)


@given(parameters(), st.booleans())
@example(extreme(n_features=1000, n_corner_constraints=9, n_random_constraints=9), True)
@example(extreme(f_min=-1e6, smoothness="D2"), False)
@example(extreme(f_min=-1e-6, smoothness="ND"), False)
def test_minimizer_is_feasible_active_and_accessible(chosen, defined_out):
    p = make_emmental(**chosen, defined_out=defined_out)
    g = p.constraints[0].fun(p.x_min)
    assert g.max() == 0
    assert np.abs(p.x_min).max() < 1
    assert p.f_min == chosen["f_min"]
    assert p(p.x_min) == pytest.approx(p.f_min, rel=1e-9)
    assert np.sum(g == 0) == np.sum(g > -1e-9) == chosen["n_active"]

    # Strictly feasible points, and so a positive volume, at every scale.
    steps = -g[g < 0].max() * np.logspace(-1, -6, 6)
    near = p.x_min + np.outer(steps, towards_vertex(p))
    assert excesses(p, near).max() < 0
    slope = (p(near[-1]) - p(p.x_min)) / steps[-1]
    assert slope > abs(p.f_min) / p.radii[1] / 2
    if p.jac:
        assert_allclose(p.jac(p.x_min), slope * towards_vertex(p), atol=1e-2 * slope)


@pytest.mark.parametrize("smoothness", ["ND", "D", "D2"])
@pytest.mark.parametrize("f_min", [-1e-6, -1e6])
def test_the_narrowest_well(smoothness, f_min):
    p = make_emmental(
        number=1, distance=0.99, radius=1e-4, f_min=f_min, smoothness=smoothness
    )
    assert p.constraints[0].fun(p.x_min).max() == 0
    assert p(p.x_min) == pytest.approx(f_min, rel=1e-7)


@settings(max_examples=40)
@given(parameters(most_features=4))
def test_sampling_and_polishing_find_nothing_lower(chosen):
    p = make_emmental(**chosen)
    rng = np.random.default_rng(0)
    n, scale = p.n_features, abs(p.f_min)
    # The box, each well, and ever smaller surroundings of the minimizer.
    spreads = [
        (np.zeros(n), np.ones((5000, 1))),
        (p.x_min, p.radii[1] * np.logspace(0, -6, 3000)[:, np.newaxis]),
        *zip(
            p.local_minimizers, np.outer(p.radii, np.ones(200))[..., None], strict=True
        ),
    ]
    starts = []
    for centre, widths in spreads:
        X = np.clip(centre + widths * rng.uniform(-1, 1, (len(widths), n)), -1, 1)
        X = X[excesses(p, X).max(axis=1) <= 0]
        if len(X):
            starts.append(X[p(X.T).argmin()])
    starts.sort(key=p)
    assert p(starts[0]) >= p.f_min - 1e-12 * scale
    for start in starts[:3]:
        x = optimize.minimize(
            lambda x: p(x) / scale,
            start,
            method="SLSQP",
            bounds=p.bounds,
            constraints=p.constraints,
            options={"maxiter": 30, "ftol": 1e-12},
        ).x
        # SLSQP may end a little inside a ball, and gain the slope times that depth.
        depth = max(excesses(p, x).max(), 0)
        slope = 100 * (1 + scale) / p.radii[1]
        assert p(x) >= p.f_min - 1e-12 * scale - slope * depth


@given(parameters())
def test_balls_follow_the_thesis(chosen):
    p = make_emmental(**chosen)
    wells, radii = p.local_minimizers, p.radii
    (G1, r1), (G2, r2), (G3, r3), (G4, r4) = (
        (p.constraint_centers[mask], p.constraint_radii[mask])
        for mask in p.constraint_types == np.array([[1], [2], [3], [4]])
    )
    names = [f"n_{kind}_constraints" for kind in ("well", "corner", "random")]
    assert [len(r1), len(r2), len(r3)] == [chosen[name] for name in names]

    gaps = cdist(wells[:1], wells)[0] - radii
    deepest = p.local_minima.argmin()
    assert gaps[deepest] == pytest.approx(gaps[2:].min())
    d_star = np.linalg.norm(p.x_min - wells[1])
    share = (radii[1] - d_star) / chosen["distance"]
    third = (1 + share) * wells[1] - share * wells[0]
    assert_allclose(G1[:3], [wells[0], wells[deepest], third], atol=1e-12)
    assert_allclose(r1[:3], [gaps[1:].min(), radii[deepest], radii[1]])
    covered = cdist(G1[3:], wells).argmin(axis=1)
    assert len({0, 1, deepest, *covered}) == len(r1)
    assert_array_equal(G1[3:], wells[covered])
    assert_array_equal(r1[3:], radii[covered])

    assert np.all(np.abs(G2) == 1)
    assert len({tuple(corner) for corner in G2}) == len(G2)
    nearest, room = cdist(G2, wells).min(axis=1), cdist(G2, [p.x_min])[:, 0]
    assert_allclose(r2, np.where(nearest < room, nearest, room / 2))

    assert np.all(cdist(G3, wells[1:2])[:, 0] > r3 + radii[1])
    assert np.all(r3 <= 2 * radii.mean())
    assert np.all(r3 >= radii.mean())

    assert_allclose(r4, d_star)
    assert np.all((G4 - p.x_min) @ (wells[1] - p.x_min) > 0)


def test_the_gradient_of_figure_2_21():
    # The printed gradient is that at half the well's radius, not at the root of (2.15).
    p = make_emmental(**FIGURE_2_21)
    halfway = p.local_minimizers[1] + 0.2 * towards_vertex(p)
    assert_allclose(p.jac(halfway), [-7.843, -2.716], atol=5e-4)
    assert_allclose(p.jac(p.x_min), [-7.843, -2.716], rtol=3e-3)


def test_nd_minimizer_has_its_closed_form():
    p = make_emmental(**FIGURE_2_21, smoothness="ND")
    d_star = (1 - 2 * 0.8 / 0.4 + (0.8**2 + 2) / 0.4**2) ** -0.5  # (2.14) and (2.15)
    assert_allclose(p.x_min, p.local_minimizers[1] + d_star * towards_vertex(p))


@pytest.mark.parametrize("smoothness", ["ND", "D", "D2"])
def test_box_variant_is_gkls_with_two_deeper_wells(smoothness):
    chosen = FIGURE_2_21 | {"smoothness": smoothness, "f_min": -2.0}
    box, gkls = make_emmental(**chosen, constrained=False), make_gkls(**chosen)
    assert box.constraints == ()
    assert box(box.x_min) == box.f_min == -6
    assert box(gkls.x_min) == -4
    X, y = box.sample(5000, random_state=0)
    assert y.min() > box.f_min
    assert_array_equal(y, make_emmental(**chosen)(X.T))
    changed = [1, box.local_minima.argmin()]
    inside = (cdist(X, box.local_minimizers[changed]) < box.radii[changed]).any(axis=1)
    assert_array_equal(y != gkls(X.T), inside)


def test_defined_out_changes_only_infeasible_points():
    chosen = ALL_TYPES | {"smoothness": "D2"}
    p, hidden = make_emmental(**chosen), make_emmental(**chosen, defined_out=False)
    X, y = hidden.sample(500, feasible=False, random_state=0)
    out = excesses(p, X).max(axis=1) > 0
    assert 0 < out.sum() < 500
    assert_array_equal(y, np.where(out, 2.0**52, p(X.T)))
    assert_array_equal(hidden.jac(X.T), np.where(out, 0, p.jac(X.T)))
    assert_array_equal(hidden.hess(X.T), np.where(out, 0, p.hess(X.T)))


def test_constraint_and_jacobian():
    p = make_emmental(3, **ALL_TYPES)
    (constraint,) = p.constraints
    assert isinstance(constraint, NonlinearConstraint)
    X = p.sample(20, feasible=False, random_state=0)[0]
    assert_allclose(constraint.fun(X.T), excesses(p, X).T, atol=1e-15)
    assert_array_equal(constraint.jac(X.T)[..., 7], constraint.jac(X[7]))
    for x in X:
        differences = optimize.approx_fprime(x, constraint.fun)
        assert_allclose(constraint.jac(x), differences, atol=1e-6)
    assert_array_equal(constraint.jac(p.constraint_centers[0])[0], 0)


# SciPy's estimate of the constraint's Hessian remarks on the last, tiny steps. To give
# the Hessian would make SLSQP and shgo warn that they ignore it.
@pytest.mark.filterwarnings("ignore:delta_grad == 0.0")
@pytest.mark.parametrize("method", ["SLSQP", "COBYLA", "trust-constr"])
def test_scipy_descends_to_the_minimizer(method):
    p = make_emmental(**FIGURE_2_21, smoothness="D2")
    res = optimize.minimize(
        p,
        p.x_min + np.array([-0.02, 0.01]),
        method=method,
        constraints=p.constraints,
        **{
            "SLSQP": {"jac": p.jac},
            "COBYLA": {"options": {"rhobeg": 0.01}},
            "trust-constr": {"jac": p.jac, "hess": p.hess},
        }[method],
    )
    assert res.fun == pytest.approx(p.f_min, abs=1e-3)


def test_scipy_global_solvers_take_the_constraints():
    p = make_emmental(**FIGURE_2_21)
    common = {"bounds": p.bounds, "constraints": p.constraints}
    evolved = optimize.differential_evolution(
        p,
        # The default, greedy strategy finds the minimum only with some seeds.
        strategy="rand1bin",
        popsize=50,
        vectorized=True,
        updating="deferred",
        polish=False,
        tol=1e-5,
        seed=0,
        **common,
    )
    assert evolved.fun == pytest.approx(p.f_min, abs=1e-3)
    sampled = optimize.shgo(p, n=128, sampling_method="sobol", **common)
    assert sampled.fun == pytest.approx(p.f_min, abs=1e-6)


@pytest.mark.parametrize("defined_out", [True, False])
def test_compiled_pickled_and_python_constraints_give_the_same_trials(defined_out):
    p = make_emmental(**ALL_TYPES, defined_out=defined_out)
    copy = pickle.loads(pickle.dumps(p))
    in_python = NonlinearConstraint(lambda x: p.constraints[0].fun(x), -np.inf, 0)
    first, *others = (
        global_minimize(fun, p.bounds, constraints=given, maxfev=500, history=True)
        for fun, given in [(p, p.constraints), (copy, copy.constraints), (p, in_python)]
    )
    assert first.maxcv <= 1e-8
    for other in others:
        assert_array_equal(other.x_iters, first.x_iters)
        assert_array_equal(other.func_vals, first.func_vals)


def test_the_driver_does_not_enter_python():
    p = pickle.loads(pickle.dumps(make_emmental(**ALL_TYPES)))
    assert not adapt_constraints(
        list(p.constraints), make_box(p.bounds, None)
    ).needs_gil
    files, before = [], sys.getprofile()
    sys.setprofile(lambda frame, event, arg: files.append(frame.f_code.co_filename))
    try:
        global_minimize(p, p.bounds, constraints=p.constraints, maxfev=200)
    finally:
        sys.setprofile(before)
    assert any(name.endswith("_task.py") for name in files)
    assert not any(name.endswith(("_pointwise.py", "_problem.py")) for name in files)


def test_the_users_own_limits_are_honoured():
    p = make_emmental(**FIGURE_2_21)
    wider = NonlinearConstraint(p.constraints[0].fun, -np.inf, [0, 0, -0.05])
    res = global_minimize(p, p.bounds, constraints=wider, maxfev=300)
    assert excesses(p, res.x)[0, 2] <= -0.05 + 1e-8


def test_number_picks_the_function_and_random_state_the_holes():
    first, again, other = (
        make_emmental(**ALL_TYPES | {"random_state": seed}) for seed in (0, 0, 1)
    )
    assert_array_equal(first.constraint_centers, again.constraint_centers)
    assert_array_equal(first.constraint_centers[:5], other.constraint_centers[:5])
    assert np.all(first.constraint_centers[7:] != other.constraint_centers[7:])
    assert_array_equal(first.x_min, other.x_min)
    assert make_emmental(random_state=0).name != make_emmental(random_state=1).name


def test_sample_is_uniform_in_the_feasible_set():
    p = make_emmental(**ALL_TYPES)
    X, y = p.sample(20_000, random_state=0)
    assert excesses(p, X).max() <= 0
    assert_array_equal(y, p(X.T))
    side = np.linspace(-0.9975, 0.9975, 400)
    grid = np.reshape(np.meshgrid(side, side), (2, -1)).T
    grid = grid[excesses(p, grid).max(axis=1) <= 0]
    assert_allclose(X.mean(axis=0), grid.mean(axis=0), atol=0.02)
    assert_allclose(X.std(axis=0), grid.std(axis=0), atol=0.02)


def test_sample_refuses_a_feasible_set_that_it_cannot_hit():
    p = make_emmental(
        number=1, radius=1e-4, n_minima=5, n_random_constraints=10_000, random_state=0
    )
    with pytest.raises(ValueError, match="feasible=False"):
        p.sample(random_state=0)


@pytest.mark.parametrize(
    "bad",
    [
        {"n_features": 1},
        {"n_features": 10**9},
        {"number": 0},
        {"n_minima": 2},
        {"n_minima": 10**9},
        {"radius": 1e-5},
        {"radius": 0.4},
        {"f_min": -1e-7},
        {"f_min": -1e7},
        {"smoothness": "C"},
        {"n_well_constraints": 2},
        {"n_well_constraints": 11},
        {"n_corner_constraints": 5},
        {"n_random_constraints": -1},
        {"n_random_constraints": 10_001},
        {"n_active": 0},
        {"n_active": 101, "n_features": 1000},
        {"defined_out": "no"},
        {"constrained": None},
        {"n_active": 2, "constrained": False},
        {"defined_out": False, "constrained": False},
        {"random_state": -1},
    ],
    ids=str,
)
def test_bad_parameters_are_named(bad):
    with pytest.raises((ValueError, TypeError), match=next(iter(bad))):
        make_emmental(**bad)


def test_a_constraint_that_does_not_fit_is_refused():
    p = make_emmental(number=1)
    fun = p.constraints[0].fun
    for constraints, message in [
        (make_emmental(3, number=1).constraints, "has 3 variables"),
        (NonlinearConstraint(fun, -np.inf, [0, 0]), "2 limits for 3 outputs"),
        ({"type": "ineq", "fun": fun, "args": (1,)}, "takes no args"),
    ]:
        with pytest.raises(ValueError, match=rf"constraints\[0\].*{message}"):
            global_minimize(p, p.bounds, constraints=constraints)
    with pytest.raises(ValueError, match="x must have 2"):
        fun([0, 0, 0])
