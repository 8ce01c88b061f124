"""What `bolzano` proves, and what it refuses to claim."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

from sklearn_globopt._core._task import Task
from sklearn_globopt.datasets import load_problems
from sklearn_globopt.optimize import bolzano
from sklearn_globopt.optimize._bolzano._solver import make_search
from sklearn_globopt.optimize._curves._choice import check_curve

CURVES = ["hilbert", "cherruault"]
every_curve = pytest.mark.parametrize("curve", CURVES)
every_shape = pytest.mark.parametrize(
    ("n", "curve"), [(1, "hilbert"), (2, "hilbert"), (2, "cherruault")]
)
univariate = pytest.mark.parametrize("problem", load_problems("univariate"), ids=repr)
PLANE = {problem.name: problem for problem in load_problems("bisection")}


def never(x):
    pytest.fail("called before the input was refused")


def without_descents(fun, bounds, lipschitz, curve, tol, maxfev=10**6):
    task = Task(fun, None, (), bounds, {})
    walk = check_curve(curve, task.box.n_free)
    search = make_search(task, lipschitz, -math.inf, walk, tol, descends=False)
    return task.solve(lambda: search, maxfev)


class Pits:
    """Cones sunk into a plateau, all as steep as the constant allows.

    Nothing leads to a pit, and some tips lie on the boundary, which no curve touches.
    """

    def __init__(self, n, seed):
        rng = np.random.default_rng(seed)
        scale = 10 ** rng.uniform(-6, 6)
        sides = scale * rng.uniform(0.2, 1, n)
        lower = scale * rng.normal(0, 10, n)
        self.bounds = np.column_stack([lower, lower + sides])
        self.lipschitz = 10 ** rng.uniform(-6, 6)
        self.range = self.lipschitz * sides.max()
        self.plateau = self.range * rng.normal(0, 10)
        places = rng.uniform(-0.2, 1.2, (3, n)).clip(0, 1)
        tips = (lower + sides * places).clip(*self.bounds.T)
        values = self.plateau - self.range * rng.uniform(0.01, 0.1 * n, 3)
        self.pits = list(zip(tips.tolist(), values.tolist(), strict=True))
        self.f_min = values.min()

    def __call__(self, x):
        x = x.tolist()
        cones = (f + self.lipschitz * math.dist(x, tip) for tip, f in self.pits)
        return min(self.plateau, *cones)


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize(
    ("n", "curve"), [(1, "hilbert"), *[(n, c) for n in (2, 3) for c in CURVES]]
)
def test_the_lower_bound_is_never_above_the_minimum(n, curve, seed):
    f = Pits(n, seed)
    tol = f.range * {1: 1e-3, 2: 0.03, 3: 0.3}[n]
    common = {"lipschitz": f.lipschitz, "curve": curve, "tol": tol}
    f_lower = f.f_min - f.range * (seed % 4) / 3 if seed % 2 else None
    runs = [
        bolzano(f, bounds=f.bounds, f_lower=f_lower, maxfev=maxfev, **common)
        for maxfev in (1, 30, 300, 3000)
    ]
    runs.append(without_descents(f, f.bounds, maxfev=10_000, **common))
    for res in runs:
        assert res.lower_bound <= f.f_min <= res.fun
        assert "contradict" not in res.message
        assert res.status in (0, 1)
        assert res.fun - res.lower_bound <= tol or not res.success
    # -inf would pass all of the above.
    assert runs[-1].lower_bound > -np.inf


@pytest.mark.parametrize("seed", range(6))
@every_shape
def test_no_function_through_the_trials_goes_below_the_bound(n, curve, seed):
    # The lowest such function is the upper envelope of a cone under each trial.
    f = Pits(n, seed)
    options = {"lipschitz": f.lipschitz, "curve": curve, "tol": 0.1 * f.range / n}
    res = bolzano(f, bounds=f.bounds, history=True, **options)
    axes = [np.linspace(*ends, 1001 if n == 1 else 31) for ends in f.bounds]
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, n)
    cones = res.func_vals - f.lipschitz * cdist(grid, res.x_iters)
    assert res.success
    assert res.lower_bound <= cones.max(axis=1).min()


@univariate
@pytest.mark.parametrize("tol", [1e-2, 1e-5])
def test_the_univariate_problems_are_solved_to_the_gap(problem, tol):
    res = bolzano(problem, bounds=problem.bounds, lipschitz=problem.lipschitz, tol=tol)
    alone = without_descents(problem, problem.bounds, problem.lipschitz, "hilbert", tol)
    for run in (res, alone):
        assert run.success
        assert run.fun - tol <= run.lower_bound <= problem.f_min


@univariate
def test_an_estimated_constant_finds_the_minimum_and_proves_nothing(problem):
    res = bolzano(problem, bounds=problem.bounds, tol=1e-2)
    assert (res.success, res.lower_bound) == (True, -np.inf)
    assert res.fun == pytest.approx(problem.f_min, abs=1e-2)
    assert "not a proof" in res.message


# Each constant is the norm of bounds on the two partial derivatives.
@every_curve
@pytest.mark.parametrize(
    ("name", "lipschitz"),
    [
        ("Adjiman", math.hypot(2, 2.3)),
        ("Bohachevsky 1", math.hypot(2 + 0.9 * math.pi, 4 + 1.6 * math.pi)),
        ("Nesterov 3", math.hypot(2.25, 1)),
        ("Ursem F1", math.hypot(2.5, 3)),
    ],
)
def test_plane_problems_are_solved_to_the_gap(name, lipschitz, curve):
    problem, tol = PLANE[name], 2e-2
    options = {"lipschitz": lipschitz, "curve": curve, "tol": tol}
    for res in (
        bolzano(problem, bounds=problem.bounds, **options),
        without_descents(problem, problem.bounds, **options),
    ):
        assert res.success
        assert res.fun - tol <= res.lower_bound <= problem.f_min


def test_steps_below_the_spacing_of_floats_do_not_stall():
    # The last steps are below 1e-24 of the curve, near its far end.
    res = without_descents(
        lambda x: math.dist(x, (0.9, 0.1)), [(0, 1)] * 2, 1, "hilbert", 1e-12
    )
    assert res.success
    assert -1e-12 <= res.lower_bound <= 0 <= res.fun <= 1e-12


@every_curve
def test_a_spent_budget_leaves_the_bound_of_the_last_finished_proof(curve):
    problem, ends = PLANE["Booth"], []
    options = {"bounds": problem.bounds, "lipschitz": 306, "curve": curve}

    def callback(intermediate_result):
        ends.append(intermediate_result.nfev)

    res = bolzano(problem, maxfev=50_000, callback=callback, **options)
    assert (res.success, res.status) == (False, 1)
    before, at = (bolzano(problem, maxfev=ends[-1] + k, **options) for k in (-1, 0))
    assert before.lower_bound < at.lower_bound == res.lower_bound < 0


def two_wells(x):
    """The constant is 1, and the minimum -0.25 at 0.1; the probe is in the other."""
    n = len(x)
    return min(math.dist(x, [0.1] * n) - 0.25, 0.1 * math.dist(x, [0.6] * n))


@every_shape
def test_a_valid_f_lower_saves_the_proof(n, curve):
    options = {"bounds": [(0, 1)] * n, "lipschitz": 1, "curve": curve}
    res = bolzano(two_wells, f_lower=-0.25, **options)
    assert (res.success, res.lower_bound) == (True, -0.25)
    assert "f_lower" in res.message
    assert res.nfev < bolzano(two_wells, **options).nfev


@every_shape
def test_a_very_low_f_lower_costs_little(n, curve):
    options = {"bounds": [(0, 1)] * n, "lipschitz": 1, "curve": curve, "tol": 0.01}
    res = bolzano(two_wells, f_lower=-1.7e308, **options)
    assert -0.26 <= res.lower_bound <= -0.25
    assert res.nfev <= 2 * bolzano(two_wells, **options).nfev


@every_shape
@pytest.mark.parametrize(
    ("name", "options"),
    [("f_lower", {"lipschitz": 1, "f_lower": -0.1}), ("lipschitz", {"lipschitz": 0.5})],
)
def test_a_contradiction_voids_the_proof_but_not_the_search(n, curve, name, options):
    res = bolzano(two_wells, bounds=[(0, 1)] * n, curve=curve, tol=0.01, **options)
    assert (res.success, res.status, res.lower_bound) == (False, 7, -np.inf)
    assert f"`{name}`" in res.message
    assert_allclose(res.x, 0.1, atol=1e-6)


@every_shape
@pytest.mark.parametrize("undefined", [np.nan, np.inf])
def test_an_undefined_value_contradicts_the_constant(n, curve, undefined):
    res = bolzano(
        lambda x: undefined if x[0] > 0.2 else two_wells(x),
        bounds=[(0, 1)] * n,
        lipschitz=1,
        curve=curve,
        tol=0.05,
    )
    assert (res.status, res.lower_bound) == (7, -np.inf)
    assert "not finite" in res.message
    assert_allclose(res.x, 0.1, atol=1e-6)


@every_shape
@pytest.mark.parametrize("factor", [2.0**-200, 2.0**200])
@pytest.mark.parametrize("is_given", [True, False])
def test_the_units_of_the_values_do_not_matter(n, curve, factor, is_given):
    res = bolzano(
        lambda x: factor * two_wells(x),
        bounds=[(0, 1)] * n,
        lipschitz=factor if is_given else None,
        curve=curve,
        tol=0.05 * factor,
        maxfev=20_000,
    )
    assert res.success
    assert res.fun == pytest.approx(-0.25 * factor, rel=1e-6, abs=0)


@pytest.mark.parametrize("n", [1, 2])
def test_tol_is_raised_to_the_limit_of_rounding(n):
    res = bolzano(
        lambda x: 1e6 + math.dist(x, [0.3] * n), bounds=[(0, 1)] * n, lipschitz=1, tol=0
    )
    assert res.success
    assert "limit of rounding" in res.message
    assert 1e6 - 1e-7 < res.lower_bound <= 1e6


@every_curve
def test_a_curve_too_coarse_for_the_gap_is_no_success(curve):
    res = bolzano(
        lambda x: 0.01, bounds=[(0, 1)] * 20, lipschitz=1, f_lower=0, curve=curve
    )
    assert (res.success, res.status, res.lower_bound) == (False, 9, 0)
    assert "limit of the curve" in res.message


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("lipschitz", v) for v in (0, -1, np.nan, np.inf, 1e305, 1e-305, "1", [1])],
        *[("f_lower", v) for v in (np.nan, np.inf, "0")],
        *[("curve", v) for v in ("peano", None)],
        ("tol", np.inf),
    ],
)
@pytest.mark.parametrize("n", [1, 2])
def test_bad_options_are_refused(n, name, value):
    with pytest.raises((TypeError, ValueError), match=name):
        bolzano(never, bounds=[(0, 1)] * n, **{name: value})


@every_curve
def test_the_limit_on_variables_is_named(curve):
    with pytest.raises(ValueError, match="limit of 60 variables"):
        bolzano(never, bounds=[(0, 1)] * 61, curve=curve)
    res = bolzano(np.sum, bounds=[(0, 1)] * 60, lipschitz=8, curve=curve, maxfev=500)
    assert not res.success
    assert res.lower_bound <= 0
