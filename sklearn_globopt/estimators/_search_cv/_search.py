"""`GlobalSearchCV`: `RandomizedSearchCV`'s interface to `hybrid`."""

from typing import Any

import numpy as np
from sklearn.base import clone

from ..._core._checks import Seed, check_integer, check_seed
from ._batches import BatchSearchCV
from ._planner import Planner
from ._space import Branch, SearchSpace, make_branches


class GlobalSearchCV(BatchSearchCV):
    """Search hyperparameters by cross-validation, learning from the scores so far.

    It is used as `~sklearn.model_selection.RandomizedSearchCV` is. The first 40% of the
    candidates fill the space evenly, and `optimize.hybrid` then searches around the
    best. No candidate is repeated, and all see the same folds.

    Parameters
    ----------
    estimator : estimator
        The model to tune. It needs a ``score`` method unless `scoring` is given.
    search_space : dict or list of dicts
        For each parameter's name, a distribution of `scipy.stats` or a list of
        choices. A list of three numbers or more is searched in order of size; other
        choices have no order. Several dicts are alternatives.
    n_iter : int, default=10
        The number of candidates. A smaller space is searched whole.
    batch_size : int, default=1
        The candidates that are fitted together, after the first 40%, which all are.
        Raise it if `n_jobs` exceeds the number of folds. It changes the candidates.
    scoring : str, callable, list, tuple or dict, optional
        One metric or several, as for `RandomizedSearchCV`. Of several, the search
        maximizes the one that `refit` names, or else the first.
    n_jobs : int, optional
        The fits that run at once, through joblib. It never changes the result.
    refit : bool, str or callable, default=True
        Whether to fit the best candidate to all the data. With several metrics, the
        name of the deciding one. A callable picks `best_index_` from `cv_results_`.
    cv : int, splitter or iterable of (train, test), optional
        The folds; by default five, stratified for a classifier.
    verbose : int, default=0
        From 1, print a line for each batch; from 2, one for each fit.
    pre_dispatch : int or str, default="2*n_jobs"
        The most fits that are queued at once, which limits the copies of the data.
    random_state : int, Generator, RandomState or None, default=0
        The seed of the search. It seeds neither `cv` nor `estimator`.
    error_score : "raise" or float, default=numpy.nan
        The score recorded for a fit that fails. The search warns and goes on, and
        raises only if every fit has failed.
    return_train_score : bool, default=False
        Whether `cv_results_` includes the scores on the training folds.

    Attributes
    ----------
    cv_results_ : dict of arrays
        A row for each candidate in the order of the search, with the columns of
        `RandomizedSearchCV`.
    best_estimator_ : estimator
        The best candidate, fitted to all the data. Only with `refit`.
    best_score_ : float
        Its mean score over the folds. Absent if `refit` is a callable.
    best_params_ : dict
        Its parameters.
    best_index_ : int
        Its row in `cv_results_`. With several metrics, this and the two above need
        `refit`.
    scorer_ : callable or dict
        The scorer, or one for each metric.
    n_splits_ : int
        The number of folds.
    refit_time_ : float
        The seconds that the refit took.
    multimetric_ : bool
        Whether there are several metrics.
    classes_ : ndarray of shape (n_classes,)
        The labels of a refitted classifier.
    n_features_in_ : int
        The number of features that `best_estimator_` saw.
    feature_names_in_ : ndarray of shape (`n_features_in_`,)
        Their names, if it has them.

    See Also
    --------
    sklearn.model_selection.RandomizedSearchCV : Draws all candidates independently.
    Optimizer : The ask-and-tell interface, for any function.

    Examples
    --------
    >>> from scipy.stats import loguniform
    >>> from sklearn.datasets import load_iris
    >>> from sklearn.svm import SVC
    >>> from sklearn_globopt import GlobalSearchCV
    >>> X, y = load_iris(return_X_y=True)
    >>> space = {"C": loguniform(1e-3, 1e3), "kernel": ["linear", "rbf"]}
    >>> search = GlobalSearchCV(SVC(), space, n_iter=15, cv=3).fit(X, y)
    >>> print(search.best_score_ > 0.97)
    True
    >>> search.predict(X[[0, 50, 100]])
    array([0, 1, 2])
    """

    def __init__(
        self,
        estimator: Any,
        search_space: SearchSpace,
        *,
        n_iter: int = 10,
        batch_size: int = 1,
        scoring: Any = None,
        n_jobs: int | None = None,
        refit: Any = True,
        cv: Any = None,
        verbose: int = 0,
        pre_dispatch: int | str = "2*n_jobs",
        random_state: Seed = 0,
        error_score: float | str = np.nan,
        return_train_score: bool = False,
    ) -> None:
        super().__init__(
            estimator,
            scoring=scoring,
            n_jobs=n_jobs,
            refit=refit,
            cv=cv,
            verbose=verbose,
            pre_dispatch=pre_dispatch,
            error_score=error_score,
            return_train_score=return_train_score,
        )
        self.search_space = search_space
        self.n_iter = n_iter
        self.batch_size = batch_size
        self.random_state = random_state

    def _make_planner(self) -> Planner:
        n_iter = check_integer("n_iter", self.n_iter, at_least=1)
        batch_size = check_integer("batch_size", self.batch_size, at_least=1)
        rng = check_seed("random_state", self.random_state)
        branches = make_branches(self.search_space, n_iter, rng)
        for branch in branches:
            self._check_names(branch)
        return Planner(branches, n_iter, batch_size, rng)

    def _check_names(self, branch: Branch) -> None:
        """Try each category, since an estimator among them has names of its own."""
        centre = np.full(len(branch.axes), 0.5)
        for shares in [centre, *branch.switches(centre)]:
            params = clone(branch.candidate_at(shares).params, safe=False)
            try:
                clone(self.estimator).set_params(**params)
            except (AttributeError, ValueError) as error:
                raise ValueError(
                    f"search_space does not suit the estimator: {error}"
                ) from error
