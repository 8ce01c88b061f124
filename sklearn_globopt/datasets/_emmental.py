"""The Emmental generator: a GKLS function with holes (thesis, section 2.3.2)."""

from typing import cast

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.spatial import KDTree

from .._core._checks import (
    FloatArray,
    Seed,
    check_flag,
    check_integer,
    check_real,
    check_seed,
)
from .._core._function import CompiledFunction
from ._gkls import MAX_COORDINATES, MAX_FEATURES, GKLSProblem, make_gkls
from ._gkls_function import GKLSFunction
from ._holes import Holes, RestrictedFunction

# Centres, in rows, and radii.
_Balls = tuple[FloatArray, FloatArray]

# Within these limits the minimizer lies at least 1e-8 from the centre of its well,
# outside the 1e-10 within which a GKLS function is flat, and 1 / epsilon stays large.
_MIN_RADIUS = 1e-4
_MIN_DEPTH, _MAX_DEPTH = 1e-6, 1e6
# For each type of constraint.
_MAX_BALLS = 10_000
# A corner's ball that came closer to the minimizer would pass for an active one.
_CLEARANCE = 1e-6


class EmmentalProblem(GKLSProblem):
    """A `Problem` that also describes its wells and holes; see `make_emmental`."""

    constraint_centers: FloatArray
    constraint_radii: FloatArray
    constraint_types: NDArray[np.intp]


def make_emmental(
    n_features: int = 2,
    *,
    number: int | None = None,
    n_minima: int = 10,
    distance: float = 2 / 3,
    radius: float = 1 / 3,
    f_min: float = -1.0,
    smoothness: str = "D",
    n_well_constraints: int = 3,
    n_corner_constraints: int = 0,
    n_random_constraints: int = 0,
    n_active: int = 1,
    defined_out: bool = True,
    constrained: bool = True,
    random_state: Seed = None,
) -> EmmentalProblem:
    """Generate a problem on [-1, 1]**n_features with nonlinear constraints.

    The objective is that of `make_gkls`, with the global well deepened to
    ``2 * f_min`` and the well nearest the vertex to ``3 * f_min``. Each constraint
    cuts a ball out of the box::

        g[j](x) = constraint_radii[j] - |x - constraint_centers[j]| <= 0

    The balls cover both of those minima. The least feasible value is `f_min`, at
    one point on the slope of the global well, where the gradient is not zero.

    Parameters
    ----------
    n_features : int, default=2
        Number of variables, from 2 to 1000.
    number : int, optional
        The function of the class, from 1 to 100. By default it is drawn.
    n_minima : int, default=10
        Number of local minima without the constraints: at least 3, and otherwise as
        for `make_gkls`.
    distance : float, default=2/3
        From the vertex to the centre of the global well; below 1.
    radius : float, default=1/3
        Of the global well; from 1e-4 to ``distance / 2``.
    f_min : float, default=-1.0
        The least feasible value; from -1e6 to -1e-6.
    smoothness : {"ND", "D", "D2"}, default="D"
        Continuous, once or twice continuously differentiable.
    n_well_constraints : int, default=3
        Balls of type 1, from 3 to `n_minima`: over the vertex, the two deepened
        minima, and then other wells.
    n_corner_constraints : int, default=0
        Balls of type 2, about random corners of the box; at most ``2**n_features``.
    n_random_constraints : int, default=0
        Balls of type 3, anywhere clear of the global well.
    n_active : int, default=1
        Number of constraints that are 0 at the minimizer. One is of type 1, and the
        others are further balls, of type 4.
    defined_out : bool, default=True
        If False, the objective is ``1 / numpy.finfo(float).eps``, with zero
        derivatives, wherever a constraint is positive.
    constrained : bool, default=True
        If False, the same objective with only the box, so that the problem's minimum
        is ``3 * f_min``. The five parameters above must keep their defaults.
    random_state : int, Generator, RandomState or None, default=None
        Draws `number` if that is not given, and the balls of types 2 to 4. The
        authors' draws of those balls are not published.

    Returns
    -------
    Problem
        Its `constraints` holds one `scipy.optimize.NonlinearConstraint`, with a
        Jacobian and an output for each ball. `constraint_centers`,
        `constraint_radii` and `constraint_types` describe them in that order. The
        other attributes are those of `make_gkls`, and describe the wells without
        regard to the constraints.

    Notes
    -----
    `n_corner_constraints`, `n_random_constraints` and `n_active` may each be at most
    10,000, and at most ``100_000 / n_features``.

    References
    ----------
    .. [1] M. S. Mukhametzhanov, "Global Optimization, Ordinary Differential
       Equations and Infinity Computing", PhD thesis, 2018, section 2.3.

    Examples
    --------
    >>> from sklearn_globopt.datasets import make_emmental
    >>> problem = make_emmental(number=1, n_active=2, random_state=0)
    >>> round(problem(problem.x_min), 12)
    -1.0
    >>> problem.constraints[0].fun(problem.x_min) == 0
    array([False, False,  True,  True])
    """
    n_minima = check_integer("n_minima", n_minima, at_least=3)
    radius = check_real("radius", radius, at_least=_MIN_RADIUS)
    f_min = check_real("f_min", f_min, at_least=-_MAX_DEPTH, at_most=-_MIN_DEPTH)
    n_features = check_integer(
        "n_features", n_features, at_least=2, at_most=MAX_FEATURES
    )
    most = min(_MAX_BALLS, MAX_COORDINATES // n_features)
    n_wells = check_integer(
        "n_well_constraints", n_well_constraints, at_least=3, at_most=n_minima
    )
    n_corners = check_integer(
        "n_corner_constraints",
        n_corner_constraints,
        at_least=0,
        at_most=min(most, 2**n_features),
    )
    n_random = check_integer(
        "n_random_constraints", n_random_constraints, at_least=0, at_most=most
    )
    n_active = check_integer("n_active", n_active, at_least=1, at_most=most)
    defined_out = check_flag("defined_out", defined_out)
    constrained = check_flag("constrained", constrained)
    choices = (n_wells, n_corners, n_random, n_active, defined_out)
    if not constrained and choices != (3, 0, 0, 1, True):
        raise ValueError(
            "With constrained=False, n_well_constraints, n_corner_constraints, "
            "n_random_constraints, n_active and defined_out must keep their defaults."
        )
    rng = check_seed("random_state", random_state)
    gkls = make_gkls(
        n_features,
        number=number,
        n_minima=n_minima,
        distance=distance,
        radius=radius,
        f_min=f_min,
        smoothness=smoothness,
        random_state=rng,
    )

    wells, radii = gkls.local_minimizers, gkls.radii
    gaps = np.linalg.norm(wells - wells[0], axis=1) - radii
    deepest = 2 + int(gaps[2:].argmin())  # (2.11)
    minima = gkls.local_minima.copy()
    minima[[1, deepest]] = 2 * f_min, 3 * f_min
    function: CompiledFunction
    function = cast(GKLSFunction, gkls._function).with_minima(minima.tolist())

    holes = []
    if constrained:
        minimizer = _find_minimizer(function, wells, radius, f_min)
        groups = [
            _cover_wells(wells, radii, deepest, minimizer, n_wells),
            _cover_corners(wells, minimizer, n_corners, rng),
            _scatter(wells[1], radius, float(radii.mean()), n_random, rng),
            _cross_at(minimizer, wells[1], n_active - 1, rng),
        ]
        centres, sizes = map(np.concatenate, zip(*groups, strict=True))
        types = np.repeat([1, 2, 3, 4], [len(group[1]) for group in groups])
        # Measured by the constraint's own arithmetic, the active balls pass through
        # the minimizer exactly: rounding cannot leave it infeasible or undefined.
        active = [2, *np.flatnonzero(types == 4)]
        points = Holes(centres[active].ravel().tolist(), [0.0] * n_active)
        sizes[active] = -points.outputs_at(minimizer[np.newaxis])[0]
        holes.append(Holes(centres.ravel().tolist(), sizes.tolist()))
    else:
        minimizer, f_min = wells[deepest], 3 * f_min
        centres, sizes = np.empty((0, n_features)), np.empty(0)
        types = np.empty(0, np.intp)

    problem = EmmentalProblem(
        function if defined_out else RestrictedFunction(function, holes[0]),
        name=gkls.name.replace("GKLS", "Emmental" if holes else "box Emmental"),
        bounds=gkls.bounds,
        minimizers=minimizer,
        f_min=f_min,
        _constraints=holes,
    )
    problem.local_minimizers, problem.local_minima, problem.radii = wells, minima, radii
    problem.constraint_centers, problem.constraint_radii = centres, sizes
    problem.constraint_types = types
    return problem


def _unit(vectors: FloatArray) -> FloatArray:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def _find_minimizer(
    function: CompiledFunction, wells: FloatArray, radius: float, f_min: float
) -> FloatArray:
    """(2.12) and (2.15): where the well rises through `f_min`, towards the vertex.

    On each sphere about its centre the well is lowest in that direction, and there
    it crosses `f_min` once. So all lower points are nearer the centre than this one.
    """
    step = radius * _unit(wells[0] - wells[1])
    share = brentq(
        lambda share: function.value_at(wells[1] + share * step) - f_min,
        0,
        1,
        xtol=1e-16,
        maxiter=1000,
    )
    return np.asarray(wells[1] + share * step)


def _cover_wells(
    wells: FloatArray,
    radii: FloatArray,
    deepest: int,
    minimizer: FloatArray,
    count: int,
) -> _Balls:
    others = [i for i in range(2, len(wells)) if i != deepest]
    chosen = [0, deepest, 1, *others[: count - 3]]
    centres, sizes = wells[chosen], radii[chosen]
    gaps = np.linalg.norm(centres[1:3] - wells[0], axis=1) - sizes[1:3]
    sizes[0] = gaps.min()  # (2.17)
    centres[2] = minimizer + radii[1] * _unit(wells[1] - wells[0])  # (2.18)
    return centres, sizes


def _cover_corners(
    wells: FloatArray, minimizer: FloatArray, count: int, rng: np.random.Generator
) -> _Balls:
    # The first coordinates are the bits of distinct numbers, so no corner repeats.
    n_bits = min(minimizer.size, 30)
    numbers = rng.choice(2**n_bits, (count, 1), replace=False)
    bits = rng.integers(2, size=(count, minimizer.size))
    bits[:, :n_bits] = numbers >> np.arange(n_bits) & 1
    corners = 2.0 * bits - 1
    sizes = KDTree(wells).query(corners)[0]
    room = np.linalg.norm(corners - minimizer, axis=1)
    return corners, np.where(sizes < room - _CLEARANCE, sizes, room / 2)  # (2.19)


def _scatter(
    well: FloatArray, radius: float, size: float, count: int, rng: np.random.Generator
) -> _Balls:
    """Draw balls of `size` to twice that, clear of the global well."""
    centres, sizes = np.empty((count, well.size)), np.empty(count)
    pending = np.arange(count)
    # Since the wells are disjoint, their mean radius leaves room at the far corner.
    while pending.size:
        centres[pending] = rng.uniform(-1, 1, (pending.size, well.size))
        sizes[pending] = rng.uniform(size, 2 * size, pending.size)
        room = np.linalg.norm(centres[pending] - well, axis=1) - radius
        pending = pending[sizes[pending] >= room]
    return centres, sizes


def _cross_at(
    minimizer: FloatArray, well: FloatArray, count: int, rng: np.random.Generator
) -> _Balls:
    """Draw balls through the minimizer, on the side of the well's centre."""
    inward = well - minimizer
    directions = _unit(rng.standard_normal((count, well.size)))
    directions[directions @ inward < 0] *= -1
    size = np.linalg.norm(inward)
    return minimizer + size * directions, np.full(count, size)
