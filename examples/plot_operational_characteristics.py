"""Operational characteristics of the geometric and the information methods.

After Figure 1.2 of Mukhametzhanov's thesis, "Global Optimization, Ordinary
Differential Equations and Infinity Computing". There a run ends by the method's own
rule; here it ends at the first trial near the minimizer.
"""

from matplotlib import pyplot

from sklearn_globopt.benchmark import OperationalZoneDisplay, compare
from sklearn_globopt.datasets import make_shekel

problems = [make_shekel(random_state=seed) for seed in range(100)]
figure, axes = pyplot.subplots(1, 2, figsize=(10, 4), layout="constrained")
for ax, family in zip(axes, ["geom", "inf"], strict=True):
    solvers = [f"{family}-{name}" for name in ["gl", "ltm", "ltma", "ltimap"]]
    runs = compare(solvers, problems, maxfev=250, rule="ball", tol=1e-5)
    print(runs.summary("solver"))
    OperationalZoneDisplay.from_comparison(runs, xscale="linear", ax=ax)
figure.suptitle("100 Shekel-type functions")
pyplot.show()
