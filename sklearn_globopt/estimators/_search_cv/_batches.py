"""Adapts scikit-learn's private `BaseSearchCV` to a search of many small batches.

Its `evaluate_candidates` treats each batch as a whole search: it splits the data anew,
raises if every fit fails, and tabulates and warns about all results so far. No other
module relies on its insides.
"""

import re
import time
import warnings
from abc import ABCMeta, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from sklearn.base import is_classifier
from sklearn.exceptions import FitFailedWarning
from sklearn.model_selection import check_cv
from sklearn.model_selection._search import BaseSearchCV

from ._planner import Planner

Params = dict[str, Any]
Fit = dict[str, Any]
"""scikit-learn's record of one candidate on one split."""

_ALL_FITS_FAILED = re.compile(
    r"\s*All the (\d+) fits failed.*?failures:\n(.*)", re.DOTALL
)


class _FixedSplits:
    """Splits once, so that all candidates see the same folds."""

    def __init__(self, cv: Any, is_classifier: bool) -> None:
        self._cv, self._is_classifier = cv, is_classifier
        self._splits: list[Any] | None = None

    def split(self, X: Any, y: Any, **params: Any) -> list[Any]:
        if self._splits is None:
            cv = check_cv(self._cv, y, classifier=self._is_classifier)
            self._splits = list(cv.split(X, y, **params))
        return self._splits


class _Batches:
    """The fits of one search, with those of the batches that failed whole."""

    def __init__(self, search: Any, evaluate_candidates: Callable[..., Any]) -> None:
        self._search, self._evaluate_candidates = search, evaluate_candidates
        # `fit` has already used up an iterable, and made a list of it.
        is_iterable = hasattr(search.cv, "__iter__") and not hasattr(search.cv, "split")
        is_stratified = is_classifier(search.estimator)
        self._cv = None if is_iterable else _FixedSplits(search.cv, is_stratified)
        self._n_reported = 0
        self._failures: dict[str, None] = {}
        self.candidates: list[Params] = []
        self.fits: list[Fit] = []
        self.results: dict[str, Any] = {}
        """The dict that `fit` will take as `cv_results_`."""

    def evaluate(self, batch: list[Params], callback_ctx: Any) -> list[float]:
        """Return the mean scores, with NaN where a fit failed."""
        options = {} if callback_ctx is None else {"callback_ctx": callback_ctx}
        start = time.perf_counter()
        try:
            self.results = self._evaluate_candidates(batch, cv=self._cv, **options)
        except ValueError as error:
            failure = _ALL_FITS_FAILED.match(str(error))
            if failure is None or self._search.error_score == "raise":
                raise
            fits = self._failed_fits(failure, time.perf_counter() - start)
        else:
            fits = self.results.pop("fits")[self._n_reported :]
            self._n_reported += len(fits)
        self.candidates += batch
        self.fits += fits
        scores = np.reshape([self._score(fit) for fit in fits], (len(batch), -1))
        with np.errstate(invalid="ignore"):
            return [float(score) for score in scores.mean(axis=1)]

    def report_failures(self) -> None:
        """Raise or warn about the failures that scikit-learn has not warned about."""
        n_failed, details = len(self.fits) - self._n_reported, "".join(self._failures)
        advice = f"Set error_score='raise' to debug them. The errors were:\n{details}"
        if not self._n_reported:
            raise ValueError(f"All the {n_failed} fits failed. {advice}")
        if n_failed:
            warnings.warn(
                f"{n_failed} fits failed in batches where none succeeded, and their "
                f"score is set to {self._search.error_score}. {advice}",
                FitFailedWarning,
                stacklevel=2,
            )

    def name_error_scores(self) -> None:
        """With several metrics, give a failed fit its error score under each name."""
        scores = (fit["test_scores"] for fit in self.fits)
        names = next((one for one in scores if isinstance(one, dict)), None)
        if names is None:
            return
        for fit in self.fits:
            for key in {"test_scores", "train_scores"} & fit.keys():
                if not isinstance(fit[key], dict):
                    fit[key] = dict.fromkeys(names, fit[key])

    def _failed_fits(self, failure: re.Match[str], seconds: float) -> list[Fit]:
        n_fits, details = int(failure[1]), failure[2]
        self._failures[details] = None
        fit = {
            "fit_error": details,
            "fit_time": seconds / n_fits,
            "score_time": 0.0,
            "n_test_samples": 0,
            "test_scores": self._search.error_score,
        }
        if self._search.return_train_score:
            fit["train_scores"] = self._search.error_score
        return [fit.copy() for _ in range(n_fits)]

    def _score(self, fit: Fit) -> float:
        scores, refit = fit["test_scores"], self._search.refit
        if fit["fit_error"] is not None:
            return np.nan
        if isinstance(scores, dict):
            # What a callable scorer returns is known only now.
            self._search._check_refit_for_multimetric(scores)
            scores = scores[refit if isinstance(refit, str) else next(iter(scores))]
        return float(scores)


class BatchSearchCV(BaseSearchCV, metaclass=ABCMeta):  # type: ignore[misc]
    """A search whose next batch depends on the scores so far."""

    @abstractmethod
    def _make_planner(self) -> Planner: ...

    def _run_search(
        self, evaluate_candidates: Callable[..., Any], *, callback_ctx: Any = None
    ) -> None:
        planner, batches = self._make_planner(), _Batches(self, evaluate_candidates)
        with self._task(callback_ctx, "search", None) as search_ctx:
            while batch := planner.ask():
                with self._task(search_ctx, "batch", len(batch)) as batch_ctx:
                    planner.tell(batches.evaluate(batch, batch_ctx))
        batches.report_failures()
        batches.name_error_scores()
        n_splits = len(batches.fits) // len(batches.candidates)
        batches.results.update(
            super()._format_results(batches.candidates, n_splits, batches.fits)
        )

    def _format_results(
        self,
        candidate_params: list[Params],
        n_splits: int,
        out: list[Fit],
        more_results: object = None,
    ) -> dict[str, Any]:
        """Pass the fits on; `_run_search` puts the table in the last dict returned."""
        return {"fits": out}

    @contextmanager
    def _task(self, parent: Any, name: str, n_candidates: int | None) -> Iterator[Any]:
        """Announce a task to the callbacks, which scikit-learn has from 1.9."""
        if parent is None:
            yield None
            return
        context = parent.subcontext(
            task_name=name,
            max_subtasks=n_candidates and n_candidates * self.n_splits_,
            sequential_subtasks=n_candidates is None,
        )
        context.call_on_fit_task_begin(estimator=self)
        yield context
        context.call_on_fit_task_end(estimator=self)
