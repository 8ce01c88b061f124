"""Curves, damped sinusoids and roots."""

from benchmarks.roots import CASES

from ..figures import View
from ..markdown import Rows
from .layout import grid, listed

SINUSOIDS = "studies.sinusoid_studies"
FITTERS = {
    "regressor": "`DampedSinusoidRegressor`",
    "fft": "FFT + `curve_fit`",
    "lomb-scargle": "astropy's Lomb-Scargle + `curve_fit`",
}
ROOT_FINDERS = {
    "default": "Default",
    "lipschitz": "`lipschitz`",
    "always-convergent": "Always-convergent",
    "grid 100": "Grid of 100",
    "grid 1000": "Grid of 1,000",
}


def nist(view: View) -> Rows:
    figure = view.of("studies.nist.NIST")
    return grid(
        "Method",
        {
            "ours": "`GlobalCurveFitRegressor`",
            "restarted_least_squares": "`least_squares` from 32 Sobol starts",
        },
        {"solved": "Solved of 26", "calls": "Calls of the models"},
        lambda method, track: f"{figure(track, method):,.0f}",
    )


def sinusoids(view: View) -> Rows:
    peers, speed, held_out, count = (
        view.of(f"{SINUSOIDS}.{name}")
        for name in ["Peers", "Speed", "HeldOut", "Count"]
    )
    tiers = ["standard", "hard"]
    return [
        ["Fitter", "Standard tier", "Hard tier", "Median time over ours, standard"],
        *(
            [
                f"{label}, of 360",
                *(f"{peers('solved', fitter, tier):.0f}" for tier in tiers),
                f"{speed('speedup', fitter):.1f}",
            ]
            for fitter, label in FITTERS.items()
        ),
        [
            "Ours on seeds 101-120, of 2,400",
            *(f"{held_out('solved', tier):,.0f}" for tier in tiers),
            "",
        ],
        [
            'Ours with `"auto"`: the true number of tones, of 360',
            *(f"{count('right', tier):.0f}" for tier in tiers),
            "",
        ],
    ]


def noise_and_length(view: View) -> Rows:
    noise, coverage, growth = (
        view.of(f"{SINUSOIDS}.{name}") for name in ["FalseTones", "Coverage", "Growth"]
    )
    kinds = ["frequencies", "amplitudes", "decay_rates", "phases", "intercept"]

    def column(times: str) -> list[str]:
        shares = [coverage("coverage", times, kind) for kind in kinds]
        return [
            f"{times.capitalize()} times",
            listed((noise("false_tones", times, n) for n in [10, 100, 1000]), ".0f"),
            f"{min(shares):.1%} to {max(shares):.1%}",
            f"{growth('time', times):.1f}",
            f"{growth('memory', times):.1f}",
        ]

    labels = [
        "Figure",
        "Runs of 1,000 on white noise that give a tone, at 10, 100 and 1,000 samples",
        "Truths within 1.96 standard errors, for five kinds of parameter",
        "Growth of the time from 1e5 to 1e6 samples, one damped tone",
        "Growth of the peak memory",
    ]
    return list(map(list, zip(labels, column("even"), column("uneven"), strict=True)))


def finufft(view: View) -> Rows:
    figure = view.of(f"{SINUSOIDS}.Finufft")
    return grid(
        "Samples",
        {1: "One tone", 3: "Three tones"},
        [10**power for power in range(2, 7)],
        lambda tones, samples: f"{figure('time', samples, tones):.1f}",
    )


def root_cases(view: View) -> Rows:
    figure = view.of("studies.root_peers.Cases")
    return grid(
        "Trials to the first root",
        {case: case.partition(" (")[0].capitalize() for case in CASES},
        ROOT_FINDERS,
        lambda case, solver: f"{figure('trials', solver, case):,.0f}",
    )


def random_roots(view: View) -> Rows:
    figure = view.of("studies.root_peers.RandomSignals")

    def cell(family: str, solver: str) -> str:
        trials = figure("mean_trials", solver, family)
        return f"{trials:,.0f} / {figure('misses', solver, family):.0f}"

    families = {
        "waves": "Sums of four waves",
        "rectified waves": "Their absolute values",
        "wells": "Ten narrow wells",
    }
    return grid("Mean trials / misses of 200", families, ROOT_FINDERS, cell)


def root_speed(view: View) -> Rows:
    figure = view.of("benchmarks.roots.Speed")
    return [
        ["Job", "Time over the grid of 1,000"],
        ["`first_root`, the crossing", f"{figure('first_root'):.1f}"],
        ["`all_roots` of sin on (1, 100)", f"{figure('all_roots'):.1f}"],
    ]


TABLES = [
    nist,
    sinusoids,
    noise_and_length,
    finufft,
    root_cases,
    random_roots,
    root_speed,
]
