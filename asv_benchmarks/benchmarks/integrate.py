"""The adaptive Taylor method beside DOP853, at an equal final error near 1e-12."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import ellipk

from sklearn_globopt.integrate import Taylor

from .common import least_seconds, unit

TARGET_ERROR = 1e-12
# The last is the least that DOP853 takes.
TOLERANCES = np.geomspace(1e-10, 100 * np.finfo(float).eps, 12)


def pendulum(t, y):
    return [y[1], -np.sin(y[0])]


def kepler(t, y):
    cube = (y[0] ** 2 + y[1] ** 2) ** 1.5
    return [y[2], y[3], -y[0] / cube, -y[1] / cube]


def lorenz(t, y):
    x, v, z = y
    return [10 * (v - x), x * (28 - z) - v, x * v - 8 / 3 * z]


PERICENTRE = [0.5, 0, 0, np.sqrt(3)]
# The equation, the final time, and the exact states at both ends. The orbits run for
# whole periods; the end of Lorenz's is from mpmath.odefun with 30 digits.
PROBLEMS = {
    "pendulum": (pendulum, 5 * 4 * ellipk(np.sin(0.5) ** 2), [1, 0], [1, 0]),
    "Kepler": (kepler, 2 * np.pi, PERICENTRE, PERICENTRE),
    "Lorenz": (
        lorenz,
        5,
        [1, 1, 1],
        [-6.512113699419599, -6.974042788417075, 23.92412957210337],
    ),
}


def solve(name, method, tolerance):
    fun, t_end, start, _ = PROBLEMS[name]
    return solve_ivp(fun, (0, t_end), start, method, rtol=tolerance, atol=tolerance)


def error_of(name, sol):
    """The error (4.23) of the final state."""
    end = PROBLEMS[name][-1]
    return float(np.max(abs(sol.y[:, -1] - end) / (1 + np.abs(end))))


def final_error(name, method, tolerance):
    """Solve from scratch, recording included."""
    return error_of(name, solve(name, method, tolerance))


def loosest_tolerance(name, method, error):
    """The first that reaches `error`, or else the tightest."""
    passing = (tol for tol in TOLERANCES if final_error(name, method, tol) <= error)
    return next(passing, TOLERANCES[-1])


class EqualError:
    params = list(PROBLEMS)
    param_names = ["problem"]

    def setup_cache(self):
        """Taylor must reach the error that DOP853 does."""
        tolerances = {}
        for name in PROBLEMS:
            theirs = loosest_tolerance(name, "DOP853", TARGET_ERROR)
            error = min(final_error(name, "DOP853", theirs), TARGET_ERROR)
            tolerances[name] = loosest_tolerance(name, Taylor, error), theirs
        return tolerances

    @unit("times as fast as DOP853")
    def track_speed(self, tolerances, name):
        ours, theirs = least_seconds(
            lambda: final_error(name, Taylor, tolerances[name][0]),
            lambda: final_error(name, "DOP853", tolerances[name][1]),
        )
        return float(theirs / ours)

    @unit("error")
    def track_error(self, tolerances, name):
        return final_error(name, Taylor, tolerances[name][0])

    @unit("error")
    def track_error_of_dop853(self, tolerances, name):
        return final_error(name, "DOP853", tolerances[name][1])

    def time_taylor(self, tolerances, name):
        final_error(name, Taylor, tolerances[name][0])


def solve_chain(n):
    """A ring of n coupled pendulums."""

    def fun(t, y):
        angle = y[:n]
        pull = np.roll(angle, 1) - 2 * angle + np.roll(angle, -1)
        return np.concatenate([y[n:], pull - np.sin(angle)])

    start = np.cos(np.arange(2 * n))
    return solve_ivp(fun, (0, 10), start, Taylor, rtol=1e-12, atol=1e-12)


class LargeSystem:
    def time_2000_equations(self):
        solve_chain(1000)

    def peakmem_2000_equations(self):
        solve_chain(1000)

    @unit("times the time for 8 times the equations")
    def track_growth(self):
        small, large = least_seconds(
            lambda: solve_chain(250), lambda: solve_chain(2000), rounds=1
        )
        return float(large / small)


class WithoutRecord:
    """The pendulum behind an ``if``, which makes Taylor call it on Gross numbers."""

    @unit("times as fast as DOP853")
    def track_speed(self):
        def swing(method, tolerance):
            def fun(t, y):
                return pendulum(t, y) if t >= 0 else y

            solve_ivp(fun, (0, 30), [1, 0], method, rtol=tolerance, atol=tolerance)

        ours, theirs = least_seconds(
            lambda: swing(Taylor, 1e-12), lambda: swing("DOP853", 1e-13), rounds=3
        )
        return float(theirs / ours)
