"""The functions of the branch-and-bound paper in NumPy, for a solver to record.

Each is the twin of a compiled one in ``_branch_and_bound_formulas``.
"""

from typing import Any

import numpy as np

from .._core._checks import FloatArray

_SHEKEL_CENTRES = np.array(
    [
        [4, 4, 4, 4],
        [1, 1, 1, 1],
        [8, 8, 8, 8],
        [6, 6, 6, 6],
        [3, 7, 3, 7],
        [2, 9, 2, 9],
        [5, 5, 3, 3],
        [8, 1, 8, 1],
        [6, 2, 6, 2],
        [7, 3.6, 7, 3.6],
    ]
)
_SHEKEL_OFFSETS = np.array([0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5])
_K = np.arange(1, 6)


def rosenbrock(x: FloatArray) -> Any:
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2


def mccormick(x: FloatArray) -> Any:
    return np.sin(x[0] + x[1]) + (x[0] - x[1]) ** 2 - 1.5 * x[0] + 2.5 * x[1] + 1


def box_betts(x: FloatArray) -> Any:
    t = 0.1 * np.arange(1, 11)
    weights = np.exp(-t) - np.exp(-10 * t)
    return np.sum((np.exp(-t * x[0]) - np.exp(-t * x[1]) - weights * x[2]) ** 2)


def paviani(x: FloatArray) -> Any:
    return np.sum(np.log(x - 2) ** 2 + np.log(10 - x) ** 2) - np.prod(x) ** 0.2


def shekel(x: FloatArray) -> Any:
    return -np.sum(1 / (np.sum((x - _SHEKEL_CENTRES) ** 2, axis=1) + _SHEKEL_OFFSETS))


def levy(x: FloatArray) -> Any:
    waves = np.sin(3 * np.pi * x) ** 2
    last = (x[-1] - 1) * (1 + np.sin(2 * np.pi * x[-1]) ** 2)
    return waves[0] + np.sum((x[:-1] - 1) ** 2 * (1 + waves[1:])) + last


def griewank(x: FloatArray) -> Any:
    return x @ x / 4000 - np.prod(np.cos(x / np.sqrt(np.arange(1, x.size + 1)))) + 1


def shubert(x: FloatArray) -> Any:
    return -np.sum(np.sin(np.outer(x, _K + 1) + _K) @ _K)


def hansen(x: FloatArray) -> Any:
    return (_K @ np.cos((_K - 1) * x[0] + _K)) * (_K @ np.cos((_K + 1) * x[1] + _K))
