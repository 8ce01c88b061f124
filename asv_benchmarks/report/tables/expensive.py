"""Workers, batches and hyperparameter search."""

from collections.abc import Callable
from functools import partial

from studies.batches import BATCH_SIZES

from ..figures import Value, View
from ..markdown import Rows, with_best_in_bold
from .layout import grid

SEARCH_CV = "studies.search_cv.HeldOutSearchCV"
SEARCHES = {
    "ours": "Ours",
    "ours_batch_4": "`batch_size=4`",
    "random": "Random",
    "tpe": "TPE",
}
TASKS = {
    "wine_svc": "Wine, `SVC` (2)",
    "iris_svc": "Iris, `SVC` (3)",
    "cancer_sgd": "Breast cancer, `SGDClassifier` (3)",
    "digits_tree": "450 digits, decision tree (5)",
    "diabetes_svr": "Diabetes, `SVR` (3)",
    "diabetes_knn": "Diabetes, nearest neighbours (3)",
    "all": "Mean",
}


def workers(view: View) -> Rows:
    solver = view.of("benchmarks.expensive.Workers")
    study = view.of("benchmarks.comparison.Workers")
    track = "speed_of_two_over_one"
    return [
        ["Job", "Speed of two workers over one"],
        *(
            [
                f"`{method}`, on an objective that {kind} for 20 ms",
                f"{solver(track, method, kind):.2f}",
            ]
            for method in ["hybrid", "gosh"]
            for kind in ["waits", "computes"]
        ),
        ["`benchmark.compare` of `gosh` on GKLS class 5", f"{study(track):.2f}"],
    ]


def batch_runs(view: View) -> dict[str, Callable[[str, int], Value]]:
    """For each solver and set of problems, ``figure(track, batch_size)``."""
    gkls = view.of("studies.batches.BatchesOnGKLS")

    def on_gkls(solver: str, gkls_class: int, track: str, size: int) -> Value:
        return gkls(track, solver, gkls_class, size)

    return {
        f"`{solver}`, GKLS class {n}": partial(on_gkls, solver, n)
        for solver in ["gosh", "hybrid"]
        for n in [3, 4, 5]
    } | {"`hybrid`, BBOB": view.of("studies.batches.BatchesOnBBOB")}


def batches(view: View) -> Rows:
    runs = batch_runs(view)

    def cell(run: str, size: int) -> str:
        ratio = runs[run]("calls_over_batches_of_one", size)
        return f"{runs[run]('rounds', size):,.0f} ({ratio:.2f})"

    corner = "Rounds (calls over those of batches of 1), by batch size"
    return grid(corner, list(runs), BATCH_SIZES, cell)


def fixed_budgets(view: View) -> Rows:
    bbob = view.of("studies.batches.BatchesAtFixedBudgets")
    classic = view.of("studies.batches.BatchesOnPaperProblems")
    on_bbob = grid(
        "Percent, by batch size",
        {n: f"`hybrid`, BBOB's targets in {n:,} calls" for n in [2500, 3750, 7500]},
        BATCH_SIZES,
        lambda calls, size: f"{Value(100 * bbob('bbob_targets', size, calls)):.1f}",
    )
    _, *on_classic = grid(
        "",
        {
            (track, solver): f"`{solver}`, classic problems {label}"
            for solver in ["hybrid", "gosh"]
            for track, label in [("solved", "solved"), ("success", "with `success`")]
        },
        BATCH_SIZES,
        lambda row, size: f"{classic(*row, size):.1f}",
    )
    return on_bbob + on_classic


def search_cv(view: View) -> Rows:
    figure = view.of(SEARCH_CV)

    def lead(*case: str) -> str:
        tracks = ["lead_of_ours", "standard_error_of_lead"]
        tracks += ["wins_of_ours", "losses_of_ours"]
        figures = [figure(track, *case) for track in tracks]
        return "{:z.2f} ± {:.2f} ({:.0f}:{:.0f})".format(*figures)

    def scores(task: str) -> list[str]:
        cells = (f"{figure('best_score', task, search):.2f}" for search in SEARCHES)
        return with_best_in_bold(cells)

    leads = ["Lead over random", "Lead over TPE"]
    return [["Data, model (parameters)", *SEARCHES.values(), *leads]] + [
        [label, *scores(task), lead(task, "random"), lead(task, "tpe")]
        for task, label in TASKS.items()
    ]


TABLES = [workers, batches, fixed_budgets, search_cv]
