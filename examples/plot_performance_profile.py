"""
Benchmark your own solver
=========================

A solver of your own against ours and SciPy's, as a performance profile.
"""

import numpy as np
from matplotlib import pyplot
from scipy.optimize import minimize

from sklearn_globopt.benchmark import PerformanceProfileDisplay, compare
from sklearn_globopt.datasets import load_problems


def restarted_simplex(fun, bounds, rng):
    # compare ends the loop, at the first success or at the budget.
    while True:
        start = rng.uniform(*np.transpose(bounds))
        minimize(fun, start, method="Nelder-Mead", bounds=bounds)


solvers = ["hybrid", "gosh", "direct", "dual_annealing", restarted_simplex]
problems = load_problems("gkls-1")[:30]
runs = compare(solvers, problems, maxfev=1000, tol=0.01, n_runs=1)
print(runs.summary("solver"))
display = PerformanceProfileDisplay.from_comparison(runs)
display.ax_.set_title("30 GKLS functions of two variables, solved to 0.01")
pyplot.show()
