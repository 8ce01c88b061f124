import math
import runpy
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

from sklearn_globopt import global_minimize, global_minimize_scalar
from sklearn_globopt.benchmark import (
    OperationalZoneDisplay,
    PerformanceProfileDisplay,
    SearchDisplay,
    compare,
)
from sklearn_globopt.datasets import make_gkls

INF = np.inf
GALLERY = sorted((Path(__file__).parents[1] / "examples").glob("plot_*.py"))


@pytest.fixture(autouse=True)
def _headless():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def table(maxfev, **trials):
    return pd.DataFrame(
        {
            "solver": label,
            "run": run,
            "problem": problem,
            "solved": count < INF,
            "nfev": min(count, maxfev),
            "maxfev": maxfev,
        }
        for label, rows in trials.items()
        for run, row in enumerate(rows)
        for problem, count in enumerate(row)
    )


def height(line, x):
    return line.get_ydata()[np.searchsorted(line.get_xdata(), x, "right") - 1]


def test_zone_spans_the_characteristics_of_the_runs_around_their_mean():
    trials = np.random.default_rng(0).integers(1, 40, (5, 12)).astype(float)
    trials[trials > 30] = INF
    runs = table(30, many=trials, one=trials[:1]).sample(frac=1, random_state=0)
    display = OperationalZoneDisplay.from_comparison(runs)
    assert list(display.zones_) == ["many"]
    (outline,) = display.zones_["many"].get_paths()
    for budget in np.arange(1.5, 30):
        solved = (trials <= budget).sum(axis=1)
        assert height(display.lines_["one"], budget) == solved[0]
        assert height(display.lines_["many"], budget) == pytest.approx(solved.mean())
        for level in np.arange(0.5, 12):
            is_inside = solved.min() < level < solved.max()
            assert outline.contains_point((budget, level)) == is_inside


def test_aggregation_charges_each_failed_start_its_whole_length():
    many = [[4, 11, INF], [1, 10, 25], [2, 3, 7], [INF] * 3, [12] * 3, [30, 1, INF]]
    runs = table(30, many=[*many, [1, 1, 1]], one=[[5, 25, INF]])
    display = OperationalZoneDisplay.from_comparison(runs, restart_after=10)
    assert display.trials["many"].tolist() == [[4, 20, 27], [INF, 21, INF]]
    assert display.trials["one"].tolist() == [[5, 25, INF]]
    for length in [0, 2, 31]:
        with pytest.raises(ValueError, match="restart_after"):
            OperationalZoneDisplay.from_comparison(runs, restart_after=length)


def test_profile_is_the_distribution_of_the_ratio_to_the_best():
    runs = table(99, a=[[10, 40, INF, INF]], b=[[30, 20, 50, INF], [10, 80, INF, INF]])
    lines = PerformanceProfileDisplay.from_comparison(runs).lines_
    assert [8 * height(lines["a"], ratio) for ratio in [1, 1.9, 2, 3]] == [3, 3, 4, 4]
    assert [8 * height(lines["b"], ratio) for ratio in [1, 1.9, 2, 3]] == [3, 3, 4, 5]


@pytest.mark.parametrize("kind", [OperationalZoneDisplay, PerformanceProfileDisplay])
def test_displays_of_a_comparison_take_any_outcome_and_refuse_bad_input(
    kind, monkeypatch
):
    runs = compare(["gosh", "ga"], make_gkls(2, number=1), maxfev=1, n_runs=2)
    ax = pyplot.gca()
    display = kind.from_comparison(runs, solvers="ga", ax=ax)
    assert (display.ax_, list(display.lines_)) == (ax, ["ga"])
    assert not display.lines_["ga"].get_ydata().any()
    frame = pd.DataFrame(runs)
    for name, value in [
        ("comparison", runs.summary()),
        ("comparison", frame[:0]),
        ("comparison", pd.concat([frame, frame])),
        ("comparison", table(9, a=[[1, 2]], b=[[1]])),
        ("solvers", ["de"]),
        ("ax", 1),
    ]:
        with pytest.raises((TypeError, ValueError), match=f"{name} must"):
            kind.from_comparison(**{"comparison": runs, name: value})
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"sklearn_globopt\[plot\]"):
        kind.from_comparison(runs)


@pytest.mark.parametrize("kind", [OperationalZoneDisplay, PerformanceProfileDisplay])
def test_a_private_function_has_its_place_in_the_legend(kind):
    display = kind.from_comparison(table(9, _mine=[[1]], other=[[2]]))
    texts = display.ax_.get_legend().get_texts()
    assert [text.get_text() for text in texts] == ["mine", "other"]


def test_search_spares_a_constraint_that_an_earlier_one_guards():
    # Feasible from 1 to 2.
    ordered = [
        {"type": "ineq", "fun": lambda x: x - 1},
        {"type": "ineq", "fun": lambda x: 1 - math.sqrt(x - 1)},
    ]
    res = global_minimize_scalar(
        math.cos, (0, 4), method="index-lt", constraints=ordered, history=True
    )
    display = SearchDisplay.from_result(res, math.cos, (0, 4), constraints=ordered)
    x, y = display.ax_.lines[0].get_data()
    np.testing.assert_array_equal(np.isfinite(y), (x >= 1) & (x <= 2))
    assert display.best_line_.get_xdata() == pytest.approx([2], abs=1e-3)


def test_search_in_one_variable_marks_the_trials_under_the_graph():
    def fun(x, shift):
        assert isinstance(x, float)
        return np.sin(x - shift)

    res = global_minimize_scalar(fun, (0, 6), args=(1,), history=True)
    display = SearchDisplay.from_result(res, fun, (0, 6), args=(1,))
    x, y = display.ax_.lines[0].get_data()
    np.testing.assert_allclose(y, np.sin(x - 1))
    np.testing.assert_array_equal(display.trials_line_.get_xdata(), res.x_iters)
    assert display.best_line_.get_xydata().tolist() == [[res.x, res.fun]]


def test_search_in_two_free_variables_shades_and_spares_what_is_infeasible():
    def fun(x):
        assert x[0] <= 0.5
        return (x[0] - 1) ** 2 + x[2] ** 2

    bounds = [(0, 1), (7, 7), (-1, 2)]
    wall = {"type": "ineq", "fun": lambda x: 0.5 - x[0]}
    res = global_minimize(fun, bounds, constraints=wall, maxfev=100, history=True)
    display = SearchDisplay.from_result(
        res, fun, bounds, constraints=wall, resolution=20
    )
    np.testing.assert_array_equal(
        display.trials_line_.get_xydata(), res.x_iters[:, ::2]
    )
    assert display.best_line_.get_xydata().tolist() == [res.x[::2].tolist()]
    (shade,) = display.ax_.collections[-1].get_paths()
    np.testing.assert_allclose(shade.get_extents().get_points(), [[0.5, -1], [1, 2]])


def test_search_in_more_variables_follows_the_best_feasible_value():
    res = {
        "x_iters": [[0, 0, 0], [1, 0, 0], [2, 0, 0], [1, 1, 0], [1, 2, 0], [1, 3, 0]],
        "func_vals": [0, 5, 1, np.nan, 3, 4],
        "maxcv": 0,
    }
    plane = {"type": "eq", "fun": lambda x: x[0] - 1}
    display = SearchDisplay.from_result(res, constraints=plane)
    np.testing.assert_array_equal(
        display.trials_line_.get_ydata(), [np.nan, 5, 5, 5, 3, 3]
    )
    assert display.best_line_.get_xydata().tolist() == [[5, 3]]
    with pytest.raises(ValueError, match="constraints must"):
        SearchDisplay.from_result(res)


@pytest.mark.parametrize("n_features", [1, 2, 3])
def test_search_with_no_feasible_trial_has_no_best(n_features):
    bounds, never = [(0, 1)] * n_features, {"type": "ineq", "fun": lambda x: -1.0}
    res = global_minimize(sum, bounds, constraints=never, maxfev=9, history=True)
    display = SearchDisplay.from_result(
        res, sum, bounds, constraints=never, resolution=5
    )
    display.figure_.canvas.draw()
    assert display.best_line_.get_xydata().size == 0


def test_search_display_refuses_bad_input():
    box = [(0, 1)] * 2
    res = global_minimize(sum, box, maxfev=9, history=True)
    for name, value in [
        ("result", global_minimize(sum, box, maxfev=9)),
        ("fun", 3),
        ("bounds", None),
        ("bounds", box * 2),
        ("kind", "surface"),
        ("resolution", 1),
    ]:
        with pytest.raises((TypeError, ValueError), match=name):
            SearchDisplay.from_result(
                **{"result": res, "fun": sum, "bounds": box, name: value}
            )


@pytest.mark.parametrize("script", GALLERY, ids=lambda script: script.stem)
def test_gallery_fills_every_panel(script, monkeypatch):
    monkeypatch.setattr(pyplot, "show", lambda: None)
    runpy.run_path(script)
    panels = pyplot.gcf().axes
    assert panels
    assert all(len(ax.lines) >= 2 and ax.get_legend() for ax in panels)
