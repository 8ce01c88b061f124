"""A test function together with its known answer."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ._checks import (
    FloatArray,
    Seed,
    check_integer,
    check_real,
    check_real_array,
    check_seed,
)
from ._function import CompiledFunction


class Problem:
    """A compiled test function with its box and its known global minimum.

    Call it like any objective, with an array or, in one variable, a number. Our
    solvers evaluate it without entering Python. It can be pickled.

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
        The global minimum.
    minimizers : ndarray of shape (n_minimizers, n_features)
        All global minimizers; a selection where there are infinitely many.
    x_min : ndarray of shape (n_features,)
        The first of them.
    jac : callable or None
        The gradient, shaped like its argument. None if the function has kinks, and
        throughout the ``"bisection"`` collection.
    lipschitz : float or None
        A Lipschitz constant on the box, where one is known.
    constraints : tuple
        Constraints in SciPy's form; empty for a problem that has only a box.

    Examples
    --------
    >>> from sklearn_globopt.datasets import make_gkls
    >>> problem = make_gkls(2, number=1)
    >>> problem(problem.x_min), problem.bounds
    (-1.0, [(-1.0, 1.0), (-1.0, 1.0)])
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
        _formula: Callable[[FloatArray], object] | None = None,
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
        self.lipschitz = lipschitz
        self.constraints: tuple[object, ...] = ()

    def __call__(self, x: ArrayLike) -> float:
        return self._function.value_at(self._as_point(x).reshape(-1))

    def __repr__(self) -> str:
        return f"<Problem {self.name}, n_features={self.n_features}>"

    @property
    def jac(self) -> Callable[[ArrayLike], FloatArray | float] | None:
        return self._gradient if self._function.has_gradient else None

    def sample(
        self, n_samples: int = 100, *, noise: float = 0.0, random_state: Seed = None
    ) -> tuple[FloatArray, FloatArray]:
        """Draw a regression data set from the function.

        Parameters
        ----------
        n_samples : int, default=100
            Number of points, uniform in the box.
        noise : float, default=0.0
            Standard deviation of the Gaussian noise added to the values.
        random_state : int, Generator, RandomState or None, default=None
            Pass an int for the same sample on each call.

        Returns
        -------
        X : ndarray of shape (n_samples, n_features)
        y : ndarray of shape (n_samples,)
        """
        n_samples = check_integer("n_samples", n_samples, at_least=1)
        noise = check_real("noise", noise, at_least=0)
        rng = check_seed("random_state", random_state)
        lower, upper = np.transpose(self.bounds)
        X = rng.uniform(lower, upper, size=(n_samples, self.n_features))
        y = np.fromiter(map(self._function.value_at, X), float, count=n_samples)
        return X, y + noise * rng.standard_normal(n_samples)

    def _gradient(self, x: ArrayLike) -> FloatArray | float:
        point = self._as_point(x)
        gradient = self._function.gradient_at(point.reshape(-1))
        return gradient if point.ndim else float(gradient[0])

    def _as_point(self, x: ArrayLike) -> FloatArray:
        point = check_real_array("x", x)
        if point.ndim > 1:
            raise ValueError(
                f"x must have shape ({self.n_features},); got {point.shape}."
            )
        return point
