"""`make_gkls`: checks its parameters and assembles the problem."""

import numpy as np

from .._core._checks import (
    FloatArray,
    Seed,
    check_choice,
    check_integer,
    check_real,
    check_seed,
)
from .._core._problem import Problem
from ._gkls_function import GKLSFunction
from ._gkls_wells import Wells

_PRECISION = 1e-10
_ORDERS = {"ND": 0, "D": 1, "D2": 2}
CLASS_SIZE = 100
# A point must fit in one block of the random stream.
MAX_FEATURES = 1000
# The radii cost n_minima**2 * n_features operations.
_MAX_MINIMA = 10_000
MAX_COORDINATES = 100_000


class GKLSProblem(Problem):
    """A `Problem` that also describes its wells; see `make_gkls`."""

    local_minimizers: FloatArray
    local_minima: FloatArray
    radii: FloatArray


def make_gkls(
    n_features: int = 2,
    *,
    number: int | None = None,
    n_minima: int = 10,
    distance: float = 2 / 3,
    radius: float = 1 / 3,
    f_min: float = -1.0,
    smoothness: str = "D",
    random_state: Seed = None,
) -> GKLSProblem:
    """Generate a GKLS function on [-1, 1]**n_features, with known minima.

    The function is a paraboloid ``|x - vertex|**2``, replaced inside disjoint
    balls by polynomial wells. The parameters define a class of 100 functions, the
    same ones as the generator of [1]_ gives, so published results apply to them.
    A larger `distance` or a smaller `radius` makes a class harder.

    Parameters
    ----------
    n_features : int, default=2
        Number of variables, from 2 to 1000.
    number : int, optional
        The function of the class, from 1 to 100. By default it is drawn.
    n_minima : int, default=10
        Number of local minima, the vertex included, from 2 to 10,000.
        ``n_minima * n_features`` may be at most 100,000.
    distance : float, default=2/3
        From the vertex to the global minimizer; below 1.
    radius : float, default=1/3
        Of the global minimizer's well; at most ``distance / 2``.
    f_min : float, default=-1.0
        The global minimum; negative.
    smoothness : {"ND", "D", "D2"}, default="D"
        Continuous, once or twice continuously differentiable.
    random_state : int, Generator, RandomState or None, default=None
        Draws `number` if that is not given.

    Returns
    -------
    Problem
        With `jac`, except for ``"ND"``, and with `hess` for ``"D2"``. It also has
        `local_minimizers`, `local_minima` and `radii`, in which row 0 is the vertex
        and row 1 the global minimizer.

    References
    ----------
    .. [1] M. Gaviano, D. E. Kvasov, D. Lera and Ya. D. Sergeyev, "Algorithm 829:
       Software for generation of classes of test functions with known local and
       global minima for global optimization", ACM TOMS 29(4), 2003.

    Examples
    --------
    >>> from sklearn_globopt.datasets import make_gkls
    >>> problem = make_gkls(2, number=3, n_minima=30, distance=0.8, radius=0.4)
    >>> problem.x_min.round(3)
    array([-0.086,  0.478])
    """
    n_features = check_integer(
        "n_features", n_features, at_least=2, at_most=MAX_FEATURES
    )
    most_minima = min(_MAX_MINIMA, MAX_COORDINATES // n_features)
    n_minima = check_integer("n_minima", n_minima, at_least=2, at_most=most_minima)
    distance = check_real("distance", distance, above=_PRECISION, below=1 - _PRECISION)
    radius = check_real("radius", radius, above=_PRECISION)
    if radius > distance / 2 + _PRECISION:
        raise ValueError(
            f"radius must be at most distance / 2 = {distance / 2:g}; got {radius!r}."
        )
    f_min = check_real("f_min", f_min, above=-1e100, below=-_PRECISION)
    order = check_choice("smoothness", smoothness, _ORDERS)
    if number is None:
        number = int(check_seed("random_state", random_state).integers(CLASS_SIZE)) + 1
    number = check_integer("number", number, at_least=1, at_most=CLASS_SIZE)

    wells = Wells(n_features, number, n_minima, distance, radius, f_min)
    centres = np.reshape(wells.centres, (n_minima, n_features))
    problem = GKLSProblem(
        GKLSFunction(wells.centres, wells.radii, wells.minima, order, wells.delta),
        name=f"GKLS {smoothness.upper()} {number}",
        bounds=[(-1.0, 1.0)] * n_features,
        minimizers=centres[1],
        f_min=f_min,
    )
    problem.local_minimizers, problem.local_minima = centres, np.array(wells.minima)
    problem.radii = np.array(wells.radii)
    return problem
