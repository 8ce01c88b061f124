"""`SearchDisplay`: the trials of one run."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._core._box import BoundsLike, make_box
from .._core._callables import Function, adapt_functions, is_problem
from .._core._checks import check_choice, check_integer, check_real_array
from .._core._constraint_forms import adapt_constraints, list_constraints
from ._axes import one_axes
from ._landscape import Landscape, is_feasible, survey

_KINDS = {"auto": False, "convergence": True}
_RESOLUTIONS = {1: 2000, 2: 200}
_N_LEVELS = 16
_INFEASIBLE = {"color": "0.85", "zorder": 0}
_BEST = {"color": "C3", "marker": "*", "markersize": 13, "linestyle": "", "zorder": 4}


class SearchDisplay:
    """Draw where one run has looked, or how its best value fell.

    In one free variable, the trials are marks under the graph. In two, they are dots
    on the contours. Where an inequality fails the ground is grey, and an equality is
    a dashed line. In more variables, it draws the best feasible value against the
    trials. Use `from_result` to make a display; the constructor alone gives the last
    kind. Drawing needs matplotlib.

    Parameters
    ----------
    points : array-like of shape (n_trials, n_features) or (n_trials,)
        The trials, in order.
    values : array-like of shape (n_trials,)
        Their values; NaN where a trial is infeasible or undefined.

    Attributes
    ----------
    figure_ : matplotlib.figure.Figure
    ax_ : matplotlib.axes.Axes
    trials_line_ : matplotlib.lines.Line2D
        The marks of the trials, or the line of the best value.
    best_line_ : matplotlib.lines.Line2D
        The mark of the best feasible trial, which is empty if there is none.

    Examples
    --------
    >>> from sklearn_globopt import global_minimize
    >>> from sklearn_globopt.benchmark import SearchDisplay
    >>> from sklearn_globopt.datasets import make_gkls
    >>> problem = make_gkls(2, number=1)
    >>> res = global_minimize(problem, problem.bounds, maxfev=300, history=True)
    >>> SearchDisplay.from_result(res, problem).points.shape
    (300, 2)
    """

    def __init__(self, *, points: ArrayLike, values: ArrayLike) -> None:
        self.values = check_real_array("values", values)
        rows = check_real_array("points", points)
        if not (rows.size and rows.ndim < 3 and self.values.shape == rows.shape[:1]):
            raise ValueError(
                "points and values must have a row and a number for each trial; got "
                f"shapes {rows.shape} and {self.values.shape}."
            )
        self.points = rows.reshape(self.values.size, -1)
        self._landscape: Landscape | None = None
        self._free: list[int] = []

    @classmethod
    def from_result(
        cls,
        result: Any,
        fun: Function | None = None,
        bounds: BoundsLike | None = None,
        *,
        args: tuple[object, ...] = (),
        constraints: object = None,
        kind: str = "auto",
        resolution: int | None = None,
        ax: Any = None,
    ) -> Self:
        """Draw a run that kept its history.

        Parameters
        ----------
        result : OptimizeResult
            With `x_iters` and `func_vals`, as from ``history=True``.
        fun : callable, LowLevelCallable or Problem, optional
            The objective, to be evaluated on a grid; only a `Problem` is evaluated
            where an inequality fails. Without it, the best value is drawn.
        bounds : sequence of pairs, or Bounds, optional
            Those of the run; by default ``fun.bounds``.
        args : tuple, default=()
            Extra arguments of `fun`.
        constraints : dict, LinearConstraint, NonlinearConstraint or a list, optional
            Those of the run; by default ``fun.constraints``, if it has any.
            Unless there is an equality, the grid skips those after one that fails.
        kind : {"auto", "convergence"}, default="auto"
            ``"convergence"`` draws the best value in any number of variables.
        resolution : int, optional
            Grid points along each variable: by default 2000 in one, and 200 in two.
        ax : matplotlib.axes.Axes, optional
            As for `plot`.

        Returns
        -------
        SearchDisplay
        """
        skips_grid = check_choice("kind", kind, _KINDS) or fun is None
        if resolution is not None:
            resolution = check_integer("resolution", resolution, at_least=2)
        try:
            display = cls(points=result["x_iters"], values=result["func_vals"])
        except (KeyError, TypeError, IndexError):
            raise ValueError(
                "result must have x_iters and func_vals: run with history=True."
            ) from None
        points = display.points
        if constraints is None:
            constraints = getattr(fun, "constraints", None)
        listed = list_constraints(constraints)
        if "maxcv" in result and not listed:
            raise ValueError("constraints must be given for a run that had them.")
        if bounds is None:
            bounds = getattr(fun, "bounds", None)
        if bounds is None and (skips_grid or points.shape[1] > max(_RESOLUTIONS)):
            skips_grid = True
            bounds = np.column_stack([points.min(axis=0), points.max(axis=0)])
        is_scalar = np.ndim(result["x_iters"]) == 1
        n_pairs = make_box(bounds).lower.size
        if n_pairs not in (1, points.shape[1]):
            raise ValueError(
                f"bounds has {n_pairs} variables, but result has {points.shape[1]}."
            )
        box = make_box(bounds, points[0], scalar=is_scalar)
        limits = adapt_constraints(listed, box) if listed else None
        # Where a trial has no value, a constraint may be undefined as well.
        valued = np.flatnonzero(~np.isnan(display.values))
        if limits is not None and valued.size:
            display.values[valued[~is_feasible(limits, points[valued])]] = np.nan
        if fun is not None and not skips_grid and box.n_free in _RESOLUTIONS:
            extra = args if isinstance(args, tuple) else (args,)
            objective, _ = adapt_functions(
                fun, None, extra, box, vectorized=False, gradient_use="none"
            )
            if limits is not None and not limits.has_equalities:
                # As in the index methods, one may be undefined where an earlier fails.
                limits = adapt_constraints(listed, box, in_order=True)
            resolution = resolution or _RESOLUTIONS[box.n_free]
            display._free = np.flatnonzero(box.upper > box.lower).tolist()
            display._landscape = survey(
                objective, limits, box, resolution, spares=not is_problem(fun)
            )
        return display.plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw the stored run.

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
        values = np.where(self.values < np.inf, self.values, np.inf)
        best = [int(values.argmin())] if values.min() < np.inf else []
        if self._landscape is None:
            x, y = self._draw_convergence(ax)
        elif len(self._free) == 1:
            x, y = self._draw_graph(ax, self._landscape)
        else:
            x, y = self._draw_contours(ax, self._landscape)
        label = f"best: {values.min():.6g}" if best else "no feasible value"
        (self.best_line_,) = ax.plot(x[best], y[best], label=label, **_BEST)
        # Above the axes a legend hides nothing, and needs no search for a place.
        ax.legend(
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=3,
            frameon=False,
            columnspacing=1,
            handletextpad=0.3,
        )
        return self

    def _draw_convergence(self, ax: Any) -> tuple[Any, Any]:
        counts = np.arange(1, self.values.size + 1)
        records = np.fmin.accumulate(self.values)
        (self.trials_line_,) = ax.step(counts, records, where="post", label="so far")
        ax.set(xscale="log", xlabel="trials", ylabel="best value")
        return counts, self.values

    def _draw_graph(self, ax: Any, landscape: Landscape) -> tuple[Any, Any]:
        (ticks,), x = landscape.ticks, self.points[:, self._free[0]]
        ax.plot(ticks, landscape.values, color="C0")
        # Heights are shares of the axes, so the marks stay under any graph.
        edge = ax.get_xaxis_transform()
        (self.trials_line_,) = ax.plot(
            x,
            np.full(x.size, 0.04),
            "k|",
            markersize=10,
            markeredgewidth=0.6,
            transform=edge,
            label=f"{x.size} trials",
        )
        if landscape.excess is not None:
            fails = landscape.excess > 0
            ax.fill_between(
                ticks, 0, 1, fails, transform=edge, label="infeasible", **_INFEASIBLE
            )
        for equality in landscape.equalities:
            for root in ticks[1:][equality[:-1] * equality[1:] <= 0]:
                ax.axvline(root, color="C1", linestyle="--")
        ax.margins(y=0.12)
        ax.set(xlim=ticks[[0, -1]], xlabel=self._name(0), ylabel="value")
        return x, self.values

    def _draw_contours(self, ax: Any, landscape: Landscape) -> tuple[Any, Any]:
        ticks, excess = landscape.ticks, landscape.excess
        finite = landscape.values[np.isfinite(landscape.values)]
        if finite.size and finite.min() < finite.max():
            # Crowded towards the low values, where a search is decided.
            shares = np.linspace(0, 1, _N_LEVELS + 2)[1:-1] ** 2
            levels = np.unique(np.quantile(finite, shares))
            ax.contour(*ticks, landscape.values, levels, linewidths=0.7, zorder=1)
        x, y = self.points[:, self._free].T
        (self.trials_line_,) = ax.plot(
            x, y, "k.", markersize=2.5, label=f"{x.size} trials"
        )
        if excess is not None and excess.max() > 0:
            grey = _INFEASIBLE["color"]
            ax.contourf(*ticks, excess, [0, excess.max()], colors=[grey], zorder=0)
            # Filled contours have no entry in a legend.
            ax.fill([], [], label="infeasible", **_INFEASIBLE)
        for equality in landscape.equalities:
            if np.any(equality < 0) and np.any(equality > 0):
                ax.contour(*ticks, equality, [0], colors="C1", linestyles="--")
        ax.set(xlim=ticks[0][[0, -1]], ylim=ticks[1][[0, -1]])
        ax.set(xlabel=self._name(0), ylabel=self._name(1))
        return x, y

    def _name(self, axis: int) -> str:
        return "x" if self.points.shape[1] == 1 else f"x[{self._free[axis]}]"
