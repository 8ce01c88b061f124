"""Find the solar cycle in the sunspot record, then solve a GKLS function."""

import numpy as np
from scipy.optimize import minimize, minimize_scalar

from sklearn_globopt import optimize
from sklearn_globopt.datasets import load_sunspots, make_gkls

X, sunspots = load_sunspots(return_X_y=True)
years = X[:, 0]


def squared_error(frequency: float) -> float:
    """The least-squares error of one sinusoid of this frequency, plus an offset."""
    angles = 2 * np.pi * frequency * years
    columns = np.column_stack([np.ones_like(angles), np.cos(angles), np.sin(angles)])
    weights = np.linalg.lstsq(columns, sunspots, rcond=None)[0]
    return float(np.sum((sunspots - columns @ weights) ** 2))


print("The solar cycle, among all periods from 2 to 300 years:")
methods = {"divide_the_best": optimize.divide_the_best, "SciPy's bounded": "bounded"}
for name, method in methods.items():
    res = minimize_scalar(squared_error, bounds=(1 / 300, 1 / 2), method=method)
    print(f"  {name}: {1 / res.x:6.3f} years, error {res.fun:.0f}, {res.nfev} calls")

problem = make_gkls(3, number=1)
print(f"A GKLS function with 10 minima, the lowest at {problem.x_min.round(5)}:")
res = minimize(problem, np.zeros(3), method=optimize.gosh, bounds=problem.bounds)
print(f"  gosh: {res.fun:.9f} at {res.x.round(5)}, {res.nfev} calls")
