"""The time that `GlobalSearchCV` adds to fits that cost next to nothing."""

import numpy as np
from scipy.stats import loguniform, randint, uniform
from sklearn.base import BaseEstimator
from sklearn.model_selection import RandomizedSearchCV

from sklearn_globopt import GlobalSearchCV

SEARCHES = {"ours": GlobalSearchCV, "random": RandomizedSearchCV}
SPACE = {"a": uniform(), "b": loguniform(1e-3, 1), "c": randint(1, 9), "d": ["p", "q"]}


class Bowl(BaseEstimator):
    def __init__(self, a=0, b=1, c=1, d="p"):
        self.a, self.b, self.c, self.d = a, b, c, d

    def fit(self, X):
        return self

    def score(self, X):
        offsets = [self.a - 0.3, np.log10(self.b) + 1, self.c / 3 - 1, self.d == "p"]
        return -np.dot(offsets, offsets)


class SearchCV:
    params = [list(SEARCHES), [40, 400]]
    param_names = ["search", "n_iter"]

    def time_overhead(self, search, n_iter):
        search = SEARCHES[search](Bowl(), SPACE, n_iter=n_iter, cv=3, random_state=0)
        search.fit(np.zeros((9, 1)))
