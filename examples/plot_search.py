"""
The trials of a search
======================

One run each in one, two and five variables.
"""

from matplotlib import pyplot

from sklearn_globopt import global_minimize
from sklearn_globopt.benchmark import SearchDisplay
from sklearn_globopt.datasets import make_gkls, make_pinter

searches = [
    (make_pinter(random_state=0), "geom-ltma", 100),
    (make_gkls(2, number=3), "gosh", 400),
    (make_gkls(5, number=3), "hybrid", 5000),
]
figure, axes = pyplot.subplots(1, 3, figsize=(13, 4.3), layout="constrained")
for ax, (problem, method, maxfev) in zip(axes, searches, strict=True):
    result = global_minimize(
        problem, problem.bounds, method=method, maxfev=maxfev, history=True
    )
    SearchDisplay.from_result(result, problem, ax=ax)
    ax.set_title(f"{method}, N = {problem.n_features}", pad=26)
pyplot.show()
