"""The page's pictures. Each is saved under its function's name."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from studies.batches import BATCH_SIZES

from .figures import View
from .tables.expensive import batch_runs
from .tables.minimization import BBOB, SOLVERS, SUITES

MARKERS = "os^vDPX"


def mark_sizes(ax: Axes, sizes: list[int], label: str) -> None:
    ax.set(xscale="log", xlabel=label)
    ax.set_xticks(sizes, [f"{size:,}" for size in sizes])
    ax.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", alpha=0.3)


def add_legend(figure: Figure) -> None:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    labels = [label.replace("`", "") for label in labels]
    figure.legend(handles, labels, loc="outside right center", frameon=False)


def peers(view: View) -> Figure:
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    for ax, suite in zip(figure.subplots(1, len(SUITES)), SUITES, strict=True):
        for (solver, label), marker in zip(SOLVERS.items(), MARKERS, strict=False):
            percents = [suite.percent(view, solver, size) for size in suite.sizes]
            width = 3 if solver == "hybrid" else 1
            ax.plot(suite.sizes, percents, marker=marker, ms=5, lw=width, label=label)
        measure = "targets reached in 500 N calls" if suite is BBOB else "runs solved"
        ax.set(title=suite.name, ylim=(0, 100), ylabel=f"% of {measure}")
        mark_sizes(ax, suite.sizes, suite.size_unit)
    add_legend(figure)
    return figure


def batches(view: View) -> Figure:
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    cost, gain = figure.subplots(1, 2)
    for (label, run), marker in zip(batch_runs(view).items(), MARKERS, strict=False):
        style = {"marker": marker, "ms": 5, "ls": "--" if "gosh" in label else "-"}
        calls = [run("calls_over_batches_of_one", size) for size in BATCH_SIZES]
        cost.plot(BATCH_SIZES, calls, label=label, **style)
        speeds = [run("rounds", 1) / run("rounds", size) for size in BATCH_SIZES]
        gain.plot(BATCH_SIZES, speeds, **style)
    cost.set(title="Cost", ylabel="calls, over those of batches of 1")
    gain.set(title="Gain", ylabel="times fewer rounds", yscale="log")
    gain.set_yticks(BATCH_SIZES, map(str, BATCH_SIZES))
    gain.minorticks_off()
    for ax in (cost, gain):
        mark_sizes(ax, BATCH_SIZES, "batch size")
    add_legend(figure)
    return figure


PICTURES = [peers, batches]
