"""`Comparison`: the table of runs, and its summary."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._checks import check_real_array
from ._table import Table


class Comparison(Table):
    """The runs of `compare`: a dict of columns, which ``pandas.DataFrame`` takes.

    ``Comparison(frame)`` turns a filtered or reloaded DataFrame back into one.

    ``solver``, ``collection``
        Their labels. A problem outside any collection has an empty one.
    ``problem``, ``name``, ``n_features``
        The problem's place among all those given, its name and its variables.
    ``run``, ``seed``
        The number of the run, from 0, and the seed that a stochastic solver's `rng`
        was made from.
    ``solved``, ``nfev``, ``maxfev``
        Whether the run succeeded, the trials that it made, and its budget.
    ``fun``
        The best feasible value; inf if there was none.
    ``seconds``
        The run's time by the clock.
    ``error``
        What the solver raised, or an empty string.

    Examples
    --------
    >>> from sklearn_globopt.benchmark import compare
    >>> runs = compare("geom-ltma", "univariate")
    >>> runs["solved"].shape, runs["maxfev"][:3].tolist()
    ((20,), [1000, 1000, 1000])
    """

    def summary(
        self,
        by: str | Sequence[str] = ("collection", "solver"),
        *,
        quantiles: ArrayLike = (0.25, 0.5, 0.75, 0.9),
    ) -> dict[str, NDArray[Any]]:
        """Summarize the trials of each group of runs.

        A failed run counts as its whole budget, however early it ended. So where
        there are failures, the mean and the maximum are lower bounds.

        Parameters
        ----------
        by : str or sequence of str, default=("collection", "solver")
            The columns that define a group.
        quantiles : array-like, default=(0.25, 0.5, 0.75, 0.9)
            Shares of the runs, from 0 to 1.

        Returns
        -------
        dict of ndarray
            It prints as a table, and ``pandas.DataFrame`` takes it. The columns are
            those of `by`, then ``runs``, ``failures``, ``errors`` (the failures that
            raised), ``mean`` and ``max``, and for each quantile one like ``q25``: the
            fewest trials within which that share of the runs ended.

        Examples
        --------
        >>> from sklearn_globopt.benchmark import compare
        >>> runs = compare(["geom-gl", "inf-gl"], "univariate", maxfev=1, tol=0)
        >>> runs.summary("solver", quantiles=[0.5])
        solver   runs  failures  errors  mean  max  q50
        geom-gl    20        20       0     1    1    1
        inf-gl     20        20       0     1    1    1
        """
        names = list(by) if isinstance(by, list | tuple) else [by]
        if not names or not all(isinstance(n, str) and n in self for n in names):
            raise ValueError(f"by must name columns among {list(self)}; got {by!r}.")
        shares = check_real_array("quantiles", quantiles).ravel()
        if not np.all((shares >= 0) & (shares <= 1)):
            raise ValueError(f"quantiles must be from 0 to 1; got {quantiles!r}.")

        keys = {str(name): np.asarray(self[str(name)]) for name in names}
        members: dict[tuple[str, ...], list[int]] = {}
        # As text, since an empty label comes back from a file as NaN, which is unequal
        # to itself.
        texts = (map(str, column.tolist()) for column in keys.values())
        for row, key in enumerate(zip(*texts, strict=True)):
            members.setdefault(key, []).append(row)
        groups = list(members.values())

        solved = np.asarray(self["solved"], bool)
        has_raised = np.array([isinstance(e, str) and e != "" for e in self["error"]])
        trials = np.where(solved, self["nfev"], self["maxfev"])
        firsts = [rows[0] for rows in groups]
        table = Table({name: column[firsts] for name, column in keys.items()})
        table["runs"] = np.array([len(rows) for rows in groups])
        table["failures"] = np.array([np.sum(~solved[rows]) for rows in groups])
        table["errors"] = np.array([np.sum(has_raised[rows]) for rows in groups])
        table["mean"] = np.array([trials[rows].mean() for rows in groups])
        table["max"] = np.array([trials[rows].max() for rows in groups])
        for share in shares:
            table[f"q{100 * share:g}"] = np.array(
                [np.quantile(trials[g], share, method="inverted_cdf") for g in groups]
            )
        return table
