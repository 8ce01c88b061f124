"""NIST's nonlinear regressions of one input, with a box in place of a start.

The files of the Statistical Reference Datasets are read from ``../shared/data/nist``.
"""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from benchmarks.common import unit
from scipy.optimize import least_squares
from scipy.stats import qmc

from sklearn_globopt import GlobalCurveFitRegressor

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "data" / "nist"
FUNCTIONS = {name: getattr(np, name) for name in ("exp", "sin", "cos", "arctan", "pi")}


class Regression(NamedTuple):
    model: object
    x: np.ndarray
    y: np.ndarray
    certified: np.ndarray
    standard_errors: np.ndarray
    rss: float

    @property
    def bounds(self):
        return np.sort([self.certified / 7, self.certified * 13], axis=0).T

    def is_solved_by(self, parameters):
        rss = np.sum((self.model(self.x, *parameters) - self.y) ** 2)
        return rss <= self.rss * (1 + 1e-6) + 1e-18


def read(path):
    text = path.read_text()
    rows = re.findall(r"^ +(b\d) += +\S+ +\S+ +(\S+) +(\S+)", text, re.MULTILINE)
    names, certified, errors = zip(*rows, strict=True)
    formula = re.search(r"(?s)\n +y += (.*?)\+ +e\s", text)[1]
    formula = formula.replace("[", "(").replace("]", ")")
    y, x = np.loadtxt(text.split("Data:")[-1].splitlines()[1:], unpack=True)
    return Regression(
        eval(f"lambda x, {', '.join(names)}: ({formula})", dict(FUNCTIONS)),
        x,
        y,
        np.array(certified, float),
        np.array(errors, float),
        float(re.search(r"Residual Sum of Squares: +(\S+)", text)[1]),
    )


def read_all(folder=FOLDER):
    paths = sorted(folder.glob("*.dat"))
    return {path.stem: read(path) for path in paths if path.stem != "Nelson"}


def ours(problem, model):
    regressor = GlobalCurveFitRegressor(model, problem.bounds)
    return regressor.fit(problem.x[:, None], problem.y).params_


def restarted_least_squares(problem, model):
    """From 32 Sobol starts on a logarithmic scale."""
    shares = qmc.Sobol(len(problem.certified), seed=0).random(32)
    fits = []
    for start in problem.certified / 7 * 91**shares:
        with np.errstate(all="ignore"), suppress(ValueError):
            fits.append(
                least_squares(
                    lambda parameters: model(problem.x, *parameters) - problem.y,
                    start,
                    bounds=problem.bounds.T,
                    x_scale="jac",
                    ftol=1e-14,
                    xtol=1e-14,
                    gtol=1e-14,
                )
            )
    return min(fits, key=lambda fit: fit.cost).x


def solve_all(fit):
    """Return the problems solved, and the calls of their models."""
    solved = calls = 0
    for problem in read_all().values():

        def counted(*arguments, model=problem.model):
            nonlocal calls
            calls += 1
            return model(*arguments)

        solved += bool(problem.is_solved_by(fit(problem, counted)))
    return solved, calls


class NIST:
    params = ["ours", "restarted_least_squares"]
    param_names = ["method"]

    def setup_cache(self):
        if not FOLDER.is_dir():
            return {}
        return {fit.__name__: solve_all(fit) for fit in (ours, restarted_least_squares)}

    def setup(self, outcomes, method):
        if not outcomes:
            raise NotImplementedError("the folder ../shared is absent")

    @unit("problems of 26")
    def track_solved(self, outcomes, method):
        return outcomes[method][0]

    @unit("calls")
    def track_calls(self, outcomes, method):
        return outcomes[method][1]
