"""
Operational zones
=================

Operational zones of metaheuristics, plain and aggregated, beside DIRECT and GOSH.

After Figures 2.12 and 2.20 of Mukhametzhanov's thesis, "Global Optimization, Ordinary
Differential Equations and Infinity Computing", with two variables in place of five and
fewer runs. In the lower row a metaheuristic starts again after 1000 trials, which
frees the runs that were caught in a local minimum. Our firefly solves fewer of
these problems than the thesis reports for its own.
"""

from matplotlib import pyplot

from sklearn_globopt.benchmark import OperationalZoneDisplay, compare
from sklearn_globopt.datasets import load_problems

stochastic, deterministic = ["firefly", "ga", "abc"], ["direct", "direct-l", "gosh"]
problems = load_problems("gkls-thesis-1")[:20]
runs = compare(
    deterministic + stochastic, problems, maxfev=3000, rule="ball", tol=0.005, n_runs=15
)
print(runs.summary("solver"))

figure, axes = pyplot.subplots(
    2, 3, figsize=(12, 7), sharex=True, sharey=True, layout="constrained"
)
for name, (upper, lower) in zip(stochastic, axes.T, strict=True):
    solvers = [*deterministic, name]
    OperationalZoneDisplay.from_comparison(runs, solvers=solvers, ax=upper)
    OperationalZoneDisplay.from_comparison(
        runs, solvers=solvers, restart_after=1000, ax=lower
    )
    upper.set_title(f"{name}: zone")
    lower.set_title(f"{name}: aggregated zone")
pyplot.show()
