"""The baselines beside the thesis, and the cost of `compare`."""

from studies.baselines import CASES, PUBLISHED, BaselinesOnGKLS

from ..figures import View
from ..markdown import Rows
from .layout import grid

METHODS = {
    "de": "DE",
    "pso": "PSO",
    "abc": "ABC",
    "firefly": "Firefly",
    "simulated-annealing": "Annealing",
    "ga": "GA",
    "direct": "DIRECT",
    "direct-l": "DIRECT-L",
}
# Percent of the runs: Tables 2.1 and 2.5 of the thesis, and its Table 2.7.
PUBLISHED_FAILURES = {
    "de": (0.1, 0.01, 0.01),
    "pso": (0.4, 0.25, 0.25),
    "abc": (0, 0, 0.04),
    "firefly": (0.8, 0, 19.95),
    "simulated-annealing": (0.6, 0.52, 58.59),
}
PUBLISHED_ON_GKLS = {"de": 94.9, "pso": 89.5, "ga": 72.7, "abc": 100, "firefly": 100}


def baselines(view: View) -> Rows:
    figure = view.of("studies.baselines.BaselinesBesideThesis")

    def cells(method: str, index: int, case: str) -> list[str]:
        trials = figure("mean_trials", method, case)
        ours = f"{trials:,.0f} ({figure('failures', method, case):.1f}%)"
        if method not in PUBLISHED:
            return [ours, ""]
        failures = PUBLISHED_FAILURES[method][index]
        return [ours, f"{PUBLISHED[method][index]:,} ({failures}%)"]

    header = ["Method"]
    for title in ["2.1, ε = 1e-4", "2.5, ε = 1e-4", "2.5, ε = 1e-5"]:
        header += [f"Table {title}", "Published"]
    return [header] + [
        [label, *(cell for case in enumerate(CASES) for cell in cells(method, *case))]
        for method, label in METHODS.items()
    ]


def baselines_on_gkls(view: View) -> Rows:
    figure = view.of("studies.baselines.BaselinesOnGKLS")
    methods = BaselinesOnGKLS.params
    return [
        ["Percent of runs", *(METHODS[method] for method in methods)],
        ["Here", *(f"{figure('solved', method):.1f}" for method in methods)],
        ["Published", *(f"{PUBLISHED_ON_GKLS[method]:.1f}" for method in methods)],
    ]


def compare_cost(view: View) -> Rows:
    figure = view.of("benchmarks.comparison.Overhead")
    return grid(
        "Solver and problems",
        {
            "univariate": '`geom-ltma`, the 20 of `"univariate"`',
            "gkls-1": '`gosh` without polish, the 100 of `"gkls-1"`',
            "gkls-4": '`hybrid`, 30 of `"gkls-4"`',
            "gkls-5": '`gosh` without polish, 20 of `"gkls-5"`',
            "emmental": "`hybrid`, 30 Emmental problems in 3 variables",
        },
        {"processor_time_over_bare": "Time over the bare solver's"},
        lambda study, track: f"{figure(track, study):.2f}",
    )


TABLES = [baselines, baselines_on_gkls, compare_cost]
