"""Proving the minimum, and finding all minimizers."""

from itertools import product

import numpy as np
from benchmarks.branch_and_bound import PAPER
from benchmarks.interval import PROBLEMS
from studies import bolzano_table
from studies.interval_studies import BesideShgo, Variables

from ..figures import Value, View
from ..markdown import Rows, with_best_in_bold
from .layout import grid, listed

CURVES = {"hilbert": "Hilbert", "cherruault": "Cherruault"}


def interval(view: View) -> Rows:
    figure = view.of("studies.interval_studies.Paper")
    header = ["Problem", "N", "Boxes", "Gap proven", "Clusters", "Milliseconds"]
    return [header] + [
        [
            name,
            str(problem.n_features),
            f"{figure('boxes', name):,.0f}",
            f"{figure('gap', name):.0e}",
            f"{figure('clusters', name):.0f}",
            f"{Value(1e3 * figure('cpu_time', name)):.0f}",
        ]
        for name, problem in PROBLEMS.items()
    ]


def beside_shgo(view: View) -> Rows:
    figure = view.of("studies.interval_studies.BesideShgo")
    problems, samples = BesideShgo.params
    return grid(
        "Minimizers of 9 that `shgo` finds (its time over the proof's)",
        problems,
        {n: f"`n={n}`" for n in samples},
        lambda *c: f"{figure('found_by_shgo', *c):.0f} ({figure('speed', *c):.0f})",
    )


def interval_variables(view: View) -> Rows:
    figure = view.of("studies.interval_studies.Variables")
    return grid(
        "Boxes, by the number of variables",
        {name: f"{name} on {side}" for name, (_, side) in Variables.functions.items()},
        Variables.params[1],
        lambda *case: f"{figure('boxes', *case):,.0f}",
    )


def bolzano_univariate(view: View) -> Rows:
    figure = view.of("studies.bolzano_table.Univariate")
    return grid(
        "`tol`",
        {1e-3: "1e-3", 1e-5: "1e-5"},
        {
            ("solved", ".0f"): "Gap proven, of 20",
            ("mean_calls", ",.0f"): "Mean calls",
            ("calls_over_geom_al", ".1f"): "Times Geom-AL's",
            ("mean_calls_with_estimate", ",.0f"): "Mean calls with no constant",
        },
        lambda tol, column: format(figure(column[0], tol), column[1]),
    )


def bolzano_curves(view: View) -> Rows:
    search = view.of("studies.bolzano_table.Search")
    proof = view.of("studies.bolzano_table.Proof")
    names = bolzano_table.PROBLEMS

    def summary(calls: list[float]) -> list[str]:
        """A problem that is not done counts in the median as infinitely many calls."""
        done = [count for count in calls if np.isfinite(count)]
        most = Value(max(done, default=np.nan))
        return [str(len(done)), f"{Value(np.median(calls)):,.0f}", f"{most:,.0f}"]

    def calls_to_prove(*case: str) -> float:
        calls = proof("calls", *case)
        return np.inf if proof("gap_proven", *case) > bolzano_table.TOL else calls

    goals = {True: "A value within `tol`", False: "The same, without descents"}
    rows = [["Goal", "Curve", f"Problems of {len(names)}", "Median calls", "Most"]]
    for descends, curve in product(goals, CURVES):
        calls = [search("first_hit", name, curve, descends) for name in names]
        rows.append([goals[descends], CURVES[curve], *summary(calls)])
    for curve, label in CURVES.items():
        calls = [calls_to_prove(name, curve) for name in names]
        rows.append(["The gap proven", label, *summary(calls)])
    return rows


def bolzano_steps(view: View) -> Rows:
    figure = view.of("benchmarks.bolzano.Steps")
    return grid(
        "Curve",
        CURVES,
        {
            "compiled_step": "Nanoseconds for a compiled step",
            "speedup_over_python": "Times as fast as in Python",
        },
        lambda curve, track: f"{figure(track, curve):.0f}",
    )


def all_minimizers(view: View) -> Rows:
    figure = view.of("studies.branch_and_bound_peers.CallsToAllMinimizers")
    solvers = ["branch_and_bound", "multistart", "StoGO", "shgo"]
    calls = {name: [figure("calls", s, name) for s in solvers] for name in PROBLEMS}
    calls["Total"] = list(map(Value, np.sum(list(calls.values()), axis=0)))
    labels = [name if name == "StoGO" else f"`{name}`" for name in solvers]
    return [["Problem", "Published", *labels]] + [
        [name, f"{paper:,}", *with_best_in_bold((f"{n:,.0f}" for n in row), min)]
        for (name, row), paper in zip(calls.items(), [*PAPER, sum(PAPER)], strict=True)
    ]


def branch_and_bound_seeds(view: View) -> Rows:
    seeds = view.of("studies.branch_and_bound_peers.Seeds")
    overhead = view.of("studies.branch_and_bound_peers.Overhead")
    return [
        ["`branch_and_bound`", "Value"],
        [
            "Median total of 100 seeds, over the published one",
            f"{seeds('median_total'):.2f}",
        ],
        [
            "Seeds within 1.25 times the published total, and runs of 1,200 that fail",
            listed(map(seeds, ["within_a_quarter_of_the_paper", "unsolved"]), ".0f"),
        ],
        [
            "Time for a call over StoGO's, Shubert's function through Python",
            f"{overhead('time_per_call'):.2f}",
        ],
    ]


TABLES = [
    interval,
    beside_shgo,
    interval_variables,
    bolzano_univariate,
    bolzano_curves,
    bolzano_steps,
    all_minimizers,
    branch_and_bound_seeds,
]
