"""The default solver, GOSH and the univariate methods beside their peers."""

from itertools import product
from typing import NamedTuple

from studies.gosh_gkls import PAPER

from ..figures import Value, View
from ..markdown import Rows
from .layout import bold_in_columns, grid, listed

SOLVERS = {
    "hybrid": "`hybrid`",
    "bipop_cma_es": "BIPOP-CMA-ES",
    "dual_annealing": "`dual_annealing`",
    "differential_evolution": "`differential_evolution`",
    "direct": "`direct`",
    "mlsl": "MLSL",
}
GKLS_SOLVERS = {name: SOLVERS[name] for name in ["hybrid", "direct", "mlsl"]}
UNIVARIATE_SOLVERS = {
    "auto": "default",
    "geom-ltma": "Geom-LTMA",
    "direct": "`direct`, `eps=1e-10`",
    "shgo": "`shgo`, 64 Sobol points",
    "dual_annealing": "`dual_annealing`",
    "bounded": "`minimize_scalar`, bounded",
}


class Suite(NamedTuple):
    name: str
    study: str
    track: str
    scale: int
    sizes: list[int]
    size_unit: str

    def percent(self, view: View, solver: str, size: int) -> Value:
        return Value(self.scale * view.of(self.study)(self.track, solver, size))


CALLS = [100, 500, 2000]
BBOB = Suite("BBOB", "studies.bbob.BBOB", "targets", 100, [2, 5, 10], "variables")
CLASSIC = Suite(
    "52 classic", "studies.cut_boxes.PaperProblems", "solved", 1, CALLS, "calls"
)
HELD_OUT = CLASSIC._replace(
    name="60 held out", study="studies.cut_boxes.HeldOutProblems"
)
SUITES = [BBOB, CLASSIC, HELD_OUT]


def peers(view: View) -> Rows:
    columns = [(suite, size) for suite in SUITES for size in suite.sizes]
    header = [
        f"{suite.name}, {size} {suite.size_unit}"
        if size == suite.sizes[0]
        else f"{size:,}"
        for suite, size in columns
    ]
    body = [
        [label, *(f"{suite.percent(view, solver, n):.1f}" for suite, n in columns)]
        for solver, label in SOLVERS.items()
    ]
    return bold_in_columns([["Solver", *header], *body])


def gkls_trials(view: View, study: str, *case: object) -> str:
    figure = view.of(study)
    unsolved = 100 - figure("solved", *case)
    note = f" ({unsolved:.0f} unsolved)" if unsolved > 0 else ""
    return f"{figure('mean_trials', *case):,.0f}{note}"


def gkls(view: View) -> Rows:
    ours = grid(
        "Class",
        GKLS_SOLVERS,
        list(PAPER),
        lambda *case: gkls_trials(view, "studies.gkls.PublishedGKLS", *case),
    )
    _, *gosh = grid(
        "",
        {"default": "`gosh`", "paper": "`gosh`, the paper's settings"},
        list(PAPER),
        lambda row, n: gkls_trials(view, "studies.gosh_gkls.GoshOnGKLS", n, row),
    )
    published = [f"{trials:,.0f}" for _, trials in PAPER.values()]
    return [*ours, *gosh, ["GOSH, published in its Table 3", *published]]


def bent_gkls(view: View) -> Rows:
    def cell(*case: object) -> str:
        study = "studies.gkls.HeldOutGKLS"
        pair = [gkls_trials(view, study, *case, v) for v in ["trend", "distortion"]]
        return " / ".join(pair) if any(pair) else ""

    return grid("Class, with waves / distorted", GKLS_SOLVERS, [1, 2, 3, 4, 7], cell)


def emmental(view: View) -> Rows:
    figure = view.of("studies.emmental.Emmental")
    return grid(
        "Solved of 100 (mean trials)",
        {name: f"`{name}`" for name in ["hybrid", "differential_evolution", "shgo"]}
        | {"isres": "NLopt's ISRES"},
        {n: f"N = {n}" for n in [2, 3, 4]},
        lambda *c: f"{figure('solved', *c):.0f} ({figure('mean_trials', *c):,.0f})",
    )


def univariate(view: View) -> Rows:
    figure = view.of("benchmarks.univariate.Counts")
    others = {
        "4 applied": "4 applied",
        "1000 Pinter": "1,000 Pintér",
        "1000 Shekel": "1,000 Shekel",
        "1000 narrow": "1,000 Shekel with narrow wells",
    }
    runs = {
        f"{solver} on 20 classic": f"{label}, on 20 classic"
        for solver, label in UNIVARIATE_SOLVERS.items()
    } | {f"auto on {name}": f"default, on {label}" for name, label in others.items()}
    return grid(
        "Solver and problems",
        runs,
        {"first_hit": "First hit", "own_stop": "Own stop", "failures": "Failures"},
        lambda run, t: format(figure(t, run), ".0f" if t == "failures" else ",.1f"),
    )


def problem_9(view: View) -> Rows:
    figure = view.of("benchmarks.index_scheme.Problem9")
    methods = {
        "pen-al": "Pen-AL, `penalty=15`",
        "index-al": "Index-AL",
        "index-lt": "Index-LT",
    }
    tols = {1e-4: "`tol=1e-4`", 1e-5: "`tol=1e-5`"}
    # Table 2.6 of the thesis.
    published = dict(
        zip(product(methods, tols), [1183, 4549, 334, 1006, 56, 63], strict=True)
    )
    return grid(
        "Trials (published)",
        methods,
        tols,
        lambda *case: f"{figure('trials', *case):,.0f} ({published[case]:,})",
    )


def index_scheme(view: View) -> Rows:
    figure = view.of("studies.index_scheme_peers.RandomProblems")
    return grid(
        "Solver",
        {
            "index-al": "Index-AL, exact constants",
            "index-lt": "Index-LT",
            "index-lt, r=1.1": "Index-LT, `r=1.1`",
            "index-lt, r=4": "Index-LT, `r=4`",
            "hybrid": "`hybrid`",
            "shgo": "`shgo`, 64 Sobol points",
            "differential_evolution": "`differential_evolution`, no polish",
        },
        {"median_trials": "Median trial points", "missed": "Missed of 200"},
        lambda solver, track: f"{figure(track, solver):,.0f}",
    )


def overhead(view: View) -> Rows:
    direct, gosh, annealing, hybrid, geom_al = (
        view.of(f"benchmarks.overhead.{name}")
        for name in [
            "GoshAgainstDirect",
            "Gosh",
            "HybridAgainstAnnealing",
            "Hybrid",
            "GeomAL",
        ]
    )
    terrains = ["bowl", "cheap", "rugged"]
    return [
        ["Figure", "Value"],
        [
            "`hybrid`'s time over `dual_annealing`'s at 1e4 trials: a bowl, a kinked "
            "and a rugged function",
            listed(
                (annealing("overhead_over_dual_annealing", t) for t in terrains), ".2f"
            ),
        ],
        [
            "Growth of `hybrid`'s time from 1e4 to 1e5 trials, on the same three",
            listed(
                (annealing("overhead_growth_1e4_to_1e5", t) for t in terrains), ".1f"
            ),
        ],
        [
            "`hybrid`'s peak memory at 1e5 and at 1e6 trials, in bytes",
            listed((hybrid(f"memory_per_trial_{n}") for n in ["1e5", "1e6"]), ".0f"),
        ],
        [
            "GOSH's time over `direct`'s at 1e5 trials, Python objective",
            f"{direct('overhead_over_direct'):.2f}",
        ],
        [
            "Growth of GOSH's time from 1e5 to 1e6 trials",
            f"{direct('overhead_growth_1e5_to_1e6'):.1f}",
        ],
        [
            "GOSH's trials a second over `direct`'s, compiled GKLS objective included",
            f"{direct('compiled_speed_over_direct'):.0f}",
        ],
        [
            "GOSH's peak memory at 1e6 trials, in bytes",
            f"{gosh('memory_per_trial'):.0f}",
        ],
        [
            "Growth of Geom-AL's time from 1e3 to 1e6 trials, compiled objective",
            f"{geom_al('growth_1e3_to_1e6'):.1f}",
        ],
    ]


TABLES = [
    peers,
    gkls,
    bent_gkls,
    emmental,
    univariate,
    problem_9,
    index_scheme,
    overhead,
]
