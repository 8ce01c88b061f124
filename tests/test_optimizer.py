"""Ask and tell."""

import copy
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import LinearConstraint, OptimizeWarning, rosen

from sklearn_globopt import Optimizer, global_minimize

BOX = [(0, 1)] * 2


def q(x):
    return float(np.sum((x - 0.3) ** 2))


def drive(optimizer, fun=q, n=1, rounds=10**6):
    asked = []
    while not optimizer.done and len(asked) < rounds:
        asked.append(optimizer.ask(n))
        optimizer.tell(asked[-1], [fun(x) for x in asked[-1]])
    return np.concatenate(asked)


@pytest.mark.parametrize("method", ["hybrid", "gosh"])
@pytest.mark.parametrize("n", [1, 4])
def test_it_asks_for_the_points_of_the_front_door(method, n):
    box, options = [(-2, 2.5)] * 3, {"method": method, "maxfev": 80}
    expected = global_minimize(rosen, box, history=True, batch_size=n, **options)
    assert_array_equal(drive(Optimizer(box, **options), rosen, n), expected.x_iters)


def test_without_a_budget_it_goes_on():
    optimizer = Optimizer([(0, 1)])
    asked = drive(optimizer, n=50, rounds=30)
    assert asked.shape == np.unique(asked, axis=0).shape == (1500, 1)
    res = optimizer.result()
    assert (res.status, res.nfev, optimizer.done) == (11, 1500, False)
    assert_allclose(res.x, 0.3, atol=1e-6)


@pytest.mark.parametrize("lost_share", [0, 0.05])
@pytest.mark.parametrize("method", ["hybrid", "gosh"])
def test_a_queue_with_late_failed_and_lost_jobs_finds_the_minimum(method, lost_share):
    rng = np.random.default_rng(0)
    optimizer = Optimizer([(-2, 2)] * 2, method=method)
    running = list(optimizer.ask(6))
    for _ in range(3000):
        x = running.pop(rng.integers(6))
        if rng.random() >= lost_share:
            optimizer.tell(x, np.nan if x[0] < -1 else q(x))
        running.extend(optimizer.ask())
    assert optimizer.result().fun < 1e-8


def test_the_order_within_a_batch_does_not_matter():
    forward, backward = Optimizer(BOX), Optimizer(BOX)
    for _ in range(30):
        X = forward.ask(5)
        assert_array_equal(backward.ask(5), X)
        forward.tell(X, [q(x) for x in X])
        for x in X[::-1]:
            backward.tell(x, q(x))


def test_an_answer_counts_however_late():
    optimizer = Optimizer(BOX)
    late = optimizer.ask()
    drive(optimizer, rounds=100)
    assert_array_equal(optimizer.pending, late)
    optimizer.tell(late, -1)
    assert (optimizer.result().fun, len(optimizer.pending)) == (-1, 0)


@pytest.mark.parametrize("method", ["hybrid", "gosh", "multistart"])
def test_a_warm_start_leads_into_a_well_that_sampling_would_miss(method):
    def well(x):
        return q(x) - 2 * np.exp(-np.sum((x - 0.83) ** 2) / 0.02**2)

    optimizer = Optimizer([(0, 1)] * 4, method=method, maxfev=400)
    X = np.vstack([np.random.default_rng(0).random((20, 4)), [0.835] * 4])
    optimizer.tell(X, [well(x) for x in X])
    drive(optimizer, well)
    assert optimizer.result().fun <= well(np.full(4, 0.83))


def test_told_points_are_not_asked():
    X = drive(Optimizer(BOX, maxfev=50))
    optimizer = Optimizer(BOX, maxfev=100)
    optimizer.tell(X, [q(x) for x in X])
    asked = drive(optimizer)
    assert len(np.unique(np.vstack([X, asked]), axis=0)) == 100 == len(X) + len(asked)


def test_rounded_points_answer_the_asked_ones():
    optimizer = Optimizer([(0.1, 0.7)] * 2)
    X = optimizer.ask(1).astype(np.float32) + 1e-6
    optimizer.tell(X, q(X))
    assert len(optimizer.pending) == 0
    assert_array_equal(optimizer.result().x, X[0])


def test_a_rounded_point_stays_whole_where_it_must_be():
    optimizer = Optimizer([(0, 9), (0, 1)], integrality=[True, False])
    X = optimizer.ask()
    optimizer.tell(X + np.array([5e-5, 0]), 1.0)
    assert_array_equal(optimizer.result().x, X[0])


def drive_rounded(digits, n=1, **options):
    optimizer = Optimizer([(-2, 2)] * 3, maxfev=600, **options)
    while not optimizer.done:
        X = optimizer.ask(n).round(digits)
        optimizer.tell(X, [rosen(x) for x in X])
    return optimizer


def test_rounding_beyond_tol_is_reported_and_no_convergence():
    with pytest.warns(OptimizeWarning, match="tol="):
        optimizer = drive_rounded(5)
    assert len(optimizer.pending) == 0
    assert not optimizer.result().success


def test_rounding_within_tol_does_no_harm():
    assert drive_rounded(5, tol=3e-5).result().fun < 1e-4


def test_points_that_match_nothing_asked_are_reported():
    with pytest.warns(OptimizeWarning, match="stay pending|tol="):
        drive_rounded(2, n=4)


def test_only_feasible_points_are_asked():
    optimizer = Optimizer(BOX, constraints=LinearConstraint([1, 1], 1), maxfev=1000)
    assert drive(optimizer, n=3).sum(axis=1).min() >= 1 - 1e-8
    assert_allclose(optimizer.result().fun, 0.08, atol=1e-6)


def test_an_empty_feasible_set_is_no_hang():
    optimizer = Optimizer(BOX, constraints=LinearConstraint([1, 1], 3))
    with pytest.warns(OptimizeWarning, match="infeasible"):
        assert optimizer.ask().shape == (0, 2)


@pytest.mark.parametrize("n", [1, 4, 100])
def test_a_lattice_is_asked_once(n):
    optimizer = Optimizer([(0, 3), (1, 1), (-1, 1)], integrality=True)
    asked = drive(optimizer, n=n)
    assert len(np.unique(asked, axis=0)) == len(asked) == 12
    assert optimizer.result().success


def test_a_box_of_one_point_is_asked_once():
    optimizer = Optimizer([(1, 1), (2, 2)])
    assert drive(optimizer, n=3).tolist() == [[1, 2]]
    assert optimizer.result().success


def test_pending_points_count_against_the_budget():
    optimizer = Optimizer(BOX, maxfev=10, x0=[0.1, 0.9])
    assert [len(optimizer.ask(4)) for _ in range(4)] == [4, 4, 2, 0]
    assert optimizer.pending[0].tolist() == [0.1, 0.9]
    assert optimizer.done
    assert optimizer.result().status == 11


def test_a_target_or_the_methods_rule_ends_the_run():
    optimizer = Optimizer(BOX, f_target=1e-6)
    drive(optimizer)
    assert optimizer.result().status == 4
    optimizer = Optimizer((0, 1), lipschitz=2)
    drive(optimizer)
    res = optimizer.result()
    assert res.status == 0
    assert -1e-3 < res.lower_bound <= 0


def test_a_sequential_method_says_so_and_still_fills_the_batch():
    optimizer = Optimizer((0, 1), method="geom-ltma")
    with pytest.warns(OptimizeWarning, match="sequential"):
        assert optimizer.ask(5).shape == (5, 1)


def test_a_result_before_any_answer_is_no_success():
    res = Optimizer(BOX).result()
    assert (res.nfev, res.success) == (0, False)
    assert np.isnan([res.fun, *res.x]).all()


@settings(max_examples=30)
@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), max_size=25))
def test_a_pickle_goes_on_as_the_original(steps):
    original = Optimizer(BOX, rng=np.random.default_rng(1), history=True)
    stored = copy.deepcopy(original)
    for n_asked, n_told in steps:
        assert_array_equal(stored.ask(n_asked), original.ask(n_asked))
        X = original.pending[::-1][:n_told]
        for optimizer in (original, stored):
            optimizer.tell(X, [q(x) for x in X])
        stored = pickle.loads(pickle.dumps(stored))
    assert_array_equal(stored.result().x_iters, original.result().x_iters)


def test_a_pickle_from_a_release_with_another_search_keeps_everything():
    optimizer = Optimizer.__new__(Optimizer)
    events = [(2, [(0.11, 0.2), (0.7, 0.31)], None), (0, [(0.7, 0.31)], [-3.0])]
    options = {"constraints": [], "batch_size": 2}
    optimizer.__setstate__(
        {
            "version": 1,
            "bounds": [[0.0, 1.0]] * 2,
            "method": "auto",
            "options": options,
            "events": events,
        }
    )
    assert optimizer.pending.tolist() == [[0.11, 0.2]]
    assert optimizer.result().fun == -3
    optimizer.ask(3)
    again = pickle.loads(pickle.dumps(optimizer))
    assert_array_equal(again.pending, optimizer.pending)


def test_an_error_in_a_constraint_loses_nothing():
    def constraint(x):
        if is_broken:
            raise KeyError
        return 1.0

    is_broken = False
    options = {"constraints": {"type": "ineq", "fun": constraint}}
    optimizer, twin = Optimizer(BOX, **options), Optimizer(BOX, **options)
    drive(optimizer, rounds=5), drive(twin, rounds=5)
    is_broken = True
    with pytest.raises(KeyError):
        optimizer.ask(3)
    is_broken = False
    assert_array_equal(optimizer.ask(3), twin.ask(3))


@pytest.mark.parametrize(
    ("X", "y", "name"),
    [
        ([[0.5, 0.5], [0.5, 2]], [1, 2], "X"),
        ([[0.5, np.nan]], [1], "X"),
        ([[0.5, 0.5, 0.5]], [1], "X"),
        ("text", [1], "X"),
        ([[0.5, 0.5]], [1, 2], "y"),
        ([[0.5, 0.5]], ["a"], "y"),
        ([[0.5, 0.5]], [1j], "y"),
    ],
)
def test_a_bad_tell_changes_nothing(X, y, name):
    optimizer = Optimizer(BOX)
    with pytest.raises(ValueError, match=f"^{name} must"):
        optimizer.tell(X, y)
    assert optimizer.result().nfev == 0


@pytest.mark.parametrize(
    "options",
    [
        {"method": "interval"},
        {"method": "simplex"},
        {"maxfev": 0},
        {"jac": True},
        {"workers": 2},
        {"checkpoint": "run.jsonl"},
    ],
)
def test_bad_options_are_refused_at_once(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        Optimizer(BOX, **options)


@pytest.mark.parametrize("name", ["method", "variant"])
def test_a_method_that_needs_derivatives_is_refused(name):
    with pytest.raises(ValueError, match="told values"):
        Optimizer((0, 1), **{name: "smooth-ltm"})


@pytest.mark.parametrize("n", [-1, 1.5, None, 10**12])
def test_a_bad_count_is_refused(n):
    with pytest.raises((TypeError, ValueError), match="n must"):
        Optimizer(BOX).ask(n)
