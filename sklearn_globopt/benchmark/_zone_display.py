"""`OperationalZoneDisplay`: problems solved against trials."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._core._checks import FloatArray, check_choice, check_integer
from ._axes import draw_steps, one_axes
from ._trials import chain_runs, check_trials, count_up_to, read_trials

_SCALES = {"log": "log", "linear": "linear"}


class OperationalZoneDisplay:
    """Draw how many problems each solver has solved after each number of trials.

    One run over all problems gives a line, the operational characteristic. Several
    runs give a zone from the worst to the best of their characteristics, with the
    mean as its line. Use `from_comparison` to make a display. Drawing needs
    matplotlib.

    Parameters
    ----------
    trials : dict of array-like of shape (n_runs, n_problems) or (n_problems,)
        For each label, the trials to success; inf for a failure.
    maxfev : int
        The end of the axis of trials.

    Attributes
    ----------
    figure_ : matplotlib.figure.Figure
    ax_ : matplotlib.axes.Axes
    lines_ : dict of matplotlib.lines.Line2D
        The characteristic, or the mean one, of each label.
    zones_ : dict of matplotlib.collections.PolyCollection
        The zone of each label with several runs.

    References
    ----------
    M. S. Mukhametzhanov, "Global Optimization, Ordinary Differential Equations and
    Infinity Computing", PhD thesis, University of Calabria, 2018, section 2.2.

    Examples
    --------
    >>> from sklearn_globopt.benchmark import OperationalZoneDisplay, compare
    >>> runs = compare(["geom-ltma", "de"], "univariate", n_runs=5)
    >>> display = OperationalZoneDisplay.from_comparison(runs)
    >>> list(display.lines_), list(display.zones_)
    (['geom-ltma', 'de'], ['de'])
    """

    def __init__(self, *, trials: Mapping[str, ArrayLike], maxfev: int) -> None:
        self.trials = check_trials(trials)
        self.maxfev = check_integer("maxfev", maxfev, at_least=1)

    @classmethod
    def from_comparison(
        cls,
        comparison: Any,
        *,
        solvers: str | Sequence[str] | None = None,
        restart_after: int | None = None,
        xscale: str = "log",
        ax: Any = None,
    ) -> Self:
        """Draw the runs of `compare`, up to the least budget among them.

        Parameters
        ----------
        comparison : Comparison or DataFrame
        solvers : str or sequence of str, optional
            The labels to draw; by default all.
        restart_after : int, optional
            Draw aggregated zones, which show a stochastic solver that is started
            again after this many trials. Each ``maxfev // restart_after`` of its runs
            are cut to that length and joined into one, so it needs at least twice as
            many runs for a zone. Solvers with one run are drawn as they are.
        xscale, ax
            As for `plot`.

        Returns
        -------
        OperationalZoneDisplay
        """
        trials, maxfev = read_trials(comparison, solvers)
        if restart_after is not None:
            length = check_integer(
                "restart_after", restart_after, at_least=1, at_most=maxfev
            )
            trials = _aggregate(trials, length, maxfev // length)
        return cls(trials=trials, maxfev=maxfev).plot(ax, xscale=xscale)

    def plot(self, ax: Any = None, *, xscale: str = "log") -> Self:
        """Draw the stored counts.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default a new figure is made.
        xscale : {"log", "linear"}, default="log"
            The scale of the trials.

        Returns
        -------
        self
        """
        xscale = check_choice("xscale", xscale, _SCALES)
        self.ax_ = ax = one_axes(ax, self)
        self.figure_ = ax.figure
        self.lines_: dict[str, Any] = {}
        self.zones_: dict[str, Any] = {}
        for label, matrix in self.trials.items():
            steps = np.union1d(matrix[matrix <= self.maxfev], [1, self.maxfev])
            mean = count_up_to(matrix, steps) / len(matrix)
            self.lines_[label] = line = draw_steps(ax, steps, mean, label)
            if len(matrix) > 1:
                # Some run has solved k problems once the earliest k-th success is in,
                # and all have with the latest.
                ordered = np.sort(matrix, axis=1)
                self.zones_[label] = ax.fill_between(
                    steps,
                    count_up_to(ordered.max(axis=0), steps),
                    count_up_to(ordered.min(axis=0), steps),
                    step="post",
                    color=line.get_color(),
                    alpha=0.25,
                    linewidth=0,
                )
        n_problems = matrix.shape[1]
        ax.set(
            xscale=xscale,
            xlim=(1, max(self.maxfev, 2)),
            ylim=(-0.02 * n_problems, 1.02 * n_problems),
            xlabel="trials",
            ylabel="problems solved",
        )
        ax.locator_params(axis="y", integer=True)
        ax.legend(loc="upper left" if xscale == "log" else "lower right")
        return self


def _aggregate(
    trials: dict[str, FloatArray], length: int, n_starts: int
) -> dict[str, FloatArray]:
    joined = {}
    for label, matrix in trials.items():
        if 1 < len(matrix) < n_starts:
            raise ValueError(
                f"restart_after={length} joins {n_starts} runs into one, but {label!r} "
                f"has {len(matrix)}; raise it, or n_runs."
            )
        is_repeated = len(matrix) > 1
        joined[label] = chain_runs(matrix, length, n_starts) if is_repeated else matrix
    return joined
