"""The cost of Gross arithmetic, of exact derivatives and of Gross objectives."""

import numpy as np
from scipy.optimize import approx_fprime, rosen

from sklearn_globopt import global_minimize, global_minimize_scalar
from sklearn_globopt._core._arithmetic._gradient import ExactGradient
from sklearn_globopt._core._box import make_box
from sklearn_globopt.grossone import GROSSONE, Gross, derivatives

from .common import ratio_of_times, unit

STEP = 1 / GROSSONE


def waves(x):
    return np.sin(x) + np.sin(10 * x / 3)


def rastrigin(x):
    return np.sum(x**2 + 10 - 10 * np.cos(2 * np.pi * x))


class Series:
    params = [2, 10, 40]
    param_names = ["order"]

    def setup(self, order):
        self.x = np.exp(Gross({0: 0.5, -1: 1}, remainder=-order - 1))

    def time_multiply(self, order):
        self.x * self.x

    def time_divide(self, order):
        1 / self.x

    def time_sin(self, order):
        np.sin(self.x)

    def time_derivatives(self, order):
        derivatives(waves, 0.5, order)


class Gradient:
    """Of Rastrigin's function, which is a few operations on whole arrays."""

    params = [2, 10, 100, 1000]
    param_names = ["n_features"]

    def setup(self, n):
        self.x = np.random.default_rng(0).uniform(-5, 5, n)
        self.jac = ExactGradient(rastrigin, make_box([(-5, 5)] * n), vectorized=False)

    def time_exact(self, n):
        self.jac(self.x)

    @unit("calls on floats")
    def track_cost(self, n):
        return ratio_of_times(lambda: self.jac(self.x), lambda: rastrigin(self.x), 20)

    @unit("ratio")
    def track_time_over_approx_fprime(self, n):
        return ratio_of_times(
            lambda: self.jac(self.x), lambda: approx_fprime(self.x, rastrigin), 3
        )


class Rosenbrock:
    params = [None, "exact"]
    param_names = ["jac"]

    @unit("calls")
    def track_calls_to_target(self, jac):
        res = global_minimize(rosen, [(-2, 3)] * 20, jac=jac, f_target=1e-8)
        return res.nfev + res.get("njev", 0)


class Homogeneity:
    def solve(self, fun):
        global_minimize_scalar(fun, (2.7, 7.5), method="geom-gl")

    def time_gross_objective(self):
        self.solve(lambda x: waves(x) * STEP + GROSSONE)

    @unit("ratio")
    def track_time_over_floats(self):
        return ratio_of_times(self.time_gross_objective, lambda: self.solve(waves), 1)
