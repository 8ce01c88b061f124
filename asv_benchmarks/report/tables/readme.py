"""The README's table: one figure for each main job, beside the best peer's."""

from collections.abc import Callable, Mapping
from statistics import fmean

from ..figures import Value, View
from ..markdown import Rows, with_best_in_bold
from .expensive import SEARCH_CV
from .fitting import FITTERS, SINUSOIDS
from .minimization import BBOB, GKLS_SOLVERS, HELD_OUT, SOLVERS, UNIVARIATE_SOLVERS


def beside_best_peer(
    task: str,
    solvers: Mapping[str, str],
    figure: Callable[[str], Value],
    spec: str,
    best: Callable[..., float] = max,
) -> list[str]:
    """The first solver is ours."""
    ours, *peers = solvers
    top = best(map(figure, peers))
    names = ", ".join(solvers[peer] for peer in peers if figure(peer) == top)
    cells = with_best_in_bold([format(figure(ours), spec), format(top, spec)], best)
    return [task, *cells, names]


def headline(view: View) -> Rows:
    gkls = view.of("studies.gkls.PublishedGKLS")
    univariate = view.of("benchmarks.univariate.Counts")
    sinusoids = view.of(f"{SINUSOIDS}.Peers")
    search = view.of(SEARCH_CV)
    # A local search, which misses some of the problems, is no peer here.
    global_solvers = ["auto", "direct", "shgo", "dual_annealing"]
    return [
        ["Task", "Ours", "Best peer", "That peer"],
        beside_best_peer(
            "BBOB in 10 variables: % of targets in 5,000 calls",
            SOLVERS,
            lambda solver: BBOB.percent(view, solver, 10),
            ".0f",
        ),
        beside_best_peer(
            "60 classic functions: % solved in 500 calls",
            SOLVERS,
            lambda solver: HELD_OUT.percent(view, solver, 500),
            ".0f",
        ),
        beside_best_peer(
            "400 GKLS functions in 2 and 3 variables: mean trials",
            GKLS_SOLVERS,
            lambda solver: Value(
                fmean(gkls("mean_trials", solver, n) for n in (1, 2, 3, 4))
            ),
            ",.0f",
            min,
        ),
        beside_best_peer(
            "20 problems in one variable: mean trials to hit the minimizer",
            {name: UNIVARIATE_SOLVERS[name] for name in global_solvers},
            lambda solver: univariate("first_hit", f"{solver} on 20 classic"),
            ".0f",
            min,
        ),
        beside_best_peer(
            "Damped sinusoids: hard fits solved of 360",
            FITTERS,
            lambda fitter: sinusoids("solved", fitter, "hard"),
            ".0f",
        ),
        beside_best_peer(
            "Hyperparameters: mean best score of 40 candidates, in %",
            {"ours": "", "random": "`RandomizedSearchCV`", "tpe": "Optuna's TPE"},
            lambda method: search("best_score", "all", method),
            ".2f",
        ),
    ]
