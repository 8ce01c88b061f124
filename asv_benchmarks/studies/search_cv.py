"""`GlobalSearchCV`, `RandomizedSearchCV` and Optuna's TPE on bundled data.

A seed picks the folds and seeds the search, so the methods are compared in pairs.
"""

from typing import NamedTuple

import numpy as np
import optuna
from benchmarks.common import unit
from scipy.stats import loguniform, randint, uniform
from sklearn import config_context, datasets
from sklearn.base import BaseEstimator, clone, is_classifier
from sklearn.linear_model import SGDClassifier
from sklearn.model_selection import (
    KFold,
    RandomizedSearchCV,
    StratifiedKFold,
    cross_val_score,
)
from sklearn.neighbors import KNeighborsRegressor
from sklearn.preprocessing import scale
from sklearn.svm import SVC, SVR
from sklearn.tree import DecisionTreeClassifier

from sklearn_globopt import GlobalSearchCV

N_CANDIDATES = 40
SEEDS = range(10)


class Task(NamedTuple):
    estimator: BaseEstimator
    space: dict
    X: np.ndarray
    y: np.ndarray

    def folds(self, seed):
        splitter = StratifiedKFold if is_classifier(self.estimator) else KFold
        return splitter(3, shuffle=True, random_state=seed)


def load_tasks():
    cancer, diagnoses = datasets.load_breast_cancer(return_X_y=True)
    digits, labels = datasets.load_digits(return_X_y=True)
    diabetes = datasets.load_diabetes(return_X_y=True)
    return {
        "wine_svc": Task(
            SVC(),
            {"C": loguniform(1e-2, 1e5), "gamma": loguniform(1e-8, 1)},
            *datasets.load_wine(return_X_y=True),
        ),
        "iris_svc": Task(
            SVC(max_iter=10**6),
            {
                "C": loguniform(1e-3, 1e2),
                "gamma": loguniform(1e-4, 1),
                "kernel": ["rbf", "sigmoid", "linear"],
            },
            *datasets.load_iris(return_X_y=True),
        ),
        "cancer_sgd": Task(
            SGDClassifier(penalty="elasticnet", max_iter=10, tol=None, random_state=0),
            {
                "alpha": loguniform(1e-6, 10),
                "l1_ratio": uniform(0, 1),
                "loss": ["hinge", "log_loss", "modified_huber"],
            },
            scale(cancer),
            diagnoses,
        ),
        "digits_tree": Task(
            DecisionTreeClassifier(random_state=0),
            {
                "max_depth": randint(2, 21),
                "min_samples_leaf": randint(1, 31),
                "max_features": uniform(0.05, 0.95),
                "ccp_alpha": loguniform(1e-5, 0.1),
                "criterion": ["gini", "entropy"],
            },
            digits[:450],
            labels[:450],
        ),
        "diabetes_svr": Task(
            SVR(),
            {
                "C": loguniform(0.1, 1e3),
                "gamma": loguniform(1e-2, 1e3),
                "epsilon": loguniform(0.1, 100),
            },
            *diabetes,
        ),
        "diabetes_knn": Task(
            KNeighborsRegressor(algorithm="brute"),
            {
                "n_neighbors": randint(1, 101),
                "weights": ["uniform", "distance"],
                "metric": ["euclidean", "manhattan", "chebyshev"],
            },
            *diabetes,
        ),
    }


def best_score(search, task, seed, **options):
    options |= {"n_iter": N_CANDIDATES, "cv": task.folds(seed), "random_state": seed}
    search = search(task.estimator, task.space, refit=False, **options)
    return search.fit(task.X, task.y).best_score_


def suggest(trial, name, values):
    if isinstance(values, list):
        return trial.suggest_categorical(name, values)
    if values.dist.name == "randint":
        return trial.suggest_int(name, *map(int, values.support()))
    is_log = values.dist.name == "loguniform"
    return trial.suggest_float(name, *values.support(), log=is_log)


def tpe(task, seed):
    def score(trial):
        params = {name: suggest(trial, name, task.space[name]) for name in task.space}
        estimator = clone(task.estimator).set_params(**params)
        return cross_val_score(estimator, task.X, task.y, cv=task.folds(seed)).mean()

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler = optuna.samplers.TPESampler(seed=seed)
    study = optuna.create_study(direction="maximize", sampler=sampler)
    study.optimize(score, n_trials=N_CANDIDATES)
    return study.best_value


METHODS = {
    "ours": lambda task, seed: best_score(GlobalSearchCV, task, seed),
    "ours_batch_4": lambda task, seed: best_score(
        GlobalSearchCV, task, seed, batch_size=4
    ),
    "random": lambda task, seed: best_score(RandomizedSearchCV, task, seed),
    "tpe": tpe,
}


def standard_error(values):
    return np.std(values, ddof=1) / np.sqrt(len(values))


class HeldOutSearchCV:
    """Scores are accuracy or R², in percent; "all" is each seed's mean over tasks."""

    params = [[*load_tasks(), "all"], list(METHODS)]
    param_names = ["task", "method"]

    def setup_cache(self):
        scores = {}
        tasks = load_tasks()
        with config_context(assume_finite=True, skip_parameter_validation=True):
            for method, run in METHODS.items():
                rows = [[100 * run(task, s) for s in SEEDS] for task in tasks.values()]
                rows = np.vstack([rows, np.mean(rows, axis=0)])
                scores[method] = dict(zip([*tasks, "all"], rows, strict=True))
        return scores

    @unit("percent")
    def track_best_score(self, scores, task, method):
        return scores[method][task].mean()

    @unit("percent")
    def track_lead_of_ours(self, scores, task, method):
        return np.mean(scores["ours"][task] - scores[method][task])

    @unit("percent")
    def track_standard_error_of_lead(self, scores, task, method):
        return standard_error(scores["ours"][task] - scores[method][task])

    @unit("seeds of 10")
    def track_wins_of_ours(self, scores, task, method):
        return int(np.sum(scores["ours"][task] > scores[method][task] + 1e-9))

    @unit("seeds of 10")
    def track_losses_of_ours(self, scores, task, method):
        return int(np.sum(scores["ours"][task] < scores[method][task] - 1e-9))
