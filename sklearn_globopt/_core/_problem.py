"""A test function together with its known answer."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import NonlinearConstraint

from ._checks import (
    FloatArray,
    Seed,
    check_flag,
    check_integer,
    check_real,
    check_real_array,
    check_seed,
)
from ._function import CompiledConstraint, CompiledFunction
from ._pointwise import ConstraintFunction, at_points

_DRAWS_AT_ONCE = 1024
_LEAST_FEASIBLE_SHARE = 1e-5


class Problem:
    # The first line is the signature that Sphinx shows, in place of the private one.
    """Problem()

    A compiled test function with its box and its known global minimum.

    Call it like any objective, with an array or, in one variable, a number. Our
    solvers evaluate it without entering Python. It can be pickled.

    An array of shape (n_features, n_points) holds a point in each column, as with
    SciPy's ``vectorized=True``, and gives n_points values. There may be more axes,
    as from `numpy.meshgrid`. `jac`, `hess` and the constraints take such arrays too,
    and put the axes of the points last.

    Problems come from the ``make_*`` functions and `load_problems`; the
    constructor is private.

    Attributes
    ----------
    name : str
    n_features : int
        Number of variables.
    bounds : list of (float, float)
        One ``(lower, upper)`` pair for each variable.
    f_min : float
        The global minimum, subject to the constraints.
    minimizers : ndarray of shape (n_minimizers, n_features)
        All global minimizers; a selection where there are infinitely many.
    x_min : ndarray of shape (n_features,)
        The first of them.
    x0 : ndarray of shape (n_features,) or None
        The published starting point of a problem for local methods.
    jac : callable or None
        The gradient, shaped like its argument. None if the function has kinks, and
        throughout the ``"bisection"`` collection; but `make_chained` gives a
        subgradient.
    hess : callable or None
        The Hessian, of shape (n_features, n_features), for GKLS and Emmental
        functions of type ``"D2"``.
    lipschitz : float or None
        A Lipschitz constant on the box, where one is known.
    constraints : tuple of scipy.optimize.NonlinearConstraint
        Each is ``fun(x) <= 0``, compiled and with its `jac`; empty for a problem that
        has only a box. Pass them to the solver: it does not look for them here.

    Examples
    --------
    >>> from sklearn_globopt.datasets import make_gkls
    >>> problem = make_gkls(2, number=1)
    >>> problem(problem.x_min), problem.bounds
    (-1.0, [(-1.0, 1.0), (-1.0, 1.0)])
    >>> problem([[0.0, 0.1, 0.2], [0.5, 0.5, 0.5]]).shape
    (3,)
    """

    def __init__(
        self,
        _function: CompiledFunction,
        /,
        *,
        name: str,
        bounds: list[tuple[float, float]],
        minimizers: ArrayLike,
        f_min: float,
        lipschitz: float | None = None,
        x0: FloatArray | None = None,
        _formula: Callable[[FloatArray], object] | None = None,
        _constraints: Sequence[CompiledConstraint] = (),
    ) -> None:
        self._function = _function
        # The same function in NumPy, for a solver that records its operations.
        self._formula = _formula
        self.name = name
        self.n_features = _function.n_features
        self.bounds = bounds
        self.minimizers = np.array(minimizers, dtype=float).reshape(-1, self.n_features)
        self.x_min: FloatArray = self.minimizers[0].copy()
        self.f_min = f_min
        self.x0 = x0
        self.lipschitz = lipschitz
        self._constraints = tuple(_constraints)
        self.constraints = tuple(
            NonlinearConstraint(fun, -np.inf, 0.0, jac=fun._jacobian)
            for fun in map(ConstraintFunction, _constraints)
        )

    # A float or an array, by a number of axes that the type of x does not tell.
    def __call__(self, x: ArrayLike) -> Any:
        points = check_real_array("x", x)
        if points.ndim > 1:
            return at_points(self._function.values_at, points, self.n_features)
        return self._function.value_at(points.reshape(-1))

    def __repr__(self) -> str:
        return f"<Problem {self.name}, n_features={self.n_features}>"

    @property
    def jac(self) -> Callable[[ArrayLike], FloatArray | float] | None:
        return self._gradient if self._function.has_gradient else None

    @property
    def hess(self) -> Callable[[ArrayLike], FloatArray] | None:
        return self._hessian if self._function.has_hessian else None

    def sample(
        self,
        n_samples: int = 100,
        *,
        noise: float = 0.0,
        feasible: bool = True,
        random_state: Seed = None,
    ) -> tuple[FloatArray, FloatArray]:
        """Draw a regression data set from the function.

        Parameters
        ----------
        n_samples : int, default=100
            Number of points.
        noise : float, default=0.0
            Standard deviation of the Gaussian noise added to the values.
        feasible : bool, default=True
            Whether the points are uniform in the part of the box that meets the
            constraints, or in all of it. A part that proves to be under 1e-5 of the
            box is refused.
        random_state : int, Generator, RandomState or None, default=None
            Pass an int for the same sample on each call.

        Returns
        -------
        X : ndarray of shape (n_samples, n_features)
        y : ndarray of shape (n_samples,)

        Examples
        --------
        >>> from sklearn_globopt.datasets import make_emmental
        >>> problem = make_emmental(3, number=1)
        >>> X, y = problem.sample(50, random_state=0)
        >>> X.shape, bool(y.min() > problem.f_min)
        ((50, 3), True)
        """
        n_samples = check_integer("n_samples", n_samples, at_least=1)
        noise = check_real("noise", noise, at_least=0)
        feasible = check_flag("feasible", feasible)
        rng = check_seed("random_state", random_state)
        if feasible and self._constraints:
            X = self._draw_feasible(n_samples, rng)
        else:
            X = self._draw(n_samples, rng)
        return X, self._function.values_at(X) + noise * rng.standard_normal(n_samples)

    def _draw(self, count: int, rng: np.random.Generator) -> FloatArray:
        lower, upper = np.transpose(self.bounds)
        return rng.uniform(lower, upper, size=(count, self.n_features))

    def _draw_feasible(self, count: int, rng: np.random.Generator) -> FloatArray:
        X = np.empty((count, self.n_features))
        n_found = n_drawn = 0
        while n_found < count:
            # The allowance keeps an unlucky start from ending the search.
            if n_drawn * _LEAST_FEASIBLE_SHARE > n_found + 10:
                raise ValueError(
                    f"Only {n_found} of {n_drawn} random points met the constraints; "
                    "pass feasible=False to sample the whole box."
                )
            points = self._draw(_DRAWS_AT_ONCE, rng)
            for constraint in self._constraints:
                points = points[constraint.holds_at(points)]
            points = points[: count - n_found]
            X[n_found : n_found + len(points)] = points
            n_found += len(points)
            n_drawn += _DRAWS_AT_ONCE
        return X

    def _gradient(self, x: ArrayLike) -> FloatArray | float:
        points = check_real_array("x", x)
        if points.ndim > 1:
            return at_points(self._function.gradients_at, points, self.n_features)
        gradient = self._function.gradient_at(points.reshape(-1))
        return gradient if points.ndim else float(gradient[0])

    def _hessian(self, x: ArrayLike) -> FloatArray:
        return at_points(self._function.hessians_at, x, self.n_features)
