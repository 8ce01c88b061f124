"""`PerformanceProfileDisplay`: each solver against the best on each problem."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ._axes import draw_steps, one_axes
from ._trials import check_trials, count_up_to, read_trials


class PerformanceProfileDisplay:
    """Draw the share of problems solved within a factor of the fewest trials.

    The height at 1 is how often a solver is the best, ties included; the height at
    the right is how often it succeeds. Each run of a problem is a contest of its own,
    which a solver with a single run enters with that run. Use `from_comparison` to
    make a display. Drawing needs matplotlib.

    Parameters
    ----------
    trials : dict of array-like of shape (n_runs, n_problems) or (n_problems,)
        For each label, the trials to success; inf for a failure.

    Attributes
    ----------
    ratios : dict of ndarray of shape (n_runs, n_problems)
        The trials over the fewest of any solver; inf for a failure.
    figure_ : matplotlib.figure.Figure
    ax_ : matplotlib.axes.Axes
    lines_ : dict of matplotlib.lines.Line2D

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_globopt.benchmark import PerformanceProfileDisplay
    >>> trials = {"mine": [10, 40, np.inf], "yours": [30, 20, 50]}
    >>> PerformanceProfileDisplay(trials=trials).plot().ratios["mine"]
    array([[ 1.,  2., inf]])
    """

    def __init__(self, *, trials: Mapping[str, ArrayLike]) -> None:
        self.trials = check_trials(trials)
        if len({len(matrix) for matrix in self.trials.values()} - {1}) > 1:
            raise ValueError(
                "trials must have one run, or equally many, for each label."
            )
        stack = np.array(np.broadcast_arrays(*self.trials.values()))
        ratios = np.full(stack.shape, np.inf)
        np.divide(stack, stack.min(axis=0), out=ratios, where=stack < np.inf)
        self.ratios = dict(zip(self.trials, ratios, strict=True))

    @classmethod
    def from_comparison(
        cls,
        comparison: Any,
        *,
        solvers: str | Sequence[str] | None = None,
        ax: Any = None,
    ) -> Self:
        """Draw the runs of `compare`.

        Parameters
        ----------
        comparison : Comparison or DataFrame
        solvers : str or sequence of str, optional
            The labels that compete; by default all.
        ax : matplotlib.axes.Axes, optional
            As for `plot`.

        Returns
        -------
        PerformanceProfileDisplay
        """
        return cls(trials=read_trials(comparison, solvers)[0]).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw the stored ratios.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default a new figure is made.

        Returns
        -------
        self
        """
        self.ax_ = ax = one_axes(ax, self)
        self.figure_ = ax.figure
        self.lines_: dict[str, Any] = {}
        # Past the last step, so that the final height can be read.
        end = 1.5 * max(r[r < np.inf].max(initial=2.0) for r in self.ratios.values())
        for label, ratios in self.ratios.items():
            steps = np.union1d(ratios[ratios < np.inf], [1, end])
            shares = count_up_to(ratios, steps) / ratios.size
            self.lines_[label] = draw_steps(ax, steps, shares, label)
        ax.set_xscale("log", base=2)
        ax.xaxis.set_major_formatter("{x:g}")
        ax.set(
            xlim=(1, end),
            ylim=(-0.02, 1.02),
            xlabel="trials, as a multiple of the fewest on the problem",
            ylabel="share of problems solved",
        )
        ax.legend(loc="lower right")
        return self
