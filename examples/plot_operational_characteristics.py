"""
Operational characteristics
===========================

Operational characteristics of the geometric and the information methods.

After Figure 1.2 of Mukhametzhanov's thesis, "Global Optimization, Ordinary
Differential Equations and Infinity Computing", with its values of r and its accuracy of
1e-6, on our own draws of the functions.
"""

from matplotlib import pyplot

from sklearn_globopt.benchmark import OperationalZoneDisplay, compare
from sklearn_globopt.datasets import make_shekel

reliabilities = {
    "geom": {"gl": 2, "ltm": 2, "ltimp": 2, "ltma": 2.5, "ltimap": 2.3},
    "inf": {"gl": 2.8, "ltm": 3, "ltimp": 3.7, "ltma": 4, "ltimap": 4.2},
}
# As a share of the interval [0, 10].
tol = 1e-7

problems = [make_shekel(random_state=seed) for seed in range(100)]
figure, axes = pyplot.subplots(1, 2, figsize=(10, 4), layout="constrained")
for ax, (family, variants) in zip(axes, reliabilities.items(), strict=True):
    solvers = [(f"{family}-{v}", {"r": r, "tol": tol}) for v, r in variants.items()]
    runs = compare(solvers, problems, maxfev=3000, rule="ball", tol=tol)
    print(runs.summary("solver"))
    OperationalZoneDisplay.from_comparison(runs, ax=ax)
figure.suptitle("100 Shekel-type functions")
pyplot.show()
