"""A solver of your own against ours and SciPy's, as a performance profile."""

import numpy as np
from matplotlib import pyplot
from scipy.optimize import minimize

from sklearn_globopt.benchmark import PerformanceProfileDisplay, compare


def restarted_simplex(fun, bounds, rng):
    # compare ends the loop, at the first success or at the budget.
    while True:
        start = rng.uniform(*np.transpose(bounds))
        minimize(fun, start, method="Nelder-Mead", bounds=bounds)


solvers = ["hybrid", "gosh", "direct", "dual_annealing", restarted_simplex]
runs = compare(solvers, "bisection", maxfev=1000, n_runs=1)
print(runs.summary("solver"))
display = PerformanceProfileDisplay.from_comparison(runs)
display.ax_.set_title("40 problems in two variables, solved to 1e-4")
pyplot.show()
